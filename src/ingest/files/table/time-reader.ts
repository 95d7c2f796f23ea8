import { roundTime } from '../../../model/readings.ts';
import {
  DateReader,
  EARLIEST_REAL_TIME,
  fromUnixTime,
  MS_PER_DAY,
  namesZone,
  readTimeOfDay,
  timeFormOf,
} from '../../times.ts';
import type { FileOptions, Layout } from '../format.ts';
import { settleDateOrder } from './date-order.ts';
import { wordsOf, zoneIn } from './names.ts';
import { numberReader } from './numbers.ts';
import type { Table } from './table.ts';
import type { TimeColumns } from './time-columns.ts';

const MS_PER_TIME_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(us|microseconds)$/, 0.001],
  [/^(ms|msec|millis|milliseconds)$/, 1],
  [/^(s|sec|secs|seconds|elapsed)$/, 1000],
  [/^(min|minutes)$/, 60_000],
  [/^(h|hr|hours)$/, 3_600_000],
  [/^(d|days)$/, MS_PER_DAY],
];
/** The number that 1 January 1970 has in spreadsheets, and in MATLAB. */
const SERIAL_EPOCHS = [25_569, 719_529];
/** Serial dates are of the years 1980 to 2100, and advance by no more than an hour, in days. */
const SERIALS = { firstDay: 3652, lastDay: 47_482, longestStep: 0.042 };

export interface TimeReader extends Pick<Layout, 'timing' | 'zone' | 'dateOrder'> {
  /** Makes a reader for one pass through the file. It gives undefined for a text that is no time. */
  start(): (text: string) => number | undefined;
}

/** Settles what kind of time a table has. `ownZone` is one that the file gives outside its columns. */
export async function timeReader(
  table: Table,
  times: TimeColumns,
  options: FileOptions,
  ownZone: string | undefined,
): Promise<TimeReader> {
  const name = times.indices.map((index) => table.names?.[index] ?? '').join(' ');
  const zone = options.timeZone ?? ownZone ?? zoneIn(name);
  const texts = table.sample.map(times.textOf);
  const example = texts.find((text) => timeFormOf(text) !== undefined);
  if (example === undefined) return numericTimes(texts, name, numberReader(table, times.indices[0], options), zone);
  if (timeFormOf(example) === 'time') return { timing: 'elapsed', zone: undefined, start: timesOfDay };

  const dateOrder = options.dateOrder ?? (await settleDateOrder(table, times));
  const start = (): ReturnType<TimeReader['start']> => {
    const dates = new DateReader(zone, dateOrder);
    return (text) => dates.read(text);
  };
  return { timing: 'dates', zone: namesZone(example) ? 'as written' : zone, dateOrder, start };
}

/** Times of day with no date run on past midnight. */
function timesOfDay(): ReturnType<TimeReader['start']> {
  let last: number | undefined;
  return (text) => {
    const time = readTimeOfDay(text);
    if (time === undefined) return undefined;
    last = time + MS_PER_DAY * Math.round(((last ?? time) - time) / MS_PER_DAY);
    return roundTime(last);
  };
}

function numericTimes(
  texts: readonly string[],
  name: string,
  readNumber: (text: string) => number | undefined,
  zone: string | undefined,
): TimeReader {
  const numbers = texts.flatMap((text) => readNumber(text) ?? []);
  const middle = numbers[numbers.length >> 1];
  const reading = (convert: (value: number) => number | undefined) => () => (text: string) => {
    const value = readNumber(text);
    return value === undefined ? undefined : convert(value);
  };
  if (fromUnixTime(middle) >= EARLIEST_REAL_TIME) return { timing: 'dates', zone: 'UTC', start: reading(fromUnixTime) };

  const unit = MS_PER_TIME_UNIT.find(([word]) => word.test(wordsOf(name).at(-1) ?? ''))?.[1];
  const epoch = SERIAL_EPOCHS.find((day) => middle - day >= SERIALS.firstDay && middle - day <= SERIALS.lastDay);
  const step = Math.abs(middle - numbers[0]) / (numbers.length >> 1);
  if (epoch !== undefined && (unit ?? MS_PER_DAY) === MS_PER_DAY && step < SERIALS.longestStep) {
    const dates = new DateReader(zone);
    const fromSerial = (days: number): number | undefined => {
      const local = new Date(Math.round((days - epoch) * MS_PER_DAY));
      return Number.isNaN(local.getTime()) ? undefined : dates.read(local.toISOString().slice(0, -1));
    };
    return { timing: 'dates', zone, start: reading(fromSerial) };
  }
  return { timing: 'elapsed', zone: undefined, start: reading((value) => roundTime(value * (unit ?? 1000))) };
}
