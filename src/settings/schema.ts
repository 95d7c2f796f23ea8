import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { feedSchema } from '../model/feed.ts';
import { offsetBetween, positionSchema } from '../model/position.ts';
import { sensorIdSchema } from '../model/readings.ts';
import { type Rule, rulesSchema } from '../model/rule.ts';
import { checkMounting, type Site, type SiteFacts, siteFactsSchema, siteFrom } from '../model/site.ts';
import { healthSchema, httpSchema, influxSchema, kafkaSchema, mqttSchema, text, webhookSchema } from './connections.ts';

const BYTES_PER: Readonly<Record<string, number>> = { MB: 1e6, GB: 1e9, TB: 1e12 };
/** Less would not hold the messages in flight. */
const LEAST_STORE_BYTES = 1e7;
const MAX_WORKERS = 256;
/** In metres. No wave keeps its shape over a longer way, and a shorter one gives no time. */
const FORECAST_WAY = { least: 5, greatest: 1000 };

/** YAML reads a key with nothing under it as null. */
function section<Schema extends z.ZodType>(schema: Schema, empty: unknown = {}): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => value ?? empty, schema).prefault(empty) as z.ZodType<z.output<Schema>>;
}

const SIZE_EXPECTED = 'expected a size of 10MB or more, such as 500MB or 20GB';

/** Gives bytes. */
const sizeSchema = z.string({ error: SIZE_EXPECTED }).transform((size, context) => {
  const [, number, unit = ''] = /^([\d.]+) ?([MGT]B)$/i.exec(size) ?? [];
  const bytes = Number(number) * BYTES_PER[unit.toUpperCase()];
  if (!(bytes >= LEAST_STORE_BYTES)) context.addIssue(SIZE_EXPECTED);
  return bytes;
});

const storeSchema = z.strictObject({
  path: text.default('./crestline-data'),
  keepDays: z.number().positive().default(30),
  historyDays: z.number().positive().default(400),
  maxSize: sizeSchema.prefault('10GB'),
});

const sinksSchema = z
  .strictObject({
    kafka: kafkaSchema,
    influx: influxSchema,
    files: z.strictObject({ path: text }),
    webhooks: z.array(webhookSchema),
  })
  .partial();

const clusterSchema = z.strictObject({
  kafka: kafkaSchema.optional(),
  group: text.default('crestline-solve'),
  topic: text.regex(/^[\w.-]+$/, 'expected letters, digits, "_", "-" or "."').default('crestline.readings'),
  partitions: z.int().positive().default(12),
});

const sensorSchema = siteFactsSchema
  .extend({
    position: positionSchema.optional(),
    array: sensorIdSchema.optional(),
    forecastFrom: sensorIdSchema.optional(),
  })
  .superRefine(checkMounting);

type Sensors = Record<string, z.output<typeof sensorSchema>>;

function faultOfForecast(sensors: Sensors, { position, array, forecastFrom }: Sensors[string]): string | undefined {
  if (forecastFrom === undefined) return undefined;
  const source = Object.hasOwn(sensors, forecastFrom) ? sensors[forecastFrom] : undefined;
  if (!position || !source?.position) return `a forecast needs a position for this sensor and for ${forecastFrom}`;
  if (source.array !== array) return `${forecastFrom} must be in the same array as this sensor`;
  const { east, north } = offsetBetween(position, source.position);
  const [distance, { least, greatest }] = [Math.hypot(east, north), FORECAST_WAY];
  return distance < least || distance > greatest
    ? `expected a sensor ${least} to ${greatest} m up-wave, but ${forecastFrom} is ${Math.round(distance)} m away`
    : undefined;
}

function checkForecasts({ sensors, alerts }: { sensors: Sensors; alerts: Rule[] }, context: z.RefinementCtx): void {
  for (const [id, sensor] of Object.entries(sensors)) {
    const message = faultOfForecast(sensors, sensor);
    if (message) context.addIssue({ code: 'custom', path: ['sensors', id, 'forecastFrom'], message });
  }
  for (const [i, rule] of alerts.entries()) {
    if (!rule.ahead || (rule.sensors ?? Object.keys(sensors)).some((id) => sensors[id]?.forecastFrom)) continue;
    const message = 'a warning needs a forecast: give one of its sensors forecastFrom';
    context.addIssue({ code: 'custom', path: ['alerts', i, 'ahead'], message });
  }
}

/** What no one section can check by itself. */
function checkTogether(
  { defaults, sensors, alerts }: { defaults: SiteFacts; sensors: Sensors; alerts: Rule[] },
  context: z.RefinementCtx,
): void {
  const positions = Object.values(sensors).flatMap(({ position }) => position ?? []);
  if (new Set(positions.map((position) => 'x' in position)).size > 1) {
    context.addIssue({
      code: 'custom',
      path: ['sensors'],
      message: 'give every position in metres, or every one in degrees',
    });
  }
  const hasDatum = (facts: SiteFacts | undefined): boolean =>
    [facts, ...(facts?.changes ?? [])].some((era) => era?.elevation !== undefined);
  for (const [i, rule] of alerts.entries()) {
    const isUsable =
      hasDatum(defaults) ||
      (rule.sensors?.every((id) => hasDatum(sensors[id])) ?? Object.values(sensors).some(hasDatum));
    if (rule.kind !== 'level' || isUsable) continue;
    context.addIssue({
      code: 'custom',
      path: ['alerts', i, 'level'],
      message: 'a level needs the elevation of its sensors on the datum',
    });
  }
}

export const settingsSchema = section(
  z
    .strictObject({
      store: section(storeSchema),
      workers: z.int().min(1).max(MAX_WORKERS).optional(),
      mqtt: section(mqttSchema),
      feeds: section(z.array(feedSchema), []),
      http: section(httpSchema),
      defaults: section(siteFactsSchema.superRefine(checkMounting)),
      sensors: section(z.record(sensorIdSchema, section(sensorSchema))),
      sinks: section(sinksSchema),
      alerts: rulesSchema.prefault([]),
      health: section(healthSchema),
      cluster: section(clusterSchema),
    })
    .superRefine(checkTogether)
    .superRefine(checkForecasts),
);

export type Settings = z.output<typeof settingsSchema>;

/** A sensor's facts: the built-in defaults, then the settings' defaults, its own, and any overrides. */
export function siteOf({ defaults, sensors }: Settings, sensor: string, overrides?: SiteFacts): Site {
  return siteFrom(defaults, Object.hasOwn(sensors, sensor) ? sensors[sensor] : undefined, overrides);
}

export function rulesOf({ alerts }: Pick<Settings, 'alerts'>, sensor: string): Rule[] {
  return alerts.filter(({ sensors }) => sensors?.includes(sensor) ?? true);
}

function sensorsServing({ defaults, sensors }: Settings, quantity: 'barometer' | 'current'): Set<string> {
  const sources = [defaults, ...Object.values(sensors)].map((facts) => facts[quantity]);
  return new Set(sources.flatMap((source) => (typeof source === 'object' && 'sensor' in source ? source.sensor : [])));
}

/** The sensors that serve others as barometers, and so are not in the water. */
export function barometerIds(settings: Settings): Set<string> {
  return sensorsServing(settings, 'barometer');
}

/** Those that the settings or a rule name, and so should report pressures. A current meter need not. */
export function expectedSensors(settings: Settings): string[] {
  const named = new Set([...Object.keys(settings.sensors), ...settings.alerts.flatMap(({ sensors }) => sensors ?? [])]);
  const [barometers, meters] = [barometerIds(settings), sensorsServing(settings, 'current')];
  const isOwnMeter = (sensor: string): boolean => isDeepStrictEqual(settings.sensors[sensor]?.current, { sensor });
  return [...named].filter((sensor) => !barometers.has(sensor) && (!meters.has(sensor) || isOwnMeter(sensor)));
}

/** The sensors that a rule names and `sensors` does not. That is allowed, but may be a slip of the pen. */
export function unlistedSensors({ alerts, sensors }: Settings): { rule: string; sensor: string }[] {
  const named = alerts.flatMap(({ name, sensors: ids = [] }) => ids.map((sensor) => ({ rule: name, sensor })));
  return named.filter(({ sensor }) => !Object.hasOwn(sensors, sensor));
}
