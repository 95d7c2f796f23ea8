import { groupVelocity, linearCelerity, linearGain, wavenumberAt } from '../dispersion.ts';
import { smoothRamp } from '../numerics/arrays.ts';
import { filter, type PaddedSeries } from '../numerics/filter.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';

/**
 * The gain G is rolled off as G/(1 + (G/ROLL_OFF_GAIN)⁴), which peaks at 10 and then falls to zero.
 * Beyond that, the head holds more noise and bound harmonics than free waves.
 */
const ROLL_OFF_GAIN = 17.5;
/**
 * Against a current the gain also fades as the group velocity falls from this share of the celerity,
 * since an abrupt end at the blocking frequency would ring. In still water it is never under a half.
 */
const NEARLY_BLOCKED = 0.45;

/** A window of pressure head, less the long-term level, in water of this long-term depth. */
export interface HeadWindow extends PaddedSeries {
  readonly depth: number;
  /** Surface values wanted for each sample: a power of two. */
  readonly upsampling: number;
}

/** Gives η between a window's margins. */
export type SurfaceMethod = (window: HeadWindow, water: Water) => Float64Array;

/** Takes the head for the surface. */
export const hydrostaticSurface: SurfaceMethod = (window) => filter(window, () => () => 1, window.upsampling);

/** Undoes the decay with depth of linear waves, on the water's current and shear. */
export const linearSurface: SurfaceMethod = (window, water) =>
  filter(window, (level) => cappedGains(window.depth + level, water), window.upsampling);

function cappedGains(depth: number, water: Water): (frequency: number) => number {
  const unitWater = toUnitWater(water, depth);
  const time = timeScale(depth, water.gravity);
  return (frequency) => {
    const wavenumber = wavenumberAt(frequency * time, unitWater);
    if (wavenumber === undefined) return 0;
    const gain = linearGain(wavenumber, unitWater);
    const passing = smoothRamp(
      groupVelocity(wavenumber, unitWater) / linearCelerity(wavenumber, unitWater) / NEARLY_BLOCKED,
    );
    return Number.isFinite(gain) ? (passing * gain) / (1 + (gain / ROLL_OFF_GAIN) ** 4) : 0;
  };
}
