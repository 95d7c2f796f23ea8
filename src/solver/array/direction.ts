import { wavenumberAt } from '../dispersion.ts';
import { mean } from '../numerics/arrays.ts';
import { leastSquares } from '../numerics/linear-system.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';
import { areAcross, SPACING } from './layout.ts';
import { type Passage, passageBetween, piecesOf } from './pair.ts';

const LEAST_COHERENCE = 0.6;
/** A current or a steep wave changes the celerity by less than this factor. More is a skew between clocks. */
const LIKELY_FACTOR = 1.3;

/** In wavelengths. So near, waves from all round are still coherent. */
const SURELY_COHERENT = 0.2;

const FAULTS = {
  tooFar: 'is too far away to resolve waves this short',
  tooNear: 'is too near to resolve waves this long',
  tooFew: 'has too few readings from the same time',
  otherTime: 'does not see the same waves: check its clock',
  incoherent: 'does not see the same waves: their spread is wide, or its clock is wrong',
  skewed: 'lags by more than any wave could: its clock is skewed',
};

export interface Neighbour {
  readonly sensor: string;
  /** Its place from the sensor's own, in metres east and north. */
  readonly east: number;
  readonly north: number;
  /** At the sensor's own times. NaN where it has none. */
  readonly heads: Float64Array;
}

export interface Baseline {
  readonly sensor: string;
  readonly distance: number;
  /** The seconds by which the waves reach it later. NaN if that is unknown. */
  readonly lag: number;
  readonly coherence: number;
}

/** What an array shows of the waves at the spectrum's peak. What is unknown is NaN. */
export interface WaveDirection {
  readonly baselines: readonly Baseline[];
  /** In m/s. With sensors in a line it is the speed along that. */
  readonly measuredCelerity: number;
  readonly modelCelerity: number;
  /** In metres, by linear theory. */
  readonly wavelength: number;
  /** In degrees: where the waves come from, clockwise from north, and their standard deviation about that. */
  readonly direction: number;
  readonly spread: number;
  /** In s/m, east and north, where the direction is known. */
  readonly slowness: readonly [number, number] | undefined;
  /** Whether the lags show that the clocks disagree. The baselines' are then not to be used. */
  readonly isClockWrong: boolean;
  /** What could not be resolved, and why. */
  readonly notes: readonly string[];
}

export interface SeaAtSensor {
  readonly heads: Float64Array;
  /** In seconds. */
  readonly interval: number;
  readonly peakPeriod: number;
  readonly depth: number;
}

type Resolved = Neighbour & Passage & { readonly distance: number };

export function waveDirection(sea: SeaAtSensor, neighbours: readonly Neighbour[], water: Water): WaveDirection {
  const { heads, interval, peakPeriod, depth } = sea;
  const celerityAt = (frequency: number): number => {
    const angular = 2 * Math.PI * frequency;
    return (
      (angular * depth) /
      (wavenumberAt(angular * timeScale(depth, water.gravity), toUnitWater(water, depth)) ?? Number.NaN)
    );
  };
  const wavelength = celerityAt(1 / peakPeriod) * peakPeriod;
  const own = piecesOf(heads, interval, peakPeriod);

  const notes: string[] = [];
  const resolved: Resolved[] = [];
  let isClockWrong = false;
  const baselines = neighbours.map((neighbour) => {
    const { sensor } = neighbour;
    const distance = Math.hypot(neighbour.east, neighbour.north);
    const passage = passageBetween(own, piecesOf(neighbour.heads, interval, peakPeriod), peakPeriod);
    const fault = faultOf(passage, distance / wavelength, distance / celerityAt(passage?.frequency ?? 1 / peakPeriod));
    isClockWrong ||= fault === FAULTS.skewed || fault === FAULTS.otherTime;
    // A line has many sensors that are too far. The nearest of them is named, if there are too few others.
    const isNeeded = fault !== FAULTS.tooFar || (resolved.length < 2 && !notes.some((note) => note.endsWith(fault)));
    if (fault && isNeeded) notes.push(`${sensor} ${fault}`);
    if (!fault && passage) resolved.push({ ...neighbour, ...passage, distance });
    return {
      sensor,
      distance,
      lag: passage && !fault ? passage.lag : Number.NaN,
      coherence: passage?.coherence ?? Number.NaN,
    };
  });

  const frequency = mean(resolved.map((pair) => pair.frequency)) || 1 / peakPeriod;
  const modelCelerity = celerityAt(frequency);
  const unknown = {
    baselines,
    modelCelerity,
    wavelength,
    notes,
    isClockWrong,
    measuredCelerity: Number.NaN,
    direction: Number.NaN,
    spread: Number.NaN,
    slowness: undefined,
  };
  if (resolved.length === 0 || isClockWrong) return unknown;
  if (!resolved.some((a) => resolved.some((b) => areAcross(a, b)))) {
    notes.push('the sensors lie in a line, so the celerity is along that');
    return { ...unknown, measuredCelerity: celerityAlong(resolved) };
  }

  const way = inPlane(resolved, (2 * Math.PI * frequency) / modelCelerity);
  const factor = way.measuredCelerity / modelCelerity;
  if (factor < LIKELY_FACTOR && factor > 1 / LIKELY_FACTOR) return { ...unknown, ...way };
  notes.push("the lags fit no wave of this depth: check the sensors' clocks and positions");
  return { ...unknown, isClockWrong: true };
}

/** `longestLag` is that of a wave that runs straight from one to the other. */
function faultOf(passage: Passage | undefined, wavelengths: number, longestLag: number): string | undefined {
  if (wavelengths > SPACING.greatest) return FAULTS.tooFar;
  if (wavelengths < SPACING.least) return FAULTS.tooNear;
  if (!passage) return FAULTS.tooFew;
  if (passage.coherence < LEAST_COHERENCE) return wavelengths < SURELY_COHERENT ? FAULTS.otherTime : FAULTS.incoherent;
  const isTooSlow = Math.abs(passage.lag) > LIKELY_FACTOR * longestLag;
  return isTooSlow ? FAULTS.skewed : undefined;
}

function celerityAlong(pairs: readonly Resolved[]): number {
  return (
    mean(pairs.map(({ distance }) => distance ** 2)) / mean(pairs.map(({ distance, lag }) => distance * Math.abs(lag)))
  );
}

/** Fits a plane wave to the lags. Waves that spread lose coherence across their way, as exp(−(kyσ)²/2). */
function inPlane(
  pairs: readonly Resolved[],
  wavenumber: number,
): Pick<WaveDirection, 'measuredCelerity' | 'direction' | 'spread' | 'slowness'> {
  const column = (of: (pair: Resolved) => number): Float64Array => Float64Array.from(pairs, of);
  const [east, north] =
    leastSquares(
      [column((pair) => pair.east), column((pair) => pair.north)],
      column(({ lag }) => lag),
    )?.factors ?? [];
  const size = Math.hypot(east, north);

  const across = column((pair) => ((wavenumber * (pair.east * north - pair.north * east)) / size) ** 2);
  const losses = column(({ coherence }) => -2 * Math.log(coherence));
  const variance = Math.max(0, leastSquares([across], losses)?.factors[0] ?? Number.NaN);
  const degrees = (radians: number): number => (180 * radians) / Math.PI;
  return {
    // Spread waves cross the array faster than each of them travels.
    measuredCelerity: Math.exp(-variance / 2) / size,
    direction: (degrees(Math.atan2(east, north)) + 180) % 360,
    spread: degrees(Math.sqrt(variance)),
    slowness: [east, north],
  };
}
