import { clamp, columnsOf, firstAtLeast } from '../../numerics/arrays.ts';
import { rootBetween } from '../../numerics/roots.ts';
import type { Surface } from './surface.ts';

/** Truncating the series leaves ripples in a flat trough. A rise under this share of the height is one. */
const RIPPLE_SHARE = 2e-3;

/** One wavelength of a surface from trough to trough, in metres, with the crest at x = 0. */
export interface Profile {
  readonly x: Float64Array;
  readonly eta: Float64Array;
  /** θ, the slope angle. */
  readonly angle: Float64Array;
}

export function profileOf(surface: Surface, depth: number): Profile {
  const half = surface.grid.nodes - 1;
  const [x, eta, angle] = columnsOf(2 * half + 1, 3);
  for (let j = 0; j <= half; j++) {
    const slope = Math.atan2(surface.sinSlope[j].value, surface.cosSlope[j].value);
    for (let side = -1; side <= 1; side += 2) {
      x[half + side * j] = side * surface.x[j].value * depth;
      eta[half + side * j] = surface.eta[j].value * depth;
      angle[half + side * j] = side * slope;
    }
  }
  return { x, eta, angle };
}

export function overhangs(surface: Surface): boolean {
  return surface.cosSlope.some((cosine) => cosine.value < 0);
}

/**
 * Whether η falls all the way from crest to trough, above the bed, and the surface does not cross
 * itself. The equations also admit two crests to a wavelength.
 */
export function isTrueWave({ eta, x, height, crestSpeed }: Surface): boolean {
  let lowest = Infinity;
  for (const { value } of eta) {
    if (value > lowest + RIPPLE_SHARE * height.value) return false;
    lowest = Math.min(lowest, value);
  }
  const halfLength = x[x.length - 1].value;
  const inItsHalf = x.slice(1, -1).every(({ value }) => value > 0 && value < halfLength);
  return height.value > 0 && crestSpeed.value > 0 && lowest > -1 && inItsHalf;
}

/** η at x by cubic Hermite interpolation, level beyond the ends. The profile must not overhang. */
export function elevationAt({ x, eta, angle }: Profile, position: number): number {
  const right = clamp(firstAtLeast(x, position), 1, x.length - 1);
  const left = right - 1;
  const width = x[right] - x[left];
  const s = clamp((position - x[left]) / width, 0, 1);
  return hermite(eta[left], eta[right], width * Math.tan(angle[left]), width * Math.tan(angle[right]), s);
}

/** The cubic with these values and derivatives at s = 0 and s = 1. */
function hermite(from: number, to: number, fromRate: number, toRate: number, s: number): number {
  const rise = to - from;
  return from + s * rise + s * (1 - s) * ((1 - s) * (fromRate - rise) - s * (toRate - rise));
}

/** A point this share of the height outside the surface still counts as on it, since the curve between nodes is interpolated. */
const SURFACE_SLACK = 1e-5;

/** Whether a point lies on or under the surface, which may overhang. x is within half a wavelength of the crest. */
export function holdsPoint({ x, eta, angle }: Profile, pointX: number, pointY: number): boolean {
  const crest = x.length >> 1;
  const slack = SURFACE_SLACK * (eta[crest] - eta[0]);
  const level = pointY - slack;
  if (level > eta[crest]) return false;
  if (level <= eta[0]) return true;

  // η falls all the way from crest to trough, so the water at this level reaches out to one x.
  const right = eta.findIndex((value, i) => i > crest && value < level);
  const left = right - 1;
  const chord = Math.hypot(x[right] - x[left], eta[right] - eta[left]);
  const along = (values: Float64Array, component: (angle: number) => number, s: number): number =>
    hermite(values[left], values[right], chord * component(angle[left]), chord * component(angle[right]), s);
  const crossing = rootBetween((s) => along(eta, Math.sin, s) - level, 0, 1);
  return Math.abs(pointX) <= along(x, Math.cos, crossing) + 2 * slack;
}
