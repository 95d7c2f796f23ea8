import { timeFormOf } from '../../times.ts';
import { wordsOf } from './names.ts';
import { mostCells, type Table } from './table.ts';

const TIME_WORD = /^(time|timestamp|datetime|date|datenum|t|ts|tstamp|epoch|unix|posixt?|elapsed|seconds|zeit|temps)$/;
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

export interface TimeColumns {
  readonly indices: readonly number[];
  /** A row's time as one text. */
  textOf(cells: readonly string[]): string;
  /** A column of milliseconds to add to that. */
  readonly milliseconds: number | undefined;
}

/** Where a table has its times, by what the cells hold and then by their names. Undefined if it has none. */
export function findTimeColumns(table: Table, mayBeUnnamed: boolean): TimeColumns | undefined {
  const all = Array.from({ length: table.width }, (_, index) => index);
  const words = all.map((index) => wordsOf(table.names?.[index] ?? ''));
  const called = (word: RegExp): number[] => all.filter((index) => word.test(words[index].join('')));
  const [dateTime, date, time] = (['date-time', 'date', 'time'] as const).map((form) =>
    all.find((index) => mostCells(table, index, (cell) => timeFormOf(cell) === form)),
  );

  const columnsAt = (indices: number[], join: (parts: string[]) => string): TimeColumns => ({
    indices,
    textOf: (cells) => join(indices.map((index) => cells[index] ?? '')),
    milliseconds: called(MILLISECOND_WORD).find((index) => !indices.includes(index)),
  });
  const spaced = (parts: string[]): string => (parts.length === 1 ? parts[0] : parts.join(' '));

  if (date !== undefined && time !== undefined) return columnsAt([date, time], spaced);
  if (dateTime !== undefined) return columnsAt([dateTime], spaced);
  const calendar = table.names ? namedCalendar(called) : unnamedCalendar(table);
  if (calendar) return columnsAt(calendar, calendarText);

  // A lone "T" beside a time is a temperature.
  const named = all.filter((index) => words[index].some((word) => TIME_WORD.test(word)));
  const unnamed = mayBeUnnamed && !table.names && table.width > 1 ? 0 : undefined;
  const single = time ?? named.find((index) => words[index][0] !== 't') ?? named.at(0) ?? date ?? unnamed;
  return single === undefined ? undefined : columnsAt([single], spaced);
}

function namedCalendar(called: (word: RegExp) => number[]): number[] | undefined {
  const found: number[] = [];
  // "MM" is the month at first, and then the minute.
  for (const word of [...CALENDAR_WORDS, SECOND_WORD]) {
    const index = called(word).find((candidate) => !found.includes(candidate));
    if (index === undefined) break;
    found.push(index);
  }
  return found.length >= CALENDAR_WORDS.length ? found : undefined;
}

/** Year to second, in the first six columns. */
function unnamedCalendar(table: Table): number[] | undefined {
  const forms = [/^(19|20)\d\d$/, /^[01]?\d$/, /^[0-3]?\d$/, /^[0-2]?\d$/, /^[0-5]?\d$/, /^[0-5]?\d([.,]\d+)?$/];
  const fits = table.width > forms.length && forms.every((form, i) => mostCells(table, i, (cell) => form.test(cell)));
  return fits ? [...forms.keys()] : undefined;
}

function calendarText([year, month, day, hour, minute, second = '0']: string[]): string {
  return `${year.length === 2 ? '20' : ''}${year}-${month}-${day} ${hour}:${minute}:${second}`;
}
