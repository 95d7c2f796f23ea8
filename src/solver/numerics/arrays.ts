// The loops here stand in for a typed array's `map` and `reduce`, which V8 runs several times more slowly.
import { memoiseBySize } from './memoise.ts';

/** Enough for the windows, spectra and tides of sensors at several rates. */
const HANN_WINDOWS_KEPT = 32;

/** Arrays of zeros that share one buffer. A buffer costs about a microsecond, which is more than most work on a short one. */
export function columnsOf(length: number, count: number): Float64Array[] {
  const buffer = new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT * length * count);
  const columns: Float64Array[] = [];
  for (let i = 0; i < count; i++)
    columns.push(new Float64Array(buffer, Float64Array.BYTES_PER_ELEMENT * length * i, length));
  return columns;
}

type Numbers = Float64Array | readonly number[];

export function sum(values: Numbers): number {
  // V8 slows a loop several times over once it has met many kinds of array.
  if (!(values instanceof Float64Array)) return values.reduce((total, value) => total + value, 0);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Numbers): number {
  return sum(values) / values.length;
}

export function greatest(values: Numbers): number {
  let found = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > found) found = values[i];
  return found;
}

/** The index of the first of the greatest values from an index on. */
export function placeOfGreatest(values: Float64Array, from: number): number {
  let place = from;
  for (let i = from + 1; i < values.length; i++) if (values[i] > values[place]) place = i;
  return place;
}

export function least(values: Numbers): number {
  let found = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < found) found = values[i];
  return found;
}

/** Subtracts the mean in place, and returns it. */
export function removeMean(values: Float64Array): number {
  const centre = mean(values);
  for (let i = 0; i < values.length; i++) values[i] -= centre;
  return centre;
}

/** It is shared, and must not be changed. */
export const hannWindow = memoiseBySize((length) => {
  const weights = new Float64Array(length);
  for (let i = 0; i < length; i++) weights[i] = Math.sin((Math.PI * (i + 0.5)) / length) ** 2;
  return weights;
}, HANN_WINDOWS_KEPT);

export function weightedMean(values: Float64Array, weights: Float64Array): number {
  return dot(values, weights) / sum(weights);
}

/** The mean under Hann weights, into which waves much shorter than the values' span do not leak. */
export function taperedMean(values: Float64Array): number {
  return weightedMean(values, hannWindow(values.length));
}

/** `(values − level) × weights`. */
export function tapered(values: Float64Array, level: number, weights: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = (values[i] - level) * weights[i];
  return result;
}

export function shifted(values: Float64Array, amount: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] + amount;
  return result;
}

/** Value by value, as far as `left` goes. */
export function product(left: Float64Array, right: Float64Array): Float64Array {
  const result = new Float64Array(left.length);
  for (let i = 0; i < result.length; i++) result[i] = left[i] * right[i];
  return result;
}

export function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

/** The root mean square about the mean. */
export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / values.length);
}

/** The workspace of `quantile`. */
let unsorted = new Float64Array(0);

/** The value that the given share of the values lies below. NaN counts as the greatest. */
export function quantile(values: ArrayLike<number>, share: number): number {
  if (unsorted.length < values.length) unsorted = new Float64Array(2 * values.length);
  let known = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) unsorted[known++] = values[i];
  const rank = Math.max(0, Math.round(share * (values.length - 1)));
  return rank < known ? select(unsorted, known, rank) : Number.NaN;
}

/** Hoare's selection, among the first `count` values. It moves them about, but takes a fraction of the time of a sort. */
function select(values: Float64Array, count: number, rank: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** For a small whole exponent, on which `**` takes V8 many times as long. */
export function wholePower(base: number, exponent: number): number {
  let power = 1;
  for (let i = 0; i < Math.abs(exponent); i++) power *= base;
  return exponent < 0 ? 1 / power : power;
}

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(greatest, Math.max(least, value));
}

/** The index of the last value that is at most `limit`, or −1 if there is none. */
export function lastAtMost(values: Float64Array, limit: number): number {
  let index = values.length - 1;
  while (index >= 0 && !(values[index] <= limit)) index--;
  return index;
}

/** The index of the first of the ascending values that is at least `target`, or `end` if there is none. */
export function firstAtLeast(ascending: ArrayLike<number>, target: number, from = 0, end = ascending.length): number {
  let low = from;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Rises straight from 0 to 1 as the value passes through a range, and is constant outside. */
export function ramp(value: number, { from, to }: { readonly from: number; readonly to: number }): number {
  return clamp((value - from) / (to - from), 0, 1);
}

/** Rises smoothly from 0 to 1 as `progress` does, and is constant outside. */
export function smoothRamp(progress: number): number {
  return Math.sin((Math.PI / 2) * clamp(progress, 0, 1)) ** 2;
}

/** Adds `factor × step` in place. */
export function addMultiple(target: Float64Array, step: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * step[i];
  return target;
}

/** `base + factor × step`. */
export function plus(base: Float64Array, step: Float64Array, factor: number): Float64Array {
  return addMultiple(base.slice(), step, factor);
}

/** Some values less the straight line that fits them under some weights, and that line's last value. */
export function withoutTrend(values: Float64Array, weights: Float64Array): { anomaly: Float64Array; level: number } {
  let total = 0;
  let centre = 0;
  let middle = 0;
  for (let i = 0; i < values.length; i++) {
    total += weights[i];
    centre += weights[i] * values[i];
    middle += weights[i] * i;
  }
  centre /= total;
  middle /= total;
  let variance = 0;
  let covariance = 0;
  for (let i = 0; i < values.length; i++) {
    variance += weights[i] * (i - middle) ** 2;
    covariance += weights[i] * (i - middle) * (values[i] - centre);
  }
  const slope = variance > 0 ? covariance / variance : 0;
  const anomaly = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) anomaly[i] = values[i] - centre - slope * (i - middle);
  return { anomaly, level: centre + slope * (values.length - 1 - middle) };
}

/** The polynomial through some knots, at one place. */
export function interpolate(places: readonly number[], values: readonly number[], at: number): number {
  const weightOf = (own: number): number =>
    places.reduce((weight, other) => (other === own ? weight : weight * ((at - other) / (own - other))), 1);
  return sum(places.map((place, i) => weightOf(place) * values[i]));
}
