/** The conventional metre of water, which level loggers use: 1000 kg/m³ at standard gravity. */
const METRE_OF_WATER = 9806.65;
export const FOOT = 0.3048;

const PASCALS_PER_UNIT = {
  Pa: 1,
  hPa: 100,
  kPa: 1000,
  MPa: 1e6,
  ubar: 0.1,
  mbar: 100,
  dbar: 1e4,
  bar: 1e5,
  psi: 6894.757293168,
  mmHg: 133.322387415,
  inHg: 3386.388640341,
  mH2O: METRE_OF_WATER,
  cmH2O: METRE_OF_WATER / 100,
  mmH2O: METRE_OF_WATER / 1000,
  ftH2O: METRE_OF_WATER * FOOT,
};
/** Lengths are heads of the site's own water. */
const METRES_PER_UNIT = { m: 1, cm: 0.01, mm: 0.001, ft: FOOT };

export type PressureUnit = keyof typeof PASCALS_PER_UNIT;
export type Unit = PressureUnit | keyof typeof METRES_PER_UNIT;
export const UNITS = Object.keys({ ...PASCALS_PER_UNIT, ...METRES_PER_UNIT }) as Unit[];

const SPELLINGS: readonly (readonly [RegExp, Unit])[] = [
  [/^pascals?$/, 'Pa'],
  [/^(mb|mbars|millibars?)$/, 'mbar'],
  [/^hectopascals?$/, 'hPa'],
  [/^kilopascals?$/, 'kPa'],
  [/^megapascals?$/, 'MPa'],
  [/^([µμ]bar|microbars?)$/, 'ubar'],
  [/^(db|dbars|decibars?)$/, 'dbar'],
  [/^bars$/, 'bar'],
  [/^psi[ag]$/, 'psi'],
  [/^met(re|er)s?$/, 'm'],
  [/^feet$/, 'ft'],
];

export function isPressureUnit(unit: Unit): unit is PressureUnit {
  return unit in PASCALS_PER_UNIT;
}

/** The unit with this name, in any letter case. Only mPa is refused, as it is a thousand million times less than MPa. */
export function unitNamed(name: string): Unit | undefined {
  if (name === 'mPa') return undefined;
  const lower = name.toLowerCase();
  return UNITS.find((unit) => unit.toLowerCase() === lower) ?? SPELLINGS.find(([form]) => form.test(lower))?.[1];
}

/** Where no site's water is meant, a length is one of conventional water. */
export function asPressureUnit(unit: Unit): PressureUnit {
  return isPressureUnit(unit) ? unit : `${unit}H2O`;
}

export function pascalsPer(unit: PressureUnit): number {
  return PASCALS_PER_UNIT[unit];
}

/** Metres of head in one unit, in water of this weight ρg. */
export function metresPer(unit: Unit, specificWeight: number): number {
  return isPressureUnit(unit) ? PASCALS_PER_UNIT[unit] / specificWeight : METRES_PER_UNIT[unit];
}
