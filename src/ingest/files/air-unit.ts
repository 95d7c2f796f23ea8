import { type PressureUnit, pascalsPer } from '../../model/units.ts';

/** In Pa: from the deepest storm to the highest pressure on record, at the sea's level. */
const AT_SEA_LEVEL = { least: 87_000, greatest: 109_000 };
/** Each puts that range at numbers of its own. Lengths of water, and bar beside atmospheres, would not. */
const DISTINCT_UNITS: readonly PressureUnit[] = ['Pa', 'hPa', 'kPa', 'dbar', 'psi', 'inHg', 'mmHg'];

/** The unit in which a number is the air's pressure at the coast, if there is one. */
export function unitOfAir(value: number): PressureUnit | undefined {
  return DISTINCT_UNITS.find((unit) => {
    const pascals = value * pascalsPer(unit);
    return pascals >= AT_SEA_LEVEL.least && pascals <= AT_SEA_LEVEL.greatest;
  });
}
