import { nearestWavenumber } from '../dispersion.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';

/** Miche's limit has kH = 0.88 tanh kd. Battjes and Janssen scale its kd, so that long waves end at H = 0.8 d. */
const LIMIT = { steepness: 0.88, depthShare: 0.8 };
/** Irregular waves begin to spill before they reach the highest steady wave. */
const NEAR_LIMIT = 0.8;

/** Whether a wave is nearly as high as its period and the depth allow. Lengths are metres, and the period is seconds. */
export function isNearBreaking(height: number, period: number, depth: number, water: Water): boolean {
  const k = nearestWavenumber((2 * Math.PI * timeScale(depth, water.gravity)) / period, toUnitWater(water, depth));
  // A solitary wave has no wavenumber, nor has one that seems blocked by the current. The depth alone limits those.
  const limit = k ? (LIMIT.steepness / k) * Math.tanh((LIMIT.depthShare * k) / LIMIT.steepness) : LIMIT.depthShare;
  return height >= NEAR_LIMIT * limit * depth;
}
