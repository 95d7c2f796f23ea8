import { timeScale, toUnitWater, type Water } from '../../water.ts';
import type { Branch, WaveKind } from '../model/equations.ts';

/** Pressure under one steady wave, and what is to be found from it besides the height and the crest's place. */
export interface Observations {
  readonly kind: WaveKind;
  readonly water: Water;
  /** Whether `position` is seconds at a fixed sensor, or metres at one instant. */
  readonly axis: 'time' | 'space';
  readonly position: Float64Array;
  /** The head over the sensor is `level + anomaly`, in metres. */
  readonly anomaly: Float64Array;
  readonly level: number;
  /** A periodic wave's period or wavelength, on the axis. For a solitary wave, its box in depths. */
  readonly extent: number;
  /**
   * `fitted`: the samples give the depth. `known`: the level does. `offset`: the level does, but this
   * wave rides on longer ones, so its own mean is left free.
   */
  readonly depth: 'fitted' | 'known' | 'offset';
  /** If so, the water's vorticity is only where the search starts. */
  readonly fitVorticity: boolean;
  /** Standard errors of a level and an extent that were measured beforehand. */
  readonly levelError?: number;
  readonly extentError?: number;
}

/** The branch on which the wave lies, if the water is this deep. */
export function branchFor({ kind, axis, extent, water }: Observations, depth: number): Branch {
  const unitWater = toUnitWater(water, depth);
  if (kind === 'solitary') return { kind, extent: { length: extent }, water: unitWater };
  if (axis === 'space') return { kind, extent: { length: extent / depth }, water: unitWater };
  return { kind, extent: { period: extent / timeScale(depth, water.gravity) }, water: unitWater };
}
