// What a column's name says.
import { FlagNeeded } from '../../../model/errors.ts';
import type { Reference } from '../../../model/readings.ts';
import { isPressureUnit, UNITS, type Unit, unitNamed } from '../../../model/units.ts';

const PRESSURE_WORD = /^(p|pres|press|\w*pressure|(abs|air|atm|baro)press?|druck|pression|presion|pressione|druk)$/;
const HEAD_WORD = /^(depth|head|level)$/;
/** Words that may end a column's name without being its unit. */
const PLAIN_WORD =
  /^(gauge|gage|abs|absolute|value|water|sea|bed|bottom|raw|avg|mean|total|sensor|corrected|air|[a-z])$/;
const TIME_WORD =
  /^(m?time|times|timestamp|dnum|datetime|date|datenum|t|ts|tstamp|epoch|unix|posixt?|elapsed|seconds|zeit|temps)$/;
const AIR_WORD = /^(air\w*|atm\w+|baro\w*|p(atm|air|baro)|m?slp)$/;
/** Alone, these are more often decibels and a mean velocity than units of pressure. */
const DOUBTFUL_UNIT = /^(db|ubar)$/;
/** A power of ten before a unit, as in `(0.1 kPa)` or `[10^4 Pa]`, and millipascals, which would pass for MPa. */
const SCALED_UNIT =
  /[([,]\s*[x×*]?\s*(0[.,]0*1|(1\/)?10+|1[eE][+-]?\d+|10(\^|\*\*)?-?\d+)[\s*]*[a-zA-Z]|(?<![a-zA-Z])mPa/;
/** A weight over an area, or the millitorr, in which a length would pass for the unit. */
const COMPOUND_UNIT = /(?<![a-z])(kgf?|lbf?|n|dyn)[\W_]*(m|cm|mm|ft)[ _^*]*-?[2²]|torr/i;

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
    .replace(/(?<![a-z])([khmdu])[ _.-]*(pa|bars?)(?![a-z])/, '$1$2')
    .replace(/(micro|milli|centi|deci|hecto|kilo|mega)[ _.-]+(?=[a-z])/, '$1')
    .replace(/(?<![a-z])(k?)n[ _./]*m[ _^*]*-?2/, '$1pa')
    .replace(/(?<![a-z])(m|cm|mm|ft|in)[ _.-]*(h2o|hg)/, '$1$2');
  return joined.match(/[a-z]+h2o|[a-z]+/g) ?? [];
}

export function namesPressure(name: string): boolean {
  const isUnit = (word: string): boolean => isPressureUnit(unitNamed(word) ?? 'm') && !DOUBTFUL_UNIT.test(word);
  return wordsOf(name).some((word) => PRESSURE_WORD.test(word) || isUnit(word));
}

export function namesHead(name: string): boolean {
  // A well's "depth to water" falls as the water rises.
  return wordsOf(name).some((word) => HEAD_WORD.test(word)) && !/to[\W_]*water/i.test(name);
}

export function namesValue(name: string): boolean {
  return namesPressure(name) || namesHead(name);
}

export function namesTime(name: string): boolean {
  return wordsOf(name).some((word) => TIME_WORD.test(word) || word === 'since');
}

/** A database's export may have the time at which each reading arrived, beside that at which it was taken. */
export function namesArrival(name: string): boolean {
  return wordsOf(name).some((word) => /^(received|ingested|inserted|created|uploaded|arrival)$/.test(word));
}

export function namesAir(name: string): boolean {
  const words = wordsOf(name);
  // "atm" is the air where another word is the unit.
  const hasUnit = words.some((word) => unitNamed(word) !== undefined);
  return words.some((word) => AIR_WORD.test(word) || (word === 'atm' && hasUnit));
}

/** The unit in a column's name, if it has one. A name that seems to end in an unknown unit is refused. */
export function unitIn(name: string): Unit | undefined {
  const words = wordsOf(name);
  const units = words.flatMap((word) => unitNamed(word) ?? []);
  // "Pressure at 5 m" gives where the sensor is, and not its unit.
  const isPlace = /\d\s*(m|cm|mm|ft)\W*$/i.test(name);
  const unit = units.findLast(isPressureUnit) ?? (isPlace ? undefined : units.at(-1));
  const isCompound = COMPOUND_UNIT.test(name) && !units.some(isPressureUnit);
  const isScaled = isCompound || (SCALED_UNIT.test(name) && !isPlace);
  if (unit && !isScaled) return unit;

  const last = words.findLast((word) => !PLAIN_WORD.test(word));
  if (!isPlace && !isScaled && (last === undefined || PRESSURE_WORD.test(last) || HEAD_WORD.test(last)))
    return undefined;
  throw new FlagNeeded(`the column "${name}" names no unit that is known. Give --unit (${UNITS.join(', ')})`);
}

export function referenceIn(name: string): Reference | undefined {
  const words = wordsOf(name);
  if (words.some((word) => /^(abs|absolute|abspres\w*|psia)$/.test(word))) return 'absolute';
  // RBR's "sea pressure" has the air taken off.
  if (/\bsea pressure/.test(words.join(' '))) return 'gauge';
  return words.some((word) => /^(gauge|gage|psig|depth)$/.test(word)) ? 'gauge' : undefined;
}
