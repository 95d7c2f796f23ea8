// A file that names no unit is taken to be in Pa. The period of its waves has no unit to get wrong, and so can test that.
import { deviation, least, mean, sum } from 'd3-array';
import type { OpenFile } from '../ingest/files/open-file.ts';
import type { Recording } from '../ingest/files/recording.ts';
import { type Reference, withoutFillValues } from '../model/readings.ts';
import { MAX_DEPTH, type Site } from '../model/site.ts';
import { metresPer, type Unit } from '../model/units.ts';
import { linearGain, wavenumberAt } from '../solver/dispersion.ts';
import { timeScale } from '../solver/water.ts';

/** In metres of head. Between these, readings in Pa are too large or too small to be in any other unit. */
const SURELY_PASCALS = { least: 2, greatest: 30 };
/** In Pa. The weather is of no account here. */
const STANDARD_AIR = 101_325;
/** In metres: less water than any flume has. */
const THINNEST_WATER = 0.03;
/** In metres. Less than this is worth a note, even where the waves cannot tell. */
const NOTABLY_SHALLOW = 0.5;
/** The waves are measured over a stretch of this many seconds, and of no more than this many readings. */
const STRETCH = { least: 100, greatest: 600, readings: 20_000 };
/** In ms. A longer step is a gap, or too slow for waves. */
const LONGEST_STEP = 2500;
/** A stretch is under water if it reaches this share of the file's mean. */
const WET_SHARE = 0.9;
/** In seconds. A running mean over this time takes out the tide. */
const TIDE_FILTER = 40;
/** Waves correlate with themselves one reading later, and noise does not. */
const LEAST_CORRELATION = 0.5;
/** A flume is sampled at least this fast, in Hz, or has waves shorter than this, in s. Either may have long waves in little water. */
const FLUME = { rate: 20, period: 2.5 };
/** A period in units of √(d/g): that of most seas, and the greatest outside the inner surf zone. */
const RELATIVE_PERIOD = { usual: 9, greatest: 25 };
/** Hm0 cannot pass these shares of the depth and of the wavelength, with room for a rough measure of the period. */
const HIGHEST = { ofDepth: 0.9, ofLength: 0.15 };
/** In Pa. */
const FAINT_WAVES = 1000;
/**
 * Long waves in shallow water have sharp crests or steep fronts, and so more skewness and asymmetry than this. A
 * regular wave has a kurtosis of 1.5, and a sea one of 3.
 */
const OPEN_SEA = { mostSkewness: 0.5, leastKurtosis: 2.2 };
/** Of the units that fit, the likely one gives the most usual period. One that is seldom met counts as twice as far from it. */
const OTHER_UNITS: readonly Unit[] = ['mbar', 'dbar', 'kPa', 'psi', 'bar', 'MPa', 'ubar', 'mm', 'cm', 'm'];
const COMMON_UNITS: readonly Unit[] = ['mbar', 'dbar', 'kPa'];
const RARITY = Math.log(2);

/** In the file's own numbers, and in seconds. */
interface Waves {
  readonly level: number;
  readonly deviation: number;
  readonly period: number;
  readonly rate: number;
  /** Whether they are irregular, and rise and fall alike. */
  readonly isOpenSea: boolean;
}

interface Reading {
  readonly unit: Unit;
  readonly reference: Reference;
  readonly depth: number;
  readonly relativePeriod: number;
  readonly isTooHigh: boolean;
}

export interface UnitCheck {
  /** Why the user must give the unit. */
  readonly doubt?: string;
  readonly notes: readonly string[];
}

export async function checkAssumedUnit(recording: Recording, site: Site): Promise<UnitCheck> {
  const notes: string[] = [];
  for (const file of recording.files.filter(({ unit }) => !unit)) {
    const head = file.survey.mean / (site.density * site.gravity);
    if (!(head > 0) || (head > SURELY_PASCALS.least && head < SURELY_PASCALS.greatest)) continue;
    const waves = await wavesIn(file);
    const doubt = waves && doubtOf(file, waves, site);
    if (doubt) return { doubt, notes: [] };
    if (head < NOTABLY_SHALLOW && notes.length === 0) {
      notes.push(
        `${file.path} names no unit, and in Pa it has ${metres(head)} of water over it; if that is wrong, give --unit`,
      );
    }
  }
  return { notes };
}

function metres(length: number): string {
  return `${Number(length.toPrecision(3))} m`;
}

function fits({ depth, relativePeriod, isTooHigh }: Reading): boolean {
  return depth > 0 && depth < MAX_DEPTH && relativePeriod <= RELATIVE_PERIOD.greatest && !isTooHigh;
}

function oddness({ unit, relativePeriod }: Reading): number {
  return Math.abs(Math.log(relativePeriod / RELATIVE_PERIOD.usual)) + (COMMON_UNITS.includes(unit) ? 0 : RARITY);
}

function doubtOf(file: OpenFile, waves: Waves, site: Site): string | undefined {
  const stated = file.reference ?? site.reference;
  const assumed = readingIn('Pa', stated ?? 'gauge', waves, site);
  const isWet = assumed.depth - site.sensorHeight > (site.dryBelow ?? THINNEST_WATER);
  const isFlume = (waves.rate >= FLUME.rate || waves.period < FLUME.period) && isWet && !assumed.isTooHigh;
  // In deep water, the least ripple in a sensor's output would need an impossible wave.
  const isFaint = assumed.isTooHigh && assumed.depth > SURELY_PASCALS.least && waves.deviation < FAINT_WAVES;
  if (fits(assumed) || isFlume || isFaint) return undefined;

  // Surf in Pa has the proportions of a storm in mm, and only its shape tells them apart.
  const units = OTHER_UNITS.filter((unit) => unit !== 'mm' || waves.isOpenSea);
  const references: readonly Reference[] = stated ? [stated] : ['gauge', 'absolute'];
  const others = units.flatMap((unit) => references.map((one) => readingIn(unit, one, waves, site))).filter(fits);
  const likely = least(others, oddness);
  if (!likely) return undefined;

  const rest = units.filter((unit) => unit !== likely.unit && others.some((other) => other.unit === unit));
  const water = assumed.depth > 0 ? `${metres(assumed.depth)} of water` : 'no water';
  return (
    `${file.path} names no unit. In Pa it has ${water}, which does not fit its waves of ${waves.period.toPrecision(2)} s. ` +
    `The likely unit is ${likely.unit}, for ${metres(likely.depth)} as ${likely.reference} pressure` +
    `${rest.length > 0 ? `, though ${rest.join(' or ')} would fit too` : ''}. ` +
    `Give --unit ${likely.unit}, or --unit Pa if that is right.`
  );
}

function readingIn(unit: Unit, reference: Reference, waves: Waves, site: Site): Reading {
  const weight = site.density * site.gravity;
  const scale = metresPer(unit, weight);
  const depth = waves.level * scale - (reference === 'absolute' ? STANDARD_AIR / weight : 0) + site.sensorHeight;
  const relativePeriod = waves.period / timeScale(depth, site.gravity);
  const water = { sensorHeight: site.sensorHeight / depth, vorticity: 0, current: 0 };
  const wavenumber = wavenumberAt((2 * Math.PI) / relativePeriod, water) ?? Number.NaN;
  const height = (4 * waves.deviation * scale * linearGain(wavenumber, water)) / depth;
  const isTooHigh = !(height < Math.min(HIGHEST.ofDepth, (HIGHEST.ofLength * 2 * Math.PI) / wavenumber));
  return { unit, reference, depth, relativePeriod, isTooHigh };
}

/** Those of the first long stretch of even readings under water. Undefined if it has none, or only noise. */
async function wavesIn({ read, survey }: OpenFile): Promise<Waves | undefined> {
  const believed = withoutFillValues();
  let stretch = { start: 0, last: Number.NaN, values: [] as number[] };
  const finished = (): Waves | undefined => {
    const { start, last, values } = stretch;
    const isUsable = last - start >= 1000 * STRETCH.least && (mean(values) ?? 0) >= WET_SHARE * survey.mean;
    return isUsable ? measure(values, (1000 * (values.length - 1)) / (last - start)) : undefined;
  };

  for await (const { time, value } of read()) {
    for (const [i, at] of time.entries()) {
      const known = believed(value[i]);
      if (Number.isNaN(known)) continue;
      const isFull = at - stretch.start > 1000 * STRETCH.greatest || stretch.values.length === STRETCH.readings;
      if (isFull || !(Math.abs(at - stretch.last) <= LONGEST_STEP)) {
        const waves = finished();
        if (waves) return waves;
        stretch = { start: at, last: at, values: [] };
      }
      stretch.last = at;
      stretch.values.push(known);
    }
  }
  return finished();
}

function measure(values: readonly number[], rate: number): Waves | undefined {
  const reach = Math.round((TIDE_FILTER * rate) / 2);
  const sums = [0];
  for (const value of values) sums.push(sums[sums.length - 1] + value);
  const waves = values
    .slice(reach, -reach)
    .map((value, i) => value - (sums[i + 2 * reach + 1] - sums[i]) / (2 * reach + 1));
  const variance = sum(waves, (value) => value ** 2);
  const correlation = (lag: number): number => sum(waves, (value, i) => value * (waves[i + lag] ?? 0)) / variance;
  if (!(correlation(1) > LEAST_CORRELATION)) return undefined;

  // The correlation first falls to zero after a quarter of the period.
  let lag = 1;
  while (lag < reach && correlation(lag + 1) > 0) lag++;
  if (lag === reach) return undefined;
  const quarter = lag + correlation(lag) / (correlation(lag) - correlation(lag + 1));
  const slopes = waves.slice(1).map((value, i) => value - waves[i]);
  return {
    level: mean(values) ?? 0,
    deviation: deviation(waves) ?? 0,
    period: (4 * quarter) / rate,
    rate,
    isOpenSea:
      Math.hypot(moment(waves, 3), moment(slopes, 3)) < OPEN_SEA.mostSkewness &&
      moment(waves, 4) > OPEN_SEA.leastKurtosis,
  };
}

/** Of values whose mean is zero, in units of their deviation. */
function moment(values: readonly number[], order: number): number {
  return (mean(values, (value) => value ** order) ?? 0) / (deviation(values) ?? 1) ** order;
}
