import { DateTime, Info } from 'luxon';
import { InputError } from '../model/errors.ts';
import { roundTime } from '../model/readings.ts';
import { parsePlain } from './numbers.ts';

/** A clock that shows an earlier time has never been set. */
export const EARLIEST_REAL_TIME = Date.UTC(1980, 0, 1);
export const LATEST_REAL_TIME = Date.UTC(2200, 0, 1);
export const MS_PER_DAY = 86_400_000;

/** Milliseconds in each unit of Unix time: s, ms, µs, ns. Only one of them puts a time before 2200 and after 1980. */
const UNIX_UNITS = [1000, 1, 1e-3, 1e-6];

/** A Unix time in any unit, as milliseconds. */
export function fromUnixTime(value: number): number {
  const unit = UNIX_UNITS.find((candidate) => value * candidate < LATEST_REAL_TIME) ?? 1;
  return roundTime(value * unit);
}

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** A year of two digits is in this century, up to here. */
const LAST_SHORT_YEAR = 69;

const DATE =
  /\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{1,4}[-/. ]+[a-z]{3,9}[-/., ]+\d{2,4}|[a-z]{3,9}[-/. ]+\d\d?[-/, ]+\d{2,4}/;
const TIME_OF_DAY = /(\d\d?):(\d\d?)(?::([0-5]?\d(?:[.,]\d+)?))?\s*([ap]m)?/;
const ZONE = /Z|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|UTC|GMT/;
const DATE_TIME = new RegExp(`^(${DATE.source})(?:[T_, ]+${TIME_OF_DAY.source}\\s*(${ZONE.source})?)?$`, 'i');
const TIME_ALONE = new RegExp(`^${TIME_OF_DAY.source}\\s*(?:${ZONE.source})?$`, 'i');
/** ISO 8601 without its separators. */
const COMPACT = /^((?:19|20)\d\d)([01]\d)([0-3]\d)[T_ ]?(\d\d):?(\d\d):?(\d\d(?!\d).*)$/;
const AROUND_SECONDS = /^([^:]*:\d\d?:)[\d.]+([^,]*)$/;

function partsOf(text: string): (string | undefined)[] | undefined {
  return DATE_TIME.exec(text) ?? DATE_TIME.exec(text.replace(COMPACT, '$1-$2-$3 $4:$5:$6')) ?? undefined;
}

/** What a text has the form of. It may still be no real date. */
export function timeFormOf(text: string): 'date-time' | 'date' | 'time' | undefined {
  const parts = partsOf(text);
  if (parts) return parts[2] === undefined ? 'date' : 'date-time';
  return TIME_ALONE.test(text) ? 'time' : undefined;
}

export function namesZone(dateTime: string): boolean {
  return partsOf(dateTime)?.[6] !== undefined;
}

/** The date in a date and time, if it takes an order to read: it has neither a month's name nor a whole year first. */
export function orderlessDateIn(dateTime: string): string | undefined {
  const date = partsOf(dateTime)?.[1];
  return date && /^\d\d?\W\d\d?\W\d+$/.test(date) ? date : undefined;
}

function hourOf(hour: number, half: string | undefined): number {
  if (!half) return hour;
  return hour > 12 ? Number.NaN : (hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0);
}

function millisecondsIn(seconds = '0'): number {
  return 1000 * Number(seconds.replace(',', '.'));
}

/** Milliseconds since midnight. */
export function readTimeOfDay(text: string): number | undefined {
  const [, hour, minute, seconds, half] = TIME_ALONE.exec(text) ?? [];
  const time = 60_000 * (60 * hourOf(Number(hour), half) + Number(minute)) + millisecondsIn(seconds);
  return Number.isNaN(time) ? undefined : time;
}

export function fullYear(twoDigits: number): number {
  return twoDigits + (twoDigits > LAST_SHORT_YEAR ? 1900 : 2000);
}

type CalendarDay = Record<'year' | 'month' | 'day', number>;

function calendarDay(date: string, order: DateOrder | undefined): CalendarDay {
  const fields = date.toLowerCase().match(/\d+|[a-z]+/g) ?? [];
  const named = fields.findIndex((field) => /[a-z]/.test(field));
  let layout: string = order ?? '';
  if (fields[0]?.length === 4 && named !== 0) layout = 'ymd';
  else if (named >= 0 && order !== 'ymd') layout = named === 0 ? 'mdy' : 'dmy';

  const [year = '', month = '', day = ''] = [...'ymd'].map((part) => fields[layout.indexOf(part)]);
  return {
    year: { 2: fullYear(Number(year)), 4: Number(year) }[year.length] ?? 0,
    month: Number(month) || MONTHS.indexOf(month.slice(0, 3)) + 1,
    day: year.length % 2 === 0 ? Number(day) || 0 : 0,
  };
}

/** A zone such as `Z`, `+0100` or `GMT-10:00`, as Luxon names it. */
function zoneFrom(text: string): string {
  const offset = /([+-]\d\d?):?(\d\d)?$/.exec(text);
  return offset ? `UTC${offset[1]}:${offset[2] ?? '00'}` : 'UTC';
}

/** Many times quicker than Luxon. Undefined unless each part is plainly in its range. */
function timeInUtc(parts: CalendarDay & Record<'hour' | 'minute', number>): number | undefined {
  const { year, month, day, hour, minute } = parts;
  const date = new Date(Date.UTC(year, month - 1, day, hour, minute));
  const isAsWritten = date.getUTCFullYear() === year && date.getUTCDate() === day && date.getUTCMinutes() === minute;
  return isAsWritten && hour < 24 ? date.getTime() : undefined;
}

/** Reads dates with times, to the microsecond. Without an order, it refuses those that would need one. */
export class DateReader {
  // Finding a zone's offset is slow, and neighbouring readings share their minute.
  private lastMinute = { key: '', time: Number.NaN };
  /** What stood on each side of the last seconds. A text that shares both needs no parsing. */
  private around: { readonly before: string; readonly after: string } | undefined;

  /** `zone` serves for text that names none. */
  constructor(
    private readonly zone = 'UTC',
    private readonly order?: DateOrder,
  ) {
    if (zone !== 'UTC' && !Info.normalizeZone(zone).isValid) {
      throw new InputError(
        `"${zone}" is not a time zone. Give a name such as Europe/Paris, or an offset such as UTC+2.`,
      );
    }
  }

  read(text: string): number | undefined {
    const seconds = this.secondsInLastMinute(text);
    const time = seconds === undefined ? this.parse(text) : this.lastMinute.time + 1000 * seconds;
    return Number.isNaN(time) ? undefined : roundTime(time);
  }

  private secondsInLastMinute(text: string): number | undefined {
    if (!this.around) return undefined;
    const { before, after } = this.around;
    const end = text.length - after.length;
    const hasTwoDigits = end === before.length + 2 || text[before.length + 2] === '.';
    if (!hasTwoDigits || text.slice(0, before.length) !== before || !text.endsWith(after)) return undefined;
    const seconds = parsePlain(text, before.length, end);
    return seconds !== undefined && seconds < 60 ? seconds : undefined;
  }

  private parse(text: string): number {
    const [, date, hourText = '0', minute = '0', seconds, half, zoneText] = partsOf(text) ?? [];
    const hour = hourOf(Number(hourText), half);
    if (date === undefined || Number.isNaN(hour)) return Number.NaN;

    const key = `${date} ${hour}:${minute} ${zoneText}`;
    if (key !== this.lastMinute.key) {
      const { year, month, day } = calendarDay(date, this.order);
      const parts = { year, month, day, hour, minute: Number(minute) };
      const zone = zoneText ? zoneFrom(zoneText) : this.zone;
      const time = zone === 'UTC' ? timeInUtc(parts) : undefined;
      this.lastMinute = { key, time: time ?? this.nearestToLast(DateTime.fromObject(parts, { zone })) };
    }
    const [, before, after] = AROUND_SECONDS.exec(text) ?? [];
    this.around = before === undefined ? undefined : { before, after };
    return this.lastMinute.time + millisecondsIn(seconds);
  }

  /** When summer time ends, an hour comes twice. */
  private nearestToLast(local: DateTime): number {
    if (!local.isValid) return Number.NaN;
    const [first, second = first] = local.getPossibleOffsets().map((date) => date.toMillis());
    const { time } = this.lastMinute;
    return Math.abs(second - time) <= Math.abs(first - time) ? second : first;
  }
}
