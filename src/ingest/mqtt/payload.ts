import { z } from 'zod';
import { InputError } from '../../records/errors.ts';
import { describeFault, faultsIn } from '../../records/faults.ts';
import {
  RATE_RANGE,
  referenceSchema,
  type SensorReadings,
  sampleTime,
  sensorIdSchema,
  unitSchema,
} from '../../records/readings.ts';
import { parseDecimal } from '../numbers.ts';
import { DateReader, EARLIEST_REAL_TIME, fromUnixTime } from '../times.ts';

export const MAX_PAYLOAD_BYTES = 1 << 20;
export const MAX_SAMPLES_PER_MESSAGE = 65_536;
/** A reading from further ahead, in ms, would make the good ones after it count as late. */
const MAX_CLOCK_LEAD = 300_000;

export const PRESSURE_TOPICS = 'crestline/+/pressure';
const PRESSURE_TOPIC = /^crestline\/([^/]*)\/pressure$/;

export function pressureTopic(sensor: string): string {
  return PRESSURE_TOPICS.replace('+', sensor);
}

export function isPressureTopic(topic: string): boolean {
  return PRESSURE_TOPIC.test(topic);
}

const dates = new DateReader();
const TIME_EXPECTED = 'expected an ISO 8601 date and time, or a Unix time';

const timeSchema = z.union([z.number(), z.string()], { error: TIME_EXPECTED }).transform((value, context) => {
  const unixTime = typeof value === 'number' ? value : parseDecimal(value);
  const time = unixTime === undefined ? dates.read(String(value)) : fromUnixTime(unixTime);
  if (time === undefined) context.addIssue(TIME_EXPECTED);
  return time ?? z.NEVER;
});

const sampleSchema = z.number().nullable();

/** Other keys are ignored, since loggers add their temperature and battery. */
const payloadSchema = z.object({
  time: timeSchema,
  rate: z.number().min(RATE_RANGE.least).max(RATE_RANGE.greatest).optional(),
  pressure: z.union([sampleSchema, z.array(sampleSchema).min(1).max(MAX_SAMPLES_PER_MESSAGE)], {
    error: `expected a number, or an array of 1 to ${MAX_SAMPLES_PER_MESSAGE} numbers and nulls`,
  }),
  unit: unitSchema.optional(),
  reference: referenceSchema.optional(),
});

export type Payload = z.input<typeof payloadSchema>;

/** Reads one message. Throws an InputError that says what is wrong with it. */
export function parseMessage(topic: string, payload: Uint8Array, now: number): SensorReadings {
  const sensor = checked(sensorIdSchema, PRESSURE_TOPIC.exec(topic)?.[1] ?? '');
  const { time: start, rate, pressure, unit, reference } = checked(payloadSchema, parseJson(payload));

  const samples = Array.isArray(pressure) ? pressure : [pressure];
  if (samples.length > 1 && rate === undefined) throw new InputError('rate: needed with an array of pressures, in Hz');
  const time = Float64Array.from(samples, (_, i) => sampleTime(start, i, rate ?? 1));

  if (start < EARLIEST_REAL_TIME) throw new InputError("time: before 1980, so the sensor's clock is not set");
  if (time[time.length - 1] > now + MAX_CLOCK_LEAD) {
    throw new InputError(`time: more than ${MAX_CLOCK_LEAD / 60_000} minutes ahead; check the sensor's clock and zone`);
  }
  return { sensor, time, pressure: Float64Array.from(samples, (value) => value ?? Number.NaN), unit, reference };
}

function parseJson(payload: Uint8Array): unknown {
  if (payload.length > MAX_PAYLOAD_BYTES) throw new InputError(`the message is over ${MAX_PAYLOAD_BYTES} bytes`);
  try {
    return JSON.parse(new TextDecoder().decode(payload));
  } catch {
    throw new InputError('the message is not JSON');
  }
}

function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (!result.success) throw new InputError(faultsIn(result.error).map(describeFault).join('; '));
  return result.data;
}
