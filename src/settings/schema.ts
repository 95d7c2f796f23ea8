import { z } from 'zod';
import { sensorIdSchema } from '../records/readings.ts';
import { type Site, type SiteFacts, siteFactsSchema, siteFrom } from '../records/site.ts';
import { addressSchema, isLoopback, parseAddress } from './address.ts';

export const DEFAULT_MQTT_ADDRESS = '127.0.0.1:1883';
export const DEFAULT_HTTP_ADDRESS = '127.0.0.1:8080';

const text = z.string().min(1);
const credentials = { username: text.optional(), password: text.optional() };

/** YAML reads a key with nothing under it as null. */
function section<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => value ?? {}, schema).prefault({}) as z.ZodType<z.output<Schema>>;
}

/** zod skips a refinement once any key is faulty, unless told when to run it. All faults should show at once. */
const evenWithOtherFaults = {
  when: ({ value }: { value: unknown }): boolean => typeof value === 'object' && value !== null,
};

function staysPrivate({ listen, allowAnonymous }: { listen?: string; allowAnonymous: boolean }): boolean {
  const address = parseAddress(String(listen));
  return allowAnonymous || !address || isLoopback(address);
}

const exposedToStrangers = {
  ...evenWithOtherFaults,
  path: ['listen'],
  error: 'anyone who can reach this address could use it; listen on 127.0.0.1, or set allowAnonymous: true',
};

export const brokerUrlSchema = z.url({
  protocol: /^(mqtts?|wss?)$/,
  hostname: /./,
  error: 'expected a URL such as mqtt://host:1883',
});

const mqttSchema = z
  .strictObject({
    listen: addressSchema.optional(),
    allowAnonymous: z.boolean().default(false),
    url: brokerUrlSchema.optional(),
    clientId: text.default('crestline'),
    ...credentials,
  })
  .refine(staysPrivate, exposedToStrangers)
  .refine(({ listen, url }) => listen === undefined || url === undefined, {
    ...evenWithOtherFaults,
    error: 'set listen for the embedded broker or url for your own, not both',
  })
  .refine(({ url, username, password }) => url !== undefined || (username ?? password) === undefined, {
    ...evenWithOtherFaults,
    error: 'username and password go with url; the embedded broker checks none',
  });

const httpSchema = z
  .strictObject({ listen: addressSchema.default(DEFAULT_HTTP_ADDRESS), allowAnonymous: z.boolean().default(false) })
  .refine(staysPrivate, exposedToStrangers);

const sinksSchema = z
  .strictObject({
    kafka: z.strictObject({ brokers: z.array(addressSchema).min(1) }),
    influx: z.strictObject({
      url: z.url({ protocol: /^https?$/, error: 'expected a URL such as http://127.0.0.1:8086' }),
      database: z
        .string()
        .regex(/^[\w-]+$/, 'expected letters, digits, "_" or "-"')
        .default('crestline'),
      ...credentials,
    }),
    files: z.strictObject({ path: text }),
  })
  .partial();

const sensorSchema = siteFactsSchema.extend({
  position: z.strictObject({ x: z.number(), y: z.number() }).optional(),
});

export const settingsSchema = section(
  z.strictObject({
    store: section(z.strictObject({ path: text.default('./crestline-data') })),
    mqtt: section(mqttSchema),
    http: section(httpSchema),
    defaults: section(siteFactsSchema),
    sensors: section(z.record(sensorIdSchema, section(sensorSchema))),
    sinks: section(sinksSchema),
  }),
);

export type Settings = z.output<typeof settingsSchema>;

/** A sensor's facts: the built-in defaults, then the settings' defaults, its own, and any overrides. */
export function siteOf({ defaults, sensors }: Settings, sensor: string, overrides?: SiteFacts): Site {
  return siteFrom(defaults, Object.hasOwn(sensors, sensor) ? sensors[sensor] : undefined, overrides);
}
