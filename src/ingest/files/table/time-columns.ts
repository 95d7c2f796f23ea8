import { parseDecimal } from '../../numbers.ts';
import { fullYear, timeFormOf } from '../../times.ts';
import { namesArrival, namesTime, wordsOf } from './names.ts';
import { mostCells, type Table } from './table.ts';
import { timeUnitIn } from './time-scale.ts';

/** Year to minute. The seconds may follow. */
const CALENDAR_WORDS = [
  /^(year|yr|yy|yyyy)$/,
  /^(month|mon?|mm)$/,
  /^(day|dy|dd)$/,
  /^(hour|hr|hh)$/,
  /^(minute|min|mn|mm)$/,
];
const SECOND_WORD = /^(seconds?|sec|ss?)$/;
const MILLISECOND_WORD = /^(ms|msec|millis|milliseconds?)$/;
/** What the cells of a date look like, where it has a column for each part. */
const [YEAR, DAY_OR_MONTH, HOUR, MINUTE] = [/^(19|20)\d\d$/, /^[0-3]?\d$/, /^[0-2]?\d$/, /^[0-5]?\d$/];
const SECOND = /^[0-5]?\d([.,]\d+)?$/;
/** A count of rows stays below this, and a Unix time is above it. */
const MOST_ROW_NUMBER = 1e8;

export interface TimeColumns {
  readonly indices: readonly number[];
  /** A row's time as one text. */
  textOf(cells: readonly string[]): string;
  /** A column of milliseconds to add to that. */
  readonly milliseconds?: number;
  /** A column of elapsed seconds that is finer than the dates. */
  readonly elapsed?: number;
  /** Whether neither the name nor the form of its cells says that it is a time. */
  readonly isGuess?: boolean;
}

export function timesAt(index: number): TimeColumns {
  return { indices: [index], textOf: (cells) => cells[index] ?? '' };
}

function joined(indices: number[], join: (parts: string[]) => string): TimeColumns {
  return { indices, textOf: (cells) => join(indices.map((index) => cells[index] ?? '')) };
}

/** Where a table has its times, by what the cells hold and then by their names. Undefined if it has none. */
export function findTimeColumns(table: Table, mayBeUnnamed: boolean): TimeColumns | undefined {
  const all = Array.from({ length: table.width }, (_, index) => index);
  const names = all.map((index) => table.names?.[index] ?? '');
  const called = (word: RegExp): number[] => all.filter((index) => word.test(wordsOf(names[index]).join('')));
  const arrivalsLast = all.toSorted((a, b) => Number(namesArrival(names[a])) - Number(namesArrival(names[b])));
  const [dateTime, date, time] = (['date-time', 'date', 'time'] as const).map((form) =>
    arrivalsLast.find((index) => mostCells(table, index, (cell) => timeFormOf(cell) === form)),
  );
  const withMilliseconds = (times: TimeColumns): TimeColumns => ({
    ...times,
    milliseconds: called(MILLISECOND_WORD).find((index) => !times.indices.includes(index)),
  });

  const apart = date !== undefined && time !== undefined && joined([date, time], (parts) => parts.join(' '));
  const dated = apart || (dateTime !== undefined && timesAt(dateTime));
  if (dated) return withElapsed(table, withMilliseconds(dated));
  const calendar = table.names ? namedCalendar(called) : unnamedCalendar(table);
  if (calendar) return withMilliseconds(calendar);

  // A lone "T" beside a time is a temperature.
  const named = all.filter((index) => namesTime(names[index]));
  const single = time ?? named.find((index) => wordsOf(names[index])[0] !== 't') ?? named.at(0) ?? date;
  if (single !== undefined) {
    const isGuess = /^t$/i.test(names[single]) && single !== time && single !== date;
    return { ...withMilliseconds(timesAt(single)), isGuess };
  }
  const isUnnamed = table.names ? names[0] === '' && !countsRows(table) : table.width > 1;
  return mayBeUnnamed && isUnnamed ? { ...timesAt(0), isGuess: true } : undefined;
}

/** pandas and R write a first column with no name, which holds the times or only the rows' numbers. */
function countsRows(table: Table): boolean {
  return mostCells(table, 0, (cell) => /^\d+$/.test(cell) && Number(cell) < MOST_ROW_NUMBER);
}

/** Dates that repeat are too coarse for the rate. */
function withElapsed(table: Table, times: TimeColumns): TimeColumns {
  const isSeconds = (name: string): boolean => wordsOf(name).includes('elapsed') && timeUnitIn(name) === 1000;
  const elapsed = table.names?.findIndex(isSeconds) ?? -1;
  if (elapsed < 0 || times.milliseconds !== undefined || !repeats(table.sample.map(times.textOf))) return times;
  return mostCells(table, elapsed, (cell) => /^[\d.,]+$/.test(cell)) ? { ...times, elapsed } : times;
}

function repeats(texts: readonly string[]): boolean {
  return new Set(texts).size < texts.length;
}

function namedCalendar(called: (word: RegExp) => number[]): TimeColumns | undefined {
  const found: number[] = [];
  // "MM" is the month at first, and then the minute.
  for (const word of [...CALENDAR_WORDS, SECOND_WORD]) {
    const index = called(word).find((candidate) => !found.includes(candidate));
    if (index === undefined) break;
    found.push(index);
  }
  return found.length >= CALENDAR_WORDS.length ? joined(found, yearFirst) : undefined;
}

/** A date in the first three columns, with its year first or last, and then the time of day. */
function unnamedCalendar(table: Table): TimeColumns | undefined {
  const startsWith = (...forms: RegExp[]): boolean =>
    table.width > forms.length && forms.every((form, i) => mostCells(table, i, (cell) => form.test(cell)));
  const isYearFirst = startsWith(YEAR, DAY_OR_MONTH, DAY_OR_MONTH, HOUR, MINUTE);
  if (!isYearFirst && !startsWith(DAY_OR_MONTH, DAY_OR_MONTH, YEAR, HOUR, MINUTE)) return undefined;

  // Where each row has a minute of its own, a sixth number with changing decimals is a value.
  const minutes = table.sample.map((cells) => cells.slice(0, 5).join());
  const sixths = table.sample.map((cells) => cells[5] ?? '');
  const isWhole = (cell: string): boolean => Number.isInteger(parseDecimal(cell.replace(',', '.')));
  const couldBeSeconds = repeats(minutes) || new Set(sixths).size === 1 || mostCells(table, 5, isWhole);
  const hasSeconds = table.width > 6 && couldBeSeconds && mostCells(table, 5, (cell) => SECOND.test(cell));
  return joined([0, 1, 2, 3, 4, ...(hasSeconds ? [5] : [])], isYearFirst ? yearFirst : yearLast);
}

function yearFirst([year, month, day, hour, minute, second = '0']: string[]): string {
  return `${year.length === 2 ? fullYear(Number(year)) : year}-${month}-${day} ${hour}:${minute}:${second}`;
}

/** Whether the day or the month is first is then settled as for any date. */
function yearLast([first, next, year, hour, minute, second = '0']: string[]): string {
  return `${first}/${next}/${year} ${hour}:${minute}:${second}`;
}
