// Times that are counted in a unit, and perhaps from a date, as in `seconds since 2000-01-01`.
import { InputError } from '../../../model/errors.ts';
import { DateReader, MS_PER_DAY, namesZone } from '../../times.ts';
import { wordsOf } from './names.ts';

const MS_PER_TIME_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(ns|nanos|nanoseconds?)$/, 1e-6],
  [/^(us|usecs?|micros|microseconds?)$/, 0.001],
  [/^(ms|msecs?|millis|millisecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, MS_PER_DAY],
];
/** Programs count the days before this one by different calendars, and differ by up to ten. */
const GREGORIAN_REFORM = Date.UTC(1582, 9, 15);
const SINCE = /^(.*)(?<![a-z])since[\s_:]*([^)\]]*)/i;

export interface TimeScale {
  /** In ms. */
  readonly unit: number;
  /** In ms since 1970, on the file's own clock. */
  readonly origin: number;
  /** Whether that clock is known to be UTC. */
  readonly isUtc: boolean;
}

/** For a reader that works out its own times, on a clock whose zone it does not know. */
export const CLOCK_MILLISECONDS: TimeScale = { unit: 1, origin: 0, isUtc: false };

/** The ms in the unit of time that a name has, if it has one. */
export function timeUnitIn(name: string): number | undefined {
  // "US" before another word is the country.
  const words = wordsOf(SINCE.exec(name)?.[1] ?? name).filter((word, i, all) => word !== 'us' || i === all.length - 1);
  return words.flatMap((word) => MS_PER_TIME_UNIT.find(([form]) => form.test(word))?.[1] ?? []).at(-1);
}

/**
 * Undefined where no date follows "since", as in `seconds since start`. `isProleptic` says that today's calendar is
 * meant for all years.
 */
export function timeScaleIn(name: string, isProleptic = false): TimeScale | undefined {
  const written = SINCE.exec(name)?.[2].trim() ?? '';
  const date = /^(the |unix )*epoch$/i.test(written) ? '1970-01-01 00:00Z' : inUsualForm(written);
  if (!/\d{4}|\d[-/.]\d\d?[-/.]\d/.test(date)) return undefined;

  const unit = timeUnitIn(name);
  const [origin, monthFirst] = (['dmy', 'mdy'] as const).map((order) => new DateReader('UTC', order).read(date));
  const isAmbiguous = origin !== undefined && monthFirst !== undefined && origin !== monthFirst;
  const from = origin ?? monthFirst;
  if (unit === undefined || from === undefined || isAmbiguous || (from < GREGORIAN_REFORM && !isProleptic)) {
    throw new InputError(
      `the times in "${name}" have no sure unit and origin. Write them as "seconds since 2000-01-01"`,
    );
  }
  return { unit, origin: from, isUtc: namesZone(date) };
}

/** Names and CF units write a date more freely than cells do. */
function inUsualForm(date: string): string {
  return date
    .replace(/^(\d{4})[_ ]?(\d\d)[_ ]?(\d\d)(?!\d)/, '$1-$2-$3')
    .replaceAll('_', ' ')
    .replace(/^(\d{4})(?= *(UTC|GMT)?$)/i, '$1-01-01')
    .replace(/^(\S+[ T]\d\d?)$/, '$1:00')
    .replace(/^([^:]+?)[ ,]*(UTC|GMT|Z)$/i, '$1 00:00Z')
    .replace(/(:[\d.]+) +0?0:00$/, '$1Z');
}
