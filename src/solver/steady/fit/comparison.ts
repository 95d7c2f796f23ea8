import { columnsOf, dot } from '../../numerics/arrays.ts';
import { memoiseBySize } from '../../numerics/memoise.ts';
import { fillHarmonics } from '../../numerics/series.ts';
import { timeScale } from '../../water.ts';
import type { Linearisation } from '../model/equations.ts';
import type { Observations } from './observations.ts';

/** The height, the level and the vorticity. */
const MOST_STEPS = 3;
/** By harmonic: its cosine, its sine, its amplitude in metres, and the change in that along each step. */
const harmonicTablesOf = memoiseBySize((count) => columnsOf(count, 3 + MOST_STEPS));

/** Where a wave stands against the samples. */
export interface Placement {
  /** The crest's position on the samples' axis. */
  readonly crest: number;
  readonly depth: number;
}

/** The samples beside a wave's pressure, in metres of head. */
export interface Comparison {
  /** Measured less modelled. */
  readonly difference: Float64Array;
  /** The model's derivatives along each of the steps that were given. */
  readonly byStep: readonly Float64Array[];
  /** Its first and second derivatives by the crest's position. */
  readonly byShift: Float64Array;
  readonly byShiftTwice: Float64Array;
  /** Radians for each unit of the axis. */
  readonly phaseRate: number;
}

/** Compares the samples with the wave as `correction` will leave it. */
export function compare(
  { kind, axis, position, anomaly, level, water }: Observations,
  equations: Linearisation,
  { crest, depth }: Placement,
  correction: Float64Array,
  steps: readonly Float64Array[],
): Comparison {
  const { harmonics } = equations.pressure;
  const [rate, unit] =
    axis === 'time' ? [equations.frequency, timeScale(depth, water.gravity)] : [equations.surface.wavenumber, depth];
  const phaseRate = (rate.value + rate.changeAlong(correction)) / unit;
  const phaseRateByStep = steps.map((step) => rate.changeAlong(step) / unit);

  const [cosines, sines, amplitude, ...amplitudeByStep] = harmonicTablesOf(harmonics.length);
  for (let n = 0; n < harmonics.length; n++) {
    amplitude[n] = depth * (harmonics[n].value + harmonics[n].changeAlong(correction));
    for (let s = 0; s < steps.length; s++) amplitudeByStep[s][n] = depth * harmonics[n].changeAlong(steps[s]);
  }

  const [difference, byShift, byShiftTwice, ...byStep] = columnsOf(position.length, 3 + steps.length);
  const stillAnomaly = depth - water.sensorHeight - level;

  for (let i = 0; i < position.length; i++) {
    const distance = position[i] - crest;
    // Beyond its box, a solitary wave leaves the water as it is at the box's end.
    const outside = kind === 'solitary' && Math.abs(phaseRate * distance) > Math.PI;
    fillHarmonics(outside ? Math.PI : phaseRate * distance, cosines, sines);

    let head = 0;
    let byPhase = 0;
    let byPhaseTwice = 0;
    for (let n = 0; n < amplitude.length; n++) {
      head += amplitude[n] * cosines[n];
      byPhase -= n * amplitude[n] * sines[n];
      byPhaseTwice -= n * n * amplitude[n] * cosines[n];
    }
    difference[i] = anomaly[i] - stillAnomaly - head;
    byShift[i] = -byPhase * phaseRate;
    byShiftTwice[i] = byPhaseTwice * phaseRate ** 2;
    for (let s = 0; s < steps.length; s++) {
      byStep[s][i] = dot(amplitudeByStep[s], cosines) + byPhase * phaseRateByStep[s] * distance;
    }
  }
  return { difference, byStep, byShift, byShiftTwice, phaseRate };
}
