import { z } from 'zod';
import { referenceSchema, unitSchema } from './readings.ts';

const STANDARD_ATMOSPHERE = 101_325;
/** From a high mountain lake to beyond the highest on record, in Pa. */
export const AIR_PRESSURE_RANGE = { least: 50_000, greatest: 110_000 };

/** The bounds catch a value in the wrong unit, such as a density in g/cm³. */
function between(least: number, greatest: number, unit: string): z.ZodNumber {
  const error = `expected a number from ${least} to ${greatest}, in ${unit}`;
  return z.number({ error }).min(least, { error }).max(greatest, { error });
}

/** What a user can say about a sensor and its water. */
export const siteFactsSchema = z
  .strictObject({
    sensorHeight: between(0, 11_000, 'm'),
    unit: unitSchema,
    reference: referenceSchema,
    barometer: between(AIR_PRESSURE_RANGE.least, AIR_PRESSURE_RANGE.greatest, 'Pa'),
    density: between(900, 1400, 'kg/m³'),
    gravity: between(9, 11, 'm/s²'),
    vorticity: z.union([between(-100, 100, '1/s'), z.literal('unknown')], {
      error: 'expected a number in 1/s, or unknown',
    }),
    current: between(-10, 10, 'm/s'),
    seaStateSpan: between(10, 10_800, 's'),
    seaStateEvery: between(1, 10_800, 's'),
    reorderWait: between(0, 3600, 's'),
    silenceAfter: between(0.1, 86_400, 's'),
  })
  .partial();

export type SiteFacts = z.infer<typeof siteFactsSchema>;

/** The air's pressure in Pa at a time, or NaN where it is not known. */
export type Barometer = (time: number) => number;

/** The reference has no default: a wrong guess would be 10 m of water. */
export type Site = Required<Omit<SiteFacts, 'reference' | 'barometer' | 'vorticity'>> &
  Pick<SiteFacts, 'reference'> & {
    readonly airPressureAt: Barometer;
    /** If it is to be fitted, it is taken as 0 until a segment fixes it. */
    readonly vorticity: number;
    readonly fitVorticity: boolean;
  };

const DEFAULTS = {
  sensorHeight: 0,
  unit: 'Pa',
  barometer: STANDARD_ATMOSPHERE,
  density: 1025,
  gravity: 9.81,
  vorticity: 0,
  current: 0,
  seaStateSpan: 1800,
  seaStateEvery: 300,
  reorderWait: 2,
  silenceAfter: 10,
} as const satisfies SiteFacts;

/** Lays each set of facts over the one before, and all over the defaults. */
export function siteFrom(...layers: readonly (SiteFacts | undefined)[]): Site {
  const stated = layers.flatMap((layer) => Object.entries(layer ?? {})).filter(([, value]) => value !== undefined);
  const { barometer, vorticity, ...facts } = { ...DEFAULTS, ...Object.fromEntries(stated) };
  const fitVorticity = typeof vorticity !== 'number';
  return { ...facts, vorticity: fitVorticity ? 0 : vorticity, fitVorticity, airPressureAt: () => barometer };
}
