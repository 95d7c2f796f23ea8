import { IANAZone } from 'luxon';
import { wordsOf } from './names.ts';

const MINUTES_PER_HOUR = 60;
/** No zone is further from UTC, in hours. */
const MAX_OFFSET = 14;

/** Hours east of UTC, for the abbreviations that have one meaning. */
const ABBREVIATIONS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, JST: 9, AWST: 8, AEST: 10, AEDT: 11 },
    ...{ NZST: 12, NZDT: 13, EDT: -4, EST: -5, MDT: -6, MST: -7, PDT: -7, PST: -8, AKDT: -8, AKST: -9, HST: -10 },
  }),
);
/** Each of these names several zones. */
const AMBIGUOUS = /(?<![A-Za-z])(CST|CDT|AST|ADT|BST|IST)(?![A-Za-z])/;

/** Hours east of UTC in winter, by what Windows writes before "Standard Time" or "Daylight Time". */
const WINDOWS_ZONES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ hawaiian: -10, alaskan: -9, pacific: -8, mountain: -7, 'us mountain': -7, central: -6, eastern: -5 },
    ...{ 'us eastern': -5, atlantic: -4, newfoundland: -3.5, gmt: 0, greenwich: 0, 'w europe': 1, romance: 1 },
    ...{ 'central europe': 1, 'central european': 1, 'e europe': 2, 'south africa': 2, india: 5.5, china: 8 },
    ...{ singapore: 8, 'w australia': 8, tokyo: 9, korea: 9, 'cen australia': 9.5, 'aus central': 9.5 },
    ...{ 'aus eastern': 10, 'e australia': 10, tasmania: 10, 'new zealand': 12 },
  }),
);
const WINDOWS_NAME = /([a-z][a-z. ]*) (standard|daylight|summer) time/i;
/** As in UTC, GMT-10:00, UTC+0530 and UTC+5.5. */
const OFFSET = /(?<![a-z])(?:UTC|GMT)(?![a-z])(?: *([+-]) *(\d+(?:\.\d+)?)(?::(\d\d))?)?/i;

/** The zone that is this many hours east of UTC, as Luxon names it. Undefined if there is none. */
export function zoneAt(hours: number): string | undefined {
  if (!(Math.abs(hours) <= MAX_OFFSET)) return undefined;
  const minutes = Math.round(Math.abs(hours) * MINUTES_PER_HOUR);
  const [whole, rest] = [Math.floor(minutes / MINUTES_PER_HOUR), minutes % MINUTES_PER_HOUR];
  return minutes === 0
    ? 'UTC'
    : `UTC${hours < 0 ? '-' : '+'}${whole}${rest ? `:${String(rest).padStart(2, '0')}` : ''}`;
}

/** The zone in a text such as `Date Time, GMT-10:00`, `time (Europe/Paris)` or `Eastern Daylight Time`. */
export function zoneIn(text: string): string | undefined {
  const [, region, season] = WINDOWS_NAME.exec(text) ?? [];
  const winter = WINDOWS_ZONES.get(wordsOf(region ?? '').join(' '));
  if (winter !== undefined) return zoneAt(winter + (/standard/i.test(season) ? 0 : 1));

  const named = text.match(/[A-Z][a-z]+\/[\w/+-]+/g)?.find((zone) => IANAZone.isValidZone(zone));
  if (named) return named;
  const offset = OFFSET.exec(text);
  if (offset) return zoneAt(hoursIn(offset));
  if (/coordinated universal time|greenwich mean time|^(z|zulu)$/i.test(text)) return 'UTC';
  return zoneAt(wordsOf(text).flatMap((word) => ABBREVIATIONS.get(word.toUpperCase()) ?? [])[0]);
}

function hoursIn([, sign, digits = '0', minutes = '0']: RegExpExecArray): number {
  const [hours, rest] = /^\d{4}$/.test(digits) ? [digits.slice(0, 2), digits.slice(2)] : [digits, minutes];
  return (sign === '-' ? -1 : 1) * (Number(hours) + Number(rest) / MINUTES_PER_HOUR);
}

/** Whether a column's name speaks of a zone, though it may be none that can be told. */
export function speaksOfZone(name: string): boolean {
  return zoneIn(name) !== undefined || AMBIGUOUS.test(name) || OFFSET.test(name);
}
