/**
 * The unknowns of a steady wave, in units where gravity and the depth are 1: the speed at the crest
 * μ, the Lagrangian period over 2π τ, the crest's elevation a, and then the sine coefficients
 * θ₁…θ_M of the slope angle.
 */
export type Shape = Float64Array;

export const CREST_SPEED = 0;
export const TAU = 1;
export const CREST = 2;
export const FIRST_MODE = 3;

/** The resolutions in use. Work grows as the cube, so each is about half as large again as the last. */
const RESOLUTIONS = [6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
export const MIN_MODES = RESOLUTIONS[0];

/** Two, because either one alone can pass through zero. */
const TAIL_MODES = 2;

export function modeCount(shape: Shape): number {
  return shape.length - FIRST_MODE;
}

/** A copy with the modes cut off, or padded with zeros. */
export function withModes(shape: Shape, modes: number): Shape {
  const resized = new Float64Array(FIRST_MODE + modes);
  resized.set(shape.subarray(0, resized.length));
  return resized;
}

/** A copy at the next resolution up, or undefined at the finest. */
export function refined(shape: Shape): Shape | undefined {
  const modes = RESOLUTIONS.find((candidate) => candidate > modeCount(shape));
  return modes === undefined ? undefined : withModes(shape, modes);
}

/** A copy at the coarsest resolution whose tail is within the tolerance. */
export function coarsened(shape: Shape, tolerance: number): Shape {
  const coarser = RESOLUTIONS.filter((modes) => modes < modeCount(shape));
  const enough = coarser.find((modes) => tail(shape, modes) <= tolerance);
  return withModes(shape, enough ?? modeCount(shape));
}

/** Σ|θ_n|, which bounds the slope angle. */
export function slopeNorm(shape: Shape): number {
  let sum = 0;
  for (let i = FIRST_MODE; i < shape.length; i++) sum += Math.abs(shape[i]);
  return sum;
}

/** The largest coefficient at the end of the first `modes`, or beyond, as a share of the largest of all. */
export function tail(shape: Shape, modes = modeCount(shape)): number {
  const largestFrom = (first: number): number => {
    let largest = 0;
    for (let i = first; i < shape.length; i++) largest = Math.max(largest, Math.abs(shape[i]));
    return largest;
  };
  return largestFrom(FIRST_MODE + modes - TAIL_MODES) / largestFrom(FIRST_MODE);
}

/** `shape + factor × step`. */
export function moved(shape: Shape, step: Float64Array, factor: number): Shape {
  return shape.map((value, i) => value + factor * step[i]);
}
