import { DateTime, Info } from 'luxon';
import { InputError } from '../records/errors.ts';
import { roundTime } from '../records/readings.ts';

/** A clock that shows an earlier time has never been set. */
export const EARLIEST_REAL_TIME = Date.UTC(1980, 0, 1);
export const LATEST_REAL_TIME = Date.UTC(2200, 0, 1);

/** Milliseconds in each unit of Unix time: s, ms, µs, ns. Only one of them puts a time before 2200 and after 1980. */
const UNIX_UNITS = [1000, 1, 1e-3, 1e-6];

/** A Unix time in any unit, as milliseconds. */
export function fromUnixTime(value: number): number {
  const unit = UNIX_UNITS.find((candidate) => value * candidate < LATEST_REAL_TIME) ?? 1;
  return roundTime(value * unit);
}

const DATE_AND_MINUTE = /(\d{4})[-/](\d\d?)[-/](\d\d?)(?:T| +)(\d\d?):(\d\d?)/;
const SECONDS = /(?::([0-5]?\d(?:[.,]\d+)?))?/;
const ZONE = / *(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?/;
const DATE_TIME = new RegExp(`^(${DATE_AND_MINUTE.source})${SECONDS.source}${ZONE.source}$`, 'i');

/** Reads year-first dates with times, as in ISO 8601, to the microsecond. */
export class DateReader {
  // Finding a zone's offset is slow, and neighbouring readings share their minute.
  private lastMinute = { key: '', time: Number.NaN };

  /** `zone` serves for text that names none. */
  constructor(private readonly zone = 'UTC') {
    if (!Info.normalizeZone(zone).isValid) {
      throw new InputError(
        `"${zone}" is not a time zone. Give a name such as Europe/Paris, or an offset such as UTC+2.`,
      );
    }
  }

  read(text: string): number | undefined {
    const match = DATE_TIME.exec(text);
    if (!match) return undefined;
    const [, minuteText, year, month, day, hour, minute, seconds = '0', zoneText = ''] = match;

    const key = minuteText + zoneText;
    if (key !== this.lastMinute.key) {
      const parts = { year: +year, month: +month, day: +day, hour: +hour, minute: +minute };
      const zone = zoneText ? zoneNamedBy(zoneText) : this.zone;
      this.lastMinute = { key, time: DateTime.fromObject(parts, { zone }).toMillis() };
    }
    const time = this.lastMinute.time + 1000 * Number(seconds.replace(',', '.'));
    return Number.isNaN(time) ? undefined : roundTime(time);
  }
}

export function namesZone(dateTime: string): boolean {
  return DATE_TIME.exec(dateTime)?.at(-1) !== undefined;
}

function zoneNamedBy(suffix: string): string {
  const offset = /^([+-]\d\d):?(\d\d)?$/.exec(suffix);
  return offset ? `UTC${offset[1]}:${offset[2] ?? '00'}` : 'UTC';
}
