import * as z from 'zod';
import { UNITS, type Unit, unitNamed } from './units.ts';

const MAX_SENSOR_ID_LENGTH = 64;
/** In Hz: from one reading a day to beyond any laboratory's. */
export const RATE_RANGE = { least: 1e-5, greatest: 10_000 };

/** Ids become topics, tags and folder names, so they are kept to characters that are plain in all three. */
export const sensorIdSchema = z
  .string()
  .regex(
    new RegExp(`^[A-Za-z0-9][\\w.-]{0,${MAX_SENSOR_ID_LENGTH - 1}}$`),
    `a sensor's id is 1 to ${MAX_SENSOR_ID_LENGTH} letters, digits, "_", "-" or ".", and starts with a letter or digit`,
  );

/** The id under which a sensor's currents are kept, apart from its pressures. No sensor can have it. */
export function currentMeterId(sensor: string): string {
  return `${sensor}/current`;
}

export function isCurrentMeter(id: string): boolean {
  return id.endsWith(currentMeterId(''));
}

export const rateSchema = z.number().min(RATE_RANGE.least).max(RATE_RANGE.greatest);

export const unitSchema = z.preprocess(
  (name) => (typeof name === 'string' ? (unitNamed(name) ?? name) : name),
  z.enum(UNITS),
);

export const referenceSchema = z.enum(['gauge', 'absolute']);
export type Reference = z.infer<typeof referenceSchema>;

/** Readings as the sensor gave them. Its settings supply a unit or reference that is left out. */
export interface Readings {
  /** Milliseconds since 1970. */
  readonly time: Float64Array;
  /** NaN where a reading is missing. A current meter's speeds travel here too, in m/s. */
  readonly pressure: Float64Array;
  /** In m/s, of the water at the sensor, with NaN where one is missing. There are both or neither. */
  readonly velocityEast?: Float64Array;
  readonly velocityNorth?: Float64Array;
  readonly unit?: Unit;
  readonly reference?: Reference;
  /** Whether the message had no time. */
  readonly stampedOnArrival?: boolean;
  /** In ms: what has been added to the times, because the sensor's clock is wrong. */
  readonly clockShift?: number;
  /** Whether a burst begins here, although the times may not show it. */
  readonly startsBurst?: boolean;
  /** Their place in the journal, if they come from there. */
  readonly seq?: number;
}

export interface SensorReadings extends Readings {
  readonly sensor: string;
}

/** The same readings with each column changed alike, as by taking a part of it. */
export function mapColumns<Whole extends Readings>(
  readings: Whole,
  change: (column: Float64Array) => Float64Array,
): Whole {
  const { time, pressure, velocityEast, velocityNorth } = readings;
  const velocities = velocityEast &&
    velocityNorth && { velocityEast: change(velocityEast), velocityNorth: change(velocityNorth) };
  return { ...readings, time: change(time), pressure: change(pressure), ...velocities };
}

/** A message's readings need not be in order. */
export function timeSpanOf({ time }: Readings): { first: number; last: number } {
  return { first: time.reduce((a, b) => Math.min(a, b)), last: time.reduce((a, b) => Math.max(a, b)) };
}

/** Times are kept to the microsecond, so that a file and a message that name one instant agree exactly. */
export function roundTime(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}

/** In ms: the last digits to which loggers round their stamps. A spreadsheet's date with five decimals has 864. */
export const STAMP_TICKS = [1, 10, 100, 864, 1000];

/** The tick that a step between two stamps is, if it is one. */
export function tickOf(step: number): number | undefined {
  const rounded = roundTime(step);
  return STAMP_TICKS.includes(rounded) ? rounded : undefined;
}

/** The time of a sample in an evenly spaced run. */
export function sampleTime(start: number, index: number, rate: number): number {
  return roundTime(start + (1000 * index) / rate);
}

/** What loggers write in place of a value. */
const FILL_VALUES = new Set([9999, -9999, 99_999, -99_999, 999_999, -999_999, -999, 9999.9, 9999.99, 9999.999]);
/** 9999 Pa is also a metre of water, so it is believed within this share of the reading before. */
const BELIEVABLE_CHANGE = 0.1;

/** Makes a filter for one sensor's values, in order. It gives NaN for one that stands for none. */
export function withoutFillValues(): (value: number) => number {
  let previous = Number.NaN;
  return (value) => {
    const isFill = FILL_VALUES.has(value) && !(Math.abs(previous / value - 1) < BELIEVABLE_CHANGE);
    if (isFill || !Number.isFinite(value)) return Number.NaN;
    previous = value;
    return value;
  };
}
