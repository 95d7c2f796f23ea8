import { columnsOf } from '../../numerics/arrays.ts';
import type { Dual } from '../../numerics/dual.ts';
import { memoiseBySize } from '../../numerics/memoise.ts';
import { timeScale } from '../../water.ts';
import type { Directions, Linearisation } from '../model/equations.ts';
import type { Observations } from './observations.ts';

/** What the steady equations leave free. */
export type Parameter = Exclude<keyof Directions, 'correction'>;

/** A figure as the correction will leave it, and its change for a unit of each parameter. */
type Linear<Value> = Record<Parameter | 'value', Value>;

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
  /** The model's derivatives along each parameter's direction. */
  readonly by: Readonly<Record<Parameter, Float64Array>>;
  /** Its first and second derivatives by the crest's position. */
  readonly byShift: Float64Array;
  readonly byShiftTwice: Float64Array;
  /** Radians for each unit of the axis. */
  readonly phaseRate: number;
}

/** Compares the samples with the wave as its correction will leave it. */
export function compare(
  observations: Observations,
  equations: Linearisation,
  { crest, depth }: Placement,
  directions: Directions,
): Comparison {
  const { kind, axis, position, anomaly, level, water } = observations;
  const rate =
    axis === 'time'
      ? along(equations.frequency, directions, 1 / timeScale(depth, water.gravity))
      : along(equations.surface.wavenumber, directions, 1 / depth);
  const amplitudes = amplitudesOf(equations.pressure.harmonics, directions, depth);
  const comparison = emptyComparison(position.length, rate.value);

  const stillAnomaly = depth - water.sensorHeight - level;
  for (let i = 0; i < position.length; i++) {
    const distance = position[i] - crest;
    // Beyond its box, a solitary wave leaves the water as it is at the box's end.
    const outside = kind === 'solitary' && Math.abs(rate.value * distance) > Math.PI;
    const head = setDerivatives(comparison, i, amplitudes, rate, distance, outside ? Math.PI : rate.value * distance);
    comparison.difference[i] = anomaly[i] - stillAnomaly - head;
  }
  return comparison;
}

function along(figure: Dual, directions: Directions, scale: number): Linear<number> {
  return {
    value: scale * (figure.value + figure.changeAlong(directions.correction)),
    height: scale * figure.changeAlong(directions.height),
    level: scale * figure.changeAlong(directions.level),
    extent: scale * figure.changeAlong(directions.extent),
    vorticity: scale * figure.changeAlong(directions.vorticity),
  };
}

const amplitudeTablesOf = memoiseBySize((count): Linear<Float64Array> => {
  const [value, height, level, extent, vorticity] = columnsOf(count, 5);
  return { value, height, level, extent, vorticity };
});

/** By harmonic, in metres. They are valid until the next call. */
function amplitudesOf(harmonics: readonly Dual[], directions: Directions, depth: number): Linear<Float64Array> {
  const tables = amplitudeTablesOf(harmonics.length);
  for (let n = 0; n < harmonics.length; n++) {
    const amplitude = along(harmonics[n], directions, depth);
    tables.value[n] = amplitude.value;
    tables.height[n] = amplitude.height;
    tables.level[n] = amplitude.level;
    tables.extent[n] = amplitude.extent;
    tables.vorticity[n] = amplitude.vorticity;
  }
  return tables;
}

function emptyComparison(count: number, phaseRate: number): Comparison {
  const columns = columnsOf(count, 7);
  const by = { height: columns[0], level: columns[1], extent: columns[2], vorticity: columns[3] };
  return { by, difference: columns[4], byShift: columns[5], byShiftTwice: columns[6], phaseRate };
}

/** Sums the harmonics at one sample, sets its derivatives, and gives its head. */
function setDerivatives(
  { by, byShift, byShiftTwice }: Comparison,
  i: number,
  { value, height, level, extent, vorticity }: Linear<Float64Array>,
  rate: Linear<number>,
  distance: number,
  phase: number,
): number {
  const turnCos = Math.cos(phase);
  const turnSin = Math.sin(phase);
  let head = 0;
  let byPhase = 0;
  let byPhaseTwice = 0;
  let byHeight = 0;
  let byLevel = 0;
  let byExtent = 0;
  let byVorticity = 0;
  for (let n = 0, cos = 1, sin = 0; n < value.length; n++) {
    head += value[n] * cos;
    byPhase -= n * value[n] * sin;
    byPhaseTwice -= n * n * value[n] * cos;
    byHeight += height[n] * cos;
    byLevel += level[n] * cos;
    byExtent += extent[n] * cos;
    byVorticity += vorticity[n] * cos;
    const nextCos = cos * turnCos - sin * turnSin;
    sin = sin * turnCos + cos * turnSin;
    cos = nextCos;
  }

  const byRate = byPhase * distance;
  by.height[i] = byHeight + byRate * rate.height;
  by.level[i] = byLevel + byRate * rate.level;
  by.extent[i] = byExtent + byRate * rate.extent;
  by.vorticity[i] = byVorticity + byRate * rate.vorticity;
  byShift[i] = -byPhase * rate.value;
  byShiftTwice[i] = byPhaseTwice * rate.value ** 2;
  return head;
}
