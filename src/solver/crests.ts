import { vertexOf } from './numerics/parabola.ts';

/** A crest of an evenly sampled surface, with the trough before it. Lengths are above the mean level. */
export interface Crest {
  /** Its place between the samples, and the last sample before it that is not above the mean level. */
  readonly at: number;
  readonly rise: number;
  readonly crest: number;
  readonly trough: number;
}

/** Every summit above the mean level between two samples, in order. */
export function crestsBetween(eta: Float64Array, first: number, last: number): Crest[] {
  const crests: Crest[] = [];
  for (let top = Math.max(1, Math.ceil(first)); top <= Math.min(last, eta.length - 2); top++) {
    if (!(eta[top] > 0 && eta[top] >= eta[top - 1] && eta[top] > eta[top + 1])) continue;
    const rise = eta.subarray(0, top).findLastIndex((value) => value <= 0);
    const fall = eta.subarray(0, rise + 1).findLastIndex((value) => value > 0);
    const { at, value } = vertexOf([top - 1, top, top + 1], eta.subarray(top - 1));
    crests.push({ at, rise, crest: value, trough: Math.min(0, ...eta.subarray(fall + 1, rise + 1)) });
  }
  return crests;
}
