import { nearestWavenumber } from '../dispersion.ts';
import { highestWave } from '../highest-wave.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';

/** Irregular waves begin to spill before they reach the highest steady wave. */
const NEAR_HIGHEST = 0.85;
/** The slope of a front that is about to spill. That of the highest steady wave is 0.58, at its very crest. */
const SPILLING_SLOPE = 0.4;

/** Whether a surface that rises at this rate, in m/s, is a spilling front. It travels at the speed of long waves. */
export function isSpilling(rate: number, aboveBed: number, gravity: number): boolean {
  return rate > 0 && rate * rate >= SPILLING_SLOPE ** 2 * gravity * aboveBed;
}

/** Whether a wave is nearly as high as its period and the depth allow. Lengths are metres, and the period is seconds. */
export function isNearBreaking(height: number, period: number, depth: number, water: Water): boolean {
  const k = nearestWavenumber((2 * Math.PI * timeScale(depth, water.gravity)) / period, toUnitWater(water, depth));
  // A solitary wave has no wavenumber, nor has one that seems blocked by the current. The depth alone limits those.
  return height >= NEAR_HIGHEST * highestWave(k ? (2 * Math.PI) / k : Infinity) * depth;
}
