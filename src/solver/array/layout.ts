// What the places of some sensors let them resolve.

/** In wavelengths. Beyond half of one a lag is ambiguous, and under the least a millisecond's skew would be a degree. */
export const SPACING = { least: 0.01, greatest: 0.45 };
/** Sensors lie in a line if the angle between every two baselines has a sine under this. */
const LEAST_SINE = 0.25;

/** In metres. */
export interface Place {
  readonly east: number;
  readonly north: number;
}

export function lengthOf({ east, north }: Place): number {
  return Math.hypot(east, north);
}

export function areAcross(a: Place, b: Place): boolean {
  return Math.abs(a.east * b.north - a.north * b.east) >= LEAST_SINE * lengthOf(a) * lengthOf(b);
}

/** Whether two of their baselines lie across each other, and are of a length to resolve waves this long. */
export function resolves(places: readonly Place[], wavelength: number): boolean {
  const baselines = places
    .flatMap((a, i) => places.slice(i + 1).map((b) => ({ east: b.east - a.east, north: b.north - a.north })))
    .filter((one) => lengthOf(one) >= SPACING.least * wavelength && lengthOf(one) <= SPACING.greatest * wavelength);
  return baselines.some((a) => baselines.some((b) => areAcross(a, b)));
}
