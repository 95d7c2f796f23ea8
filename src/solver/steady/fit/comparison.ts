import { dot } from '../../numerics/arrays.ts';
import { fillHarmonics } from '../../numerics/series.ts';
import { timeScale } from '../../water.ts';
import type { SteadyEquations } from '../model/equations.ts';
import type { Observations } from './observations.ts';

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
  equations: SteadyEquations,
  { crest, depth }: Placement,
  correction: Float64Array,
  steps: readonly Float64Array[],
): Comparison {
  const { harmonics } = equations.pressure;
  const [rate, unit] =
    axis === 'time' ? [equations.frequency, timeScale(depth, water.gravity)] : [equations.surface.wavenumber, depth];
  const phaseRate = (rate.value + rate.changeAlong(correction)) / unit;
  const phaseRateByStep = steps.map((step) => rate.changeAlong(step) / unit);

  const table = (): Float64Array => new Float64Array(harmonics.length);
  const amplitude = table().map((_, n) => depth * (harmonics[n].value + harmonics[n].changeAlong(correction)));
  const amplitudeByStep = steps.map((step) => table().map((_, n) => depth * harmonics[n].changeAlong(step)));
  const slope = amplitude.map((value, n) => -n * value);
  const curvature = slope.map((value, n) => n * value);
  const [cosines, sines] = [table(), table()];

  const column = (): Float64Array => new Float64Array(position.length);
  const [difference, byShift, byShiftTwice] = [column(), column(), column()];
  const byStep = steps.map(column);
  const stillAnomaly = depth - water.sensorHeight - level;

  for (let i = 0; i < position.length; i++) {
    const distance = position[i] - crest;
    // Beyond its box, a solitary wave leaves the water as it is at the box's end.
    const outside = kind === 'solitary' && Math.abs(phaseRate * distance) > Math.PI;
    fillHarmonics(outside ? Math.PI : phaseRate * distance, cosines, sines);

    const byPhase = dot(slope, sines);
    difference[i] = anomaly[i] - stillAnomaly - dot(amplitude, cosines);
    byShift[i] = -byPhase * phaseRate;
    byShiftTwice[i] = dot(curvature, cosines) * phaseRate ** 2;
    for (let s = 0; s < steps.length; s++) {
      byStep[s][i] = dot(amplitudeByStep[s], cosines) + byPhase * phaseRateByStep[s] * distance;
    }
  }
  return { difference, byStep, byShift, byShiftTwice, phaseRate };
}
