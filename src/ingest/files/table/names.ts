// What a column's name says.
import { IANAZone } from 'luxon';
import { FlagNeeded } from '../../../model/errors.ts';
import type { Reference } from '../../../model/readings.ts';
import { isPressureUnit, UNITS, type Unit, unitNamed } from '../../../model/units.ts';
import { zoneFrom } from '../../times.ts';

const PRESSURE_WORD = /^(p|pres|press|\w*pressure|druck|pression|presion|pressione|druk)$/;
const HEAD_WORD = /^(depth|head|level)$/;
/** Words that may end a column's name without being its unit. */
const PLAIN_WORD = /^(gauge|gage|abs|absolute|value|water|sea|bed|bottom|raw|avg|mean|total|sensor|corrected|[a-z])$/;
/** Hours east of UTC, for the abbreviations that have one meaning. */
const ZONE_OFFSETS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
    ...{ EDT: -4, EST: -5, MDT: -6, MST: -7, PDT: -7, PST: -8, HST: -10 },
  }),
);

/** The lower-case words of a name such as `swPressure.mbar` or `Pressure (kPa)`. */
export function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace('μ', 'u')
    .replace(/([a-z])([A-Z][a-z]{2})/g, '$1 $2');
  // A unit's parts stay together: "k Pa" must not pass for Pa.
  const joined = spaced
    .toLowerCase()
    .replace(/(?<![a-z])([khmd])[ _.-]*(pa|bar)(?![a-z])/, '$1$2')
    .replace(/(?<![a-z])(m|cm|mm|ft|in)[ _.-]*(h2o|hg)/, '$1$2');
  return joined.match(/[a-z]+h2o|[a-z]+/g) ?? [];
}

export function namesPressure(name: string): boolean {
  return wordsOf(name).some((word) => PRESSURE_WORD.test(word) || isPressureUnit(unitNamed(word) ?? 'm'));
}

export function namesHead(name: string): boolean {
  return wordsOf(name).some((word) => HEAD_WORD.test(word));
}

/** The unit in a column's name, if it has one. A name that seems to end in an unknown unit is refused. */
export function unitIn(name: string): Unit | undefined {
  const words = wordsOf(name);
  const units = words.flatMap((word) => unitNamed(word) ?? []);
  // "Pressure at 5 m" gives where the sensor is, and not its unit.
  const isPlace = /\d\s*(m|cm|mm|ft)\W*$/i.test(name);
  const unit = units.findLast(isPressureUnit) ?? (isPlace ? undefined : units.at(-1));
  if (unit) return unit;

  const last = words.findLast((word) => !PLAIN_WORD.test(word));
  if (!isPlace && (last === undefined || PRESSURE_WORD.test(last) || HEAD_WORD.test(last))) return undefined;
  throw new FlagNeeded(`the column "${name}" names no unit that is known. Give --unit (${UNITS.join(', ')})`);
}

export function referenceIn(name: string): Reference | undefined {
  const words = wordsOf(name);
  if (words.some((word) => /^(abs|absolute|abspressure|psia)$/.test(word))) return 'absolute';
  // RBR's "sea pressure" has the air taken off.
  if (/^sea pressure/.test(words.join(' '))) return 'gauge';
  return words.some((word) => /^(gauge|gage|psig|depth)$/.test(word)) ? 'gauge' : undefined;
}

/** The zone in a name such as `Date Time, GMT-10:00` or `time (Europe/Paris)`. */
export function zoneIn(name: string): string | undefined {
  const offset = /(?<![a-z])(UTC|GMT)(?![a-z])( *[+-] *\d\d?(:?\d\d)?)?/i.exec(name);
  if (offset) return zoneFrom(offset[0].replaceAll(' ', ''));
  const hours = wordsOf(name).flatMap((word) => ZONE_OFFSETS.get(word.toUpperCase()) ?? []);
  if (hours.length > 0) return `UTC${hours[0] < 0 ? '' : '+'}${hours[0]}`;
  return name.match(/[A-Z][a-z]+\/[\w/-]+/g)?.find((zone) => IANAZone.isValidZone(zone));
}
