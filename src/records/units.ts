const PASCALS_PER_UNIT = { Pa: 1, hPa: 100, kPa: 1000, mbar: 100, dbar: 1e4, bar: 1e5, psi: 6894.757293168 };
/** Lengths are heads of the site's own water. */
const METRES_PER_UNIT = { m: 1, cm: 0.01, mm: 0.001, ft: 0.3048 };

export type PressureUnit = keyof typeof PASCALS_PER_UNIT;
export type Unit = PressureUnit | keyof typeof METRES_PER_UNIT;
export const UNITS = Object.keys({ ...PASCALS_PER_UNIT, ...METRES_PER_UNIT }) as Unit[];

export function isPressureUnit(unit: Unit): unit is PressureUnit {
  return unit in PASCALS_PER_UNIT;
}

/** The unit with this name, in any letter case. */
export function unitNamed(name: string): Unit | undefined {
  return UNITS.find((unit) => unit.toLowerCase() === name.toLowerCase());
}

export function pascalsPer(unit: PressureUnit): number {
  return PASCALS_PER_UNIT[unit];
}

/** Metres of head in one unit, in water of this weight ρg. */
export function metresPer(unit: Unit, specificWeight: number): number {
  return isPressureUnit(unit) ? PASCALS_PER_UNIT[unit] / specificWeight : METRES_PER_UNIT[unit];
}
