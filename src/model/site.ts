import { DateTime } from 'luxon';
import * as z from 'zod';
import { type Readings, referenceSchema, roundTime, sensorIdSchema, unitSchema } from './readings.ts';
import { asPressureUnit, pascalsPer, type Unit } from './units.ts';

const STANDARD_ATMOSPHERE = 101_325;
/** From a high mountain lake to beyond the highest on record, in Pa. */
const AIR_PRESSURE_RANGE = { least: 50_000, greatest: 110_000 };
/** Beyond any tidal race, in m/s. */
export const MAX_CURRENT = 10;
/** The deepest sea, in metres. */
export const MAX_DEPTH = 11_000;
/** In metres. Under more sand than this, only the tide is left. */
const MAX_BURIAL = 20;
/** The air alone presses harder than this at any coast, so a lower reading can only be gauge. In Pa. */
export const SURELY_GAUGE_BELOW = 85_000;

/** The bounds catch a value in the wrong unit, such as a density in g/cm³. */
function between(least: number, greatest: number, unit: string): z.ZodNumber {
  const error = `expected a number from ${least} to ${greatest}, in ${unit}`;
  return z.number({ error }).min(least, { error }).max(greatest, { error });
}

const DATE_EXPECTED = 'expected a date such as 2026-01-05 or 2026-01-05T12:00Z';

/** Gives milliseconds since 1970. */
export const dateSchema = z.string({ error: DATE_EXPECTED }).transform((text, context) => {
  const date = DateTime.fromISO(text.replace(' ', 'T'), { zone: 'UTC' });
  // Luxon would take a time of day alone for today's.
  if (!date.isValid || !/^\d{4}-/.test(text)) context.addIssue(DATE_EXPECTED);
  return date.toMillis();
});

/** A fixed value, or where to find one that varies: another sensor's readings, or a file. */
function valueOrSource(least: number, greatest: number, unit: string) {
  const sources = [z.strictObject({ sensor: sensorIdSchema }), z.strictObject({ file: z.string().min(1) })] as const;
  return z.union([between(least, greatest, unit), ...sources], {
    error: `expected a number from ${least} to ${greatest} in ${unit}, { sensor: ID } or { file: PATH }`,
  });
}

/** What a swap or a redeployment changes. */
const mountingSchema = z
  .strictObject({
    sensorHeight: between(0, MAX_DEPTH, 'm'),
    burial: between(0, MAX_BURIAL, 'm'),
    elevation: between(-MAX_DEPTH, 9000, 'm'),
    gain: between(0.5, 2, 'true units for each unit read'),
    offset: between(-200_000, 200_000, 'Pa'),
    clockOffset: z.number({ error: 'expected a number of seconds' }),
  })
  .partial();

type Mounting = z.output<typeof mountingSchema>;

/** Add this to every schema that takes a sensor's mounting from a user. */
export function checkMounting({ sensorHeight, burial }: Mounting, context: z.RefinementCtx): void {
  if (!sensorHeight || !burial) return;
  context.addIssue({
    code: 'custom',
    path: ['burial'],
    message: 'a sensor is either above the bed or buried in it; give sensorHeight or burial, not both',
  });
}

/** What a user can say about a sensor and its water. */
export const siteFactsSchema = mountingSchema
  .extend({
    changes: z.array(mountingSchema.extend({ from: dateSchema }).superRefine(checkMounting)),
    unit: unitSchema,
    reference: referenceSchema,
    barometer: valueOrSource(AIR_PRESSURE_RANGE.least, AIR_PRESSURE_RANGE.greatest, 'Pa'),
    density: between(900, 1400, 'kg/m³'),
    gravity: between(9, 11, 'm/s²'),
    vorticity: z.union([between(-100, 100, '1/s'), z.literal('unknown')], {
      error: 'expected a number in 1/s, or unknown',
    }),
    current: valueOrSource(-MAX_CURRENT, MAX_CURRENT, 'm/s'),
    maxPressure: between(100, 2e8, 'Pa'),
    dryBelow: between(0, 10, 'm'),
    settleTime: between(0, 3600, 's'),
    muted: z.union([z.boolean(), dateSchema], { error: 'expected true, false, or the date until which it is muted' }),
    shoreNormal: between(0, 360, 'degrees clockwise from north'),
    preview: z.boolean({ error: 'expected true or false' }),
    seaStateSpan: between(10, 10_800, 's'),
    seaStateEvery: between(1, 10_800, 's'),
    reorderWait: between(0, 3600, 's'),
    silenceAfter: between(0.1, 86_400, 's'),
    unarmedAfter: z.union([z.number().positive(), z.literal(false)], {
      error: 'expected a number of seconds, or false',
    }),
  })
  .partial();

export type SiteFacts = z.output<typeof siteFactsSchema>;
export type Source = Exclude<SiteFacts['barometer'], number | undefined>;

/** A value at a time, or NaN where it is not known. */
export type Varying = (time: number) => number;

/** The reference has no default: a wrong guess would be 10 m of water. */
type Optional = 'reference' | 'elevation' | 'dryBelow' | 'shoreNormal';

export interface Site
  extends Required<Omit<SiteFacts, Optional | 'burial' | 'barometer' | 'vorticity' | 'current'>>,
    Pick<SiteFacts, Optional> {
  /** Above the bed. A burial is a negative height. */
  readonly sensorHeight: number;
  /** If it is to be fitted, it is taken as 0 until a segment fixes it. */
  readonly vorticity: number;
  readonly fitVorticity: boolean;
  /** The fixed current. `withCurrentAt` gives one that varies. */
  readonly current: number;
  /** What these two come from, if they vary. They know nothing until they are connected to it. */
  readonly sources: { readonly barometer?: Source; readonly current?: Source };
  readonly airPressureAt: Varying;
  readonly currentAt: Varying;
  /** Whether the air's pressure at a time is only held from an old value. */
  readonly isAirHeldAt?: (time: number) => boolean;
}

const DEFAULTS = {
  sensorHeight: 0,
  gain: 1,
  offset: 0,
  clockOffset: 0,
  changes: [],
  unit: 'Pa',
  barometer: STANDARD_ATMOSPHERE,
  density: 1025,
  gravity: 9.81,
  vorticity: 0,
  current: 0,
  maxPressure: Infinity,
  settleTime: 1200,
  muted: false,
  preview: true,
  seaStateSpan: 1800,
  seaStateEvery: 300,
  reorderWait: 2,
  silenceAfter: 10,
  unarmedAfter: 900,
} satisfies SiteFacts;

/** A height and a burial are one fact, so that a later word on either replaces an earlier word on the other. */
function withSignedHeight<Facts extends Mounting>({ burial, ...facts }: Facts): Omit<Facts, 'burial'> {
  return burial === undefined || facts.sensorHeight ? facts : { ...facts, sensorHeight: 0 - burial };
}

/** Lays each set of facts over the one before, and all over the defaults. */
export function siteFrom(...layers: readonly (SiteFacts | undefined)[]): Site {
  const stated = layers
    .flatMap((layer) => Object.entries(withSignedHeight(layer ?? {})))
    .filter(([, value]) => value !== undefined);
  const all: Required<Omit<SiteFacts, Optional | 'burial'>> = { ...DEFAULTS, ...Object.fromEntries(stated) };
  const { barometer, vorticity, current, changes, ...facts } = all;
  const fixed = (value: number | Source): number => (typeof value === 'number' ? value : Number.NaN);
  const sourceOf = (value: number | Source): Source | undefined => (typeof value === 'number' ? undefined : value);
  return {
    ...facts,
    changes: changes.map(withSignedHeight).sort((a, b) => a.from - b.from),
    vorticity: vorticity === 'unknown' ? 0 : vorticity,
    fitVorticity: vorticity === 'unknown',
    current: fixed(current) || 0,
    sources: { barometer: sourceOf(barometer), current: sourceOf(current) },
    airPressureAt: () => fixed(barometer),
    currentAt: () => fixed(current),
  };
}

/** Finds the site as it stands at a time of the sensor's own clock. It gives the same object until the next change. */
export function siteHistory(site: Site): (stamp: number) => Site {
  const eras = [{ from: -Infinity, site }];
  for (const { from, ...change } of site.changes)
    eras.push({ from, site: { ...eras[eras.length - 1].site, ...change } });
  if (eras.length === 1) return () => site;
  return (stamp) => eras.findLast(({ from }) => from <= stamp)?.site ?? site;
}

/** In ms: what is added to a stamp of the sensor's own clock. */
export function clockOffsetAt(site: Site, stamp: number): number {
  return 1000 * siteHistory(site)(stamp).clockOffset;
}

/** A stamp of some readings, as a true time. Those that were timed by their arrival are by this machine's clock already. */
export function trueTime(stamp: number, { stampedOnArrival, clockShift }: Readings, site: Site): number {
  return stampedOnArrival || clockShift ? stamp : roundTime(stamp + clockOffsetAt(site, stamp));
}

/** A height above the bed, as one on the sensor's datum. NaN if it has none. */
export function onDatum(aboveBed: number, { sensorHeight, elevation = Number.NaN }: Site): number {
  return aboveBed - sensorHeight + elevation;
}

export function isMuted({ muted }: Site, time: number): boolean {
  return typeof muted === 'number' ? time < muted : muted;
}

export function withCurrentAt(site: Site, time: number): Site {
  const current = site.currentAt(time) || 0;
  return current === site.current ? site : { ...site, current };
}

/** A barometer's reading in Pa, or NaN if no air has that pressure. */
export function airPressureFrom(value: number, unit: Unit): number {
  const pascals = value * pascalsPer(asPressureUnit(unit));
  return pascals >= AIR_PRESSURE_RANGE.least && pascals <= AIR_PRESSURE_RANGE.greatest ? pascals : Number.NaN;
}
