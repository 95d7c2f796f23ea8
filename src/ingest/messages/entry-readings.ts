import * as z from 'zod';
import { describeFault, faultsIn, InputError } from '../../model/errors.ts';
import {
  type Reference,
  rateSchema,
  referenceSchema,
  roundTime,
  sampleTime,
  sensorIdSchema,
  unitSchema,
} from '../../model/readings.ts';
import type { Unit } from '../../model/units.ts';
import { MISSING } from '../files/table/numbers.ts';
import { parseDecimal } from '../numbers.ts';
import { type DateReader, fromUnixTime } from '../times.ts';
import type { Entry } from './entry.ts';

export const MAX_SAMPLES_PER_MESSAGE = 65_536;

const labelsSchema = z.object({
  sensor: z.preprocess((id) => (typeof id === 'number' ? String(id) : id), sensorIdSchema),
  rate: rateSchema.optional(),
  unit: unitSchema.optional(),
  reference: referenceSchema.optional(),
});

export interface EntryReadings {
  readonly sensor: string;
  readonly time: readonly number[];
  readonly pressure: readonly number[];
  /** Undefined if the entry has neither. */
  readonly velocities: { readonly east: readonly number[]; readonly north: readonly number[] } | undefined;
  readonly unit: Unit | undefined;
  readonly reference: Reference | undefined;
  readonly stampedOnArrival: boolean;
}

/** Checks an entry, and gives each of its readings a time. Throws an InputError that says what is wrong. */
export function readingsOf(entry: Entry, dates: DateReader, arrival: number): EntryReadings {
  const labels = labelsSchema.safeParse(entry);
  if (!labels.success) throw new InputError(faultsIn(labels.error).map(describeFault).join('; '));
  const { sensor, rate, unit, reference } = labels.data;

  const values: unknown[] = Array.isArray(entry.pressure) ? entry.pressure : [entry.pressure];
  const pressure = values.length <= MAX_SAMPLES_PER_MESSAGE ? values.map(numberFrom) : [];
  if (pressure.length === 0 || !pressure.every((value) => value !== undefined)) {
    throw new InputError(
      `pressure: expected a number, or an array of 1 to ${MAX_SAMPLES_PER_MESSAGE} numbers and nulls`,
    );
  }
  const time = timesOf(entry, pressure.length, rate, dates, arrival);
  const velocities = velocitiesOf(entry, pressure.length);
  return { sensor, time, pressure, velocities, unit, reference, stampedOnArrival: entry.time === undefined };
}

/** Faulty ones count as missing, and the sea state then says so. The pressures must not be lost for them. */
function velocitiesOf({ velocityEast, velocityNorth }: Entry, count: number): EntryReadings['velocities'] {
  if (velocityEast === undefined && velocityNorth === undefined) return undefined;
  const [east, north] = [velocityEast, velocityNorth].map((given) => {
    const values = [given].flat();
    return Array.from(
      { length: count },
      (_, i) => (values.length === count ? numberFrom(values[i]) : undefined) ?? Number.NaN,
    );
  });
  return { east, north };
}

function numberFrom(value: unknown): number | undefined {
  if (typeof value === 'string') return parseDecimal(value) ?? (MISSING.test(value) ? Number.NaN : undefined);
  if (value === null) return Number.NaN;
  return typeof value === 'number' ? value : undefined;
}

function timesOf(entry: Entry, count: number, rate: number | undefined, dates: DateReader, arrival: number): number[] {
  if (Array.isArray(entry.time)) {
    if (entry.time.length !== count) throw new InputError('time: expected one for each pressure');
    return entry.time.map((time) => timeOf(time, dates));
  }
  if (count > 1 && rate === undefined) throw new InputError('rate: needed with an array of pressures, in Hz');

  // A block with no time is sent when its last reading has been taken.
  const sent = roundTime(arrival + 1000 * (entry.sinceArrival ?? 0));
  const start = entry.time === undefined ? sampleTime(sent, 1 - count, rate ?? 1) : timeOf(entry.time, dates);
  return Array.from({ length: count }, (_, i) => sampleTime(start, i, rate ?? 1));
}

function timeOf(value: unknown, dates: DateReader): number {
  const unixTime = typeof value === 'string' ? parseDecimal(value) : value;
  let time: number | undefined;
  if (typeof unixTime === 'number') time = fromUnixTime(unixTime);
  else if (typeof value === 'string') time = dates.read(value);
  if (time === undefined) throw new InputError('time: expected an ISO 8601 date and time, or a Unix time');
  return time;
}
