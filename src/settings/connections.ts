// The settings of everything that listens or connects.
import * as z from 'zod';
import { sensorIdSchema } from '../model/readings.ts';
import { addressSchema, isLoopback, parseAddress } from './address.ts';

export const DEFAULT_MQTT_ADDRESS = '127.0.0.1:1883';
export const DEFAULT_HTTP_ADDRESS = '127.0.0.1:8080';
/** A shorter token could be guessed. */
const LEAST_TOKEN_LENGTH = 16;
const TOPIC_OR_FALSE = 'expected a topic with no + or #, or false';

export const text = z.string().min(1);
const credentials = { username: text.optional(), password: text.optional() };

/** zod skips a refinement once any key is faulty, unless told when to run it. All faults should show at once. */
const evenWithOtherFaults = {
  when: ({ value }: { value: unknown }): boolean => typeof value === 'object' && value !== null,
};

/** Paths of PEM files. */
const tlsSchema = z
  .strictObject({ ca: text, cert: text, key: text })
  .partial()
  .refine(({ cert, key }) => (cert === undefined) === (key === undefined), { error: 'cert and key go together' });

export type TlsFiles = z.output<typeof tlsSchema>;

function isPrivate(listen: string | undefined): boolean {
  const address = parseAddress(String(listen));
  return !address || isLoopback(address);
}

function exposedToStrangers(credential: string) {
  return {
    ...evenWithOtherFaults,
    path: ['listen'],
    error: `anyone who can reach this address could use it; set ${credential}, listen on 127.0.0.1, or set allowAnonymous: true`,
  };
}

export const brokerUrlSchema = z.url({
  protocol: /^(mqtts?|wss?)$/,
  hostname: /./,
  error: 'expected a URL such as mqtt://host:1883',
});

const userSchema = z.strictObject({
  password: text,
  /** Otherwise the one sensor that has the user's name. */
  sensors: z.union([z.array(sensorIdSchema), z.literal('all')]).optional(),
  subscribe: z.boolean().default(false),
});

export const mqttSchema = z
  .strictObject({
    listen: addressSchema.optional(),
    users: z.record(text, userSchema).optional(),
    allowAnonymous: z.boolean().default(false),
    url: brokerUrlSchema.optional(),
    clientId: text.default('crestline'),
    ...credentials,
    tls: tlsSchema.optional(),
    statusTopic: z
      .union([z.string().regex(/^[^+#]+$/, TOPIC_OR_FALSE), z.literal(false)], { error: TOPIC_OR_FALSE })
      .default('crestline/status'),
    builtInTopics: z.boolean().default(true),
    publishAlerts: z.boolean().default(true),
  })
  .refine(
    ({ listen, users, allowAnonymous }) => allowAnonymous || users || isPrivate(listen),
    exposedToStrangers('users'),
  )
  .refine(({ listen, users, url }) => (listen ?? users) === undefined || url === undefined, {
    ...evenWithOtherFaults,
    error: 'set listen and users for the embedded broker or url for your own, not both',
  })
  .refine(({ url, username, password }) => url !== undefined || (username ?? password) === undefined, {
    ...evenWithOtherFaults,
    error: "username and password go with url; the embedded broker's are under users",
  })
  .refine(({ url, tls }) => !tls || (url === undefined ? tls.cert !== undefined : /^(mqtts|wss):/.test(url)), {
    path: ['tls'],
    error: 'the embedded broker needs cert and key, and your own needs a url that starts with mqtts or wss',
  });

export const httpSchema = z
  .strictObject({
    listen: addressSchema.default(DEFAULT_HTTP_ADDRESS),
    token: z
      .string()
      .regex(
        new RegExp(`^[\\w.~-]{${LEAST_TOKEN_LENGTH},}$`),
        `expected ${LEAST_TOKEN_LENGTH} or more letters and digits`,
      )
      .optional(),
    allowAnonymous: z.boolean().default(false),
    hosts: z.array(text).default([]),
    tls: z.strictObject({ cert: text, key: text }).optional(),
  })
  .refine(
    ({ listen, token, allowAnonymous }) => allowAnonymous || token || isPrivate(listen),
    exposedToStrangers('token'),
  );

export const kafkaSchema = z.strictObject({
  brokers: z.array(addressSchema).min(1),
  tls: z.union([z.boolean(), tlsSchema]).optional(),
  sasl: z
    .strictObject({
      mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']),
      username: text,
      password: text,
    })
    .optional(),
});

export const influxSchema = z
  .strictObject({
    url: z.url({ protocol: /^https?$/, error: 'expected a URL such as http://127.0.0.1:8086' }),
    database: z
      .string()
      .regex(/^[\w-][\w. /-]*$/, 'expected letters, digits, spaces, "_", "-", "." or "/"')
      .default('crestline'),
    ...credentials,
    token: text.optional(),
    tls: tlsSchema.optional(),
  })
  .refine(({ token, password }) => token === undefined || password === undefined, {
    error: 'set password for InfluxDB 1 or token for 2 and 3, not both',
  });

const webUrlSchema = z
  .url({ protocol: /^https?$/, error: 'expected a URL that starts with https or http' })
  .refine((url) => !URL.canParse(url) || new URL(url).username === '', 'put no user or password in it');

export const healthSchema = z.strictObject({
  alertAfter: z
    .union([z.number().positive(), z.literal(false)], { error: 'expected a number of seconds, or false' })
    .default(60),
  heartbeat: z.strictObject({ url: webUrlSchema, every: z.number().min(1).default(60) }).optional(),
});

export const webhookSchema = z.strictObject({
  url: webUrlSchema,
  name: sensorIdSchema.optional(),
  secret: text.optional(),
  token: text.optional(),
  format: z.enum(['json', 'text', 'slack', 'discord', 'teams', 'ntfy']).optional(),
});
