import { plus } from '../../numerics/arrays.ts';

/**
 * Where the nodes lie. A step in ξ lasts τ(1 − γ cos ξ)/√(1 + β sin²θ) of a surface particle's time:
 * γ gathers nodes at the crest, or at the trough if negative, and the paper's β where the slope is steep.
 */
export interface Spacing {
  readonly gathering: number;
  readonly stretch: number;
}

/** Gathered nodes resolve the crest with few modes, but the bed's series in x needs this many for each. */
export const GATHERED_BED_MODES = 2;

export const EVEN_SPACING: Spacing = { gathering: 0, stretch: 0 };

/**
 * A steady wave, in units where gravity and the depth are 1. Its unknowns are the speed at the crest μ,
 * the time scale τ, the crest's elevation a, the vorticity ω, and the sine series θ₁…θ_M of the slope angle.
 */
export interface Shape {
  readonly unknowns: Float64Array;
  readonly spacing: Spacing;
}

export const CREST_SPEED = 0;
export const TAU = 1;
export const CREST = 2;
export const VORTICITY = 3;
export const FIRST_MODE = 4;

/** Two, because either one alone can pass through zero. */
const TAIL_MODES = 2;

export function modeCount({ unknowns }: Shape): number {
  return unknowns.length - FIRST_MODE;
}

/** A copy with the modes cut off, or padded with zeros. */
export function withModes({ unknowns, spacing }: Shape, modes: number): Shape {
  const resized = new Float64Array(FIRST_MODE + modes);
  resized.set(unknowns.subarray(0, resized.length));
  return { unknowns: resized, spacing };
}

/** Σ|θ_n| of a shape's unknowns or of a step in them, which bounds the slope angle. */
export function slopeNorm(unknowns: Float64Array): number {
  let sum = 0;
  for (let i = FIRST_MODE; i < unknowns.length; i++) sum += Math.abs(unknowns[i]);
  return sum;
}

/** The largest coefficient at the end of the first `modes`, or beyond, as a share of the largest of all. */
export function tail(shape: Shape, modes = modeCount(shape)): number {
  const largestFrom = (first: number): number => {
    let largest = 0;
    for (let i = first; i < shape.unknowns.length; i++) largest = Math.max(largest, Math.abs(shape.unknowns[i]));
    return largest;
  };
  return largestFrom(FIRST_MODE + modes - TAIL_MODES) / largestFrom(FIRST_MODE);
}

export function moved({ unknowns, spacing }: Shape, step: Float64Array, factor = 1): Shape {
  return { unknowns: plus(unknowns, step, factor), spacing };
}

/** The same wave in the units of a depth that is greater by `rise`, with its level as the new zero. */
export function deepened({ unknowns, spacing }: Shape, rise: number): Shape {
  const root = Math.sqrt(1 + rise);
  const scaled = unknowns.slice();
  scaled[CREST_SPEED] /= root;
  scaled[TAU] /= root;
  scaled[CREST] = (scaled[CREST] - rise) / (1 + rise);
  scaled[VORTICITY] *= root;
  return { unknowns: scaled, spacing };
}
