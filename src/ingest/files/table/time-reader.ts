import { FlagNeeded } from '../../../model/errors.ts';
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
import { dateOrderOf } from './date-order.ts';
import type { Known } from './notes.ts';
import { type NumberReader, numberReader } from './numbers.ts';
import type { Table } from './table.ts';
import type { TimeColumns } from './time-columns.ts';
import { type TimeScale, timeScaleIn, timeUnitIn } from './time-scale.ts';
import { speaksOfZone, zoneIn } from './zones.ts';

/** The number that 1 January 1970 has in spreadsheets, and in MATLAB. */
const SERIAL_EPOCHS = { from1900: 25_569, from1904: 24_107, matlab: 719_529 };
/** Serial dates are of the years 1980 to 2100, and advance by no more than an hour, in days. */
const SERIALS = { firstDay: 3652, lastDay: 47_482, longestStep: 0.042 };
/** In ms: how far a date may lie from the elapsed time beside it. A spreadsheet drops a date's seconds. */
const STAMP_SLACK = 61_000;
/** In ms: what summer time adds. */
const SUMMER_SHIFT = 3_600_000;

/** Gives undefined for a row that has no time. */
type RowTime = (cells: readonly string[]) => number | undefined;

export interface TimeReader extends Pick<Layout, 'timing' | 'zone' | 'dateOrder'> {
  /** Whether a zone from the user would apply. */
  readonly takesZone?: boolean;
  /** The file's own zone, if the user gave another. */
  readonly overruledZone?: string;
  /** Makes a reader for one pass through the file. */
  start(): RowTime;
}

type Zoning = Pick<TimeReader, 'zone' | 'takesZone' | 'overruledZone'>;

export function spreadsheetEpoch(countsFrom1904: boolean | undefined): number {
  return countsFrom1904 ? SERIAL_EPOCHS.from1904 : SERIAL_EPOCHS.from1900;
}

/** The scale of MATLAB's dates, if a number is of their size. */
export function datenumScale(example: number): TimeScale | undefined {
  const { matlab } = SERIAL_EPOCHS;
  return isSerial(example, matlab) ? { unit: MS_PER_DAY, origin: -matlab * MS_PER_DAY, isUtc: false } : undefined;
}

function isSerial(days: number, epoch: number): boolean {
  return days - epoch >= SERIALS.firstDay && days - epoch <= SERIALS.lastDay;
}

/** Settles what kind of time a table has. */
export async function timeReader(
  table: Table,
  times: TimeColumns,
  options: FileOptions,
  known: Known,
): Promise<TimeReader> {
  const name = times.indices.map((index) => table.names?.[index] ?? '').join(' ');
  const zoning = (): Zoning => zoningOf(speaksOfZone(name) ? name : known.zone, options, known);
  const example = table.sample.map(times.textOf).find((text) => timeFormOf(text) !== undefined);
  if (example === undefined) {
    const [index] = times.indices;
    const readNumber = numberReader(table, index, options);
    const numberIn: RowTime = (cells) => readNumber(cells[index] ?? '');
    const sample = table.sample.flatMap((cells) => numberIn(cells) ?? []).sort((a, b) => a - b);
    const scale = known.timeColumn === undefined ? (timeScaleIn(name) ?? known.timeScale) : known.timeScale;
    if (scale === 'elapsed') return { timing: 'elapsed', zone: undefined, start: () => numberIn };
    if (scale) return countedTimes(numberIn, sample, scale, zoning);
    const unit = timeUnitIn(name) ?? (/elapsed/i.test(name) ? 1000 : undefined);
    return bareNumbers(numberIn, sample, unit, zoning, options);
  }
  if (timeFormOf(example) === 'time') return { timing: 'elapsed', zone: undefined, start: () => timesOfDay(times) };

  const dateOrder = await dateOrderOf(table, times, options.dateOrder ?? known.dateOrder, known.dates ?? []);
  const isZoned = namesZone(example);
  const zoned = isZoned ? { zone: 'as written' } : zoning();
  const zone = isZoned ? options.timeZone : zoned.zone;
  const { elapsed } = times;
  const start = (): RowTime => {
    const dates = new DateReader(zone, dateOrder);
    const dateIn: RowTime = (cells) => dates.read(times.textOf(cells));
    return elapsed === undefined ? dateIn : refined(dateIn, elapsed, numberReader(table, elapsed, options));
  };
  return { timing: 'dates', ...zoned, dateOrder, start };
}

function zoningOf(words: string | undefined, { timeZone, defaultZone }: FileOptions, known: Known): Zoning {
  if (known.isAlwaysUtc) return { zone: 'UTC' };
  const own = words === undefined ? undefined : zoneIn(words);
  const zone = timeZone ?? own ?? defaultZone;
  if (words !== undefined && zone === undefined) {
    throw new FlagNeeded(`its zone, "${words}", cannot be told for sure. Give --time-zone, such as UTC-6`);
  }
  return { zone, takesZone: true, overruledZone: own === zone ? undefined : own };
}

/** Times of day with no date run on past midnight. */
function timesOfDay({ textOf }: TimeColumns): RowTime {
  let last: number | undefined;
  return (cells) => {
    const time = readTimeOfDay(textOf(cells));
    if (time === undefined) return undefined;
    last = time + MS_PER_DAY * Math.round(((last ?? time) - time) / MS_PER_DAY);
    return roundTime(last);
  };
}

/** Counts the elapsed seconds from the first date, for as long as the dates bear them out. */
function refined(dateIn: RowTime, elapsedColumn: number, readNumber: NumberReader): RowTime {
  let origin = Number.NaN;
  return (cells) => {
    const [date, seconds] = [dateIn(cells), readNumber(cells[elapsedColumn] ?? '')];
    if (date === undefined || seconds === undefined) return undefined;
    const apart = Math.abs(origin + 1000 * seconds - date);
    if (!(apart < STAMP_SLACK || Math.abs(apart - SUMMER_SHIFT) < STAMP_SLACK)) origin = date - 1000 * seconds;
    return origin + 1000 * seconds;
  };
}

function converted(numberIn: RowTime, convert: (value: number) => number | undefined): TimeReader['start'] {
  return () => (cells) => {
    const value = numberIn(cells);
    return value === undefined ? undefined : convert(value);
  };
}

/** The instant at which the clocks of a zone show a time. */
function fromClock(shown: number, dates: DateReader): number | undefined {
  const date = new Date(Math.round(shown));
  return Number.isNaN(date.getTime()) ? undefined : dates.read(date.toISOString().slice(0, -1));
}

/** A count runs on evenly through a change to summer time, so the zone's offset at its start holds throughout. */
function countedTimes(numberIn: RowTime, sample: number[], scale: TimeScale, zoning: () => Zoning): TimeReader {
  const { unit, origin, isUtc } = scale;
  const zoned = isUtc ? { zone: 'as written' } : zoning();
  const shown = Math.round(origin + unit * sample[sample.length >> 1]);
  const shift = isUtc ? 0 : (fromClock(shown, new DateReader(zoned.zone)) ?? shown) - shown;
  return { timing: 'dates', ...zoned, start: converted(numberIn, (count) => origin + shift + unit * count) };
}

/** Numbers with no origin are Unix times, serial dates or elapsed times, by their size. `sample` is in order. */
function bareNumbers(
  numberIn: RowTime,
  sample: number[],
  unit: number | undefined,
  zoning: () => Zoning,
  { countsFrom1904 }: FileOptions,
): TimeReader {
  const middle = sample[sample.length >> 1];
  // A second of nanoseconds is as large a number as the seconds since 1970.
  const mayBeUnix = unit === undefined || middle * unit >= EARLIEST_REAL_TIME;
  if (mayBeUnix && fromUnixTime(middle) >= EARLIEST_REAL_TIME) {
    return { timing: 'dates', zone: 'UTC', start: converted(numberIn, fromUnixTime) };
  }

  const epoch = [spreadsheetEpoch(countsFrom1904), SERIAL_EPOCHS.matlab].find((day) => isSerial(middle, day));
  const step = (middle - sample[0]) / (sample.length >> 1);
  if (epoch !== undefined && (unit ?? MS_PER_DAY) === MS_PER_DAY && step < SERIALS.longestStep) {
    const zoned = zoning();
    const dates = new DateReader(zoned.zone);
    const start = converted(numberIn, (days) => fromClock((days - epoch) * MS_PER_DAY, dates));
    return { timing: 'dates', ...zoned, start };
  }
  return { timing: 'elapsed', zone: undefined, start: converted(numberIn, (value) => value * (unit ?? 1000)) };
}
