import { clamp, firstAtLeast } from '../numerics/arrays.ts';
import type { Surface } from './surface.ts';

/** Truncating the series leaves ripples in a flat trough. A rise under this share of the height is one. */
const RIPPLE_SHARE = 2e-3;

/** One wavelength of a surface from trough to trough, in metres, with the crest at x = 0. */
export interface Profile {
  readonly x: Float64Array;
  readonly eta: Float64Array;
  /** dη/dx */
  readonly slope: Float64Array;
}

export function profileOf(surface: Surface, depth: number): Profile {
  const half = surface.grid.nodes - 1;
  const [x, eta, slope] = [0, 1, 2].map(() => new Float64Array(2 * half + 1));
  for (let j = 0; j <= half; j++) {
    for (const side of [-1, 1]) {
      x[half + side * j] = side * surface.x[j].value * depth;
      eta[half + side * j] = surface.eta[j].value * depth;
      slope[half + side * j] = (side * surface.sinSlope[j].value) / surface.cosSlope[j].value;
    }
  }
  return { x, eta, slope };
}

export function overhangs(surface: Surface): boolean {
  return surface.cosSlope.some((cosine) => cosine.value < 0);
}

/** Whether η falls all the way from crest to trough. The equations also admit two crests to a wavelength. */
export function hasOneCrest(surface: Surface): boolean {
  const height = surface.height.value;
  let lowest = Infinity;
  for (const { value } of surface.eta) {
    if (value > lowest + RIPPLE_SHARE * height) return false;
    lowest = Math.min(lowest, value);
  }
  return height > 0;
}

/** η at x by cubic Hermite interpolation, level beyond the ends. The profile must not overhang. */
export function elevationAt({ x, eta, slope }: Profile, position: number): number {
  const right = clamp(firstAtLeast(x, position), 1, x.length - 1);
  const left = right - 1;
  const width = x[right] - x[left];
  const s = clamp((position - x[left]) / width, 0, 1);
  const rise = eta[right] - eta[left];
  const bend = (1 - s) * (width * slope[left] - rise) - s * (width * slope[right] - rise);
  return eta[left] + s * rise + s * (1 - s) * bend;
}
