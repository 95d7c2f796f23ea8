export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Subtracts the mean in place, and returns it. */
export function removeMean(values: Float64Array): number {
  const centre = mean(values);
  for (let i = 0; i < values.length; i++) values[i] -= centre;
  return centre;
}

export function hannWeight(index: number, count: number): number {
  return Math.sin((Math.PI * (index + 0.5)) / count) ** 2;
}

/** The mean under Hann weights, into which waves much shorter than the values' span do not leak. */
export function taperedMean(values: readonly number[]): number {
  const weights = Float64Array.from(values, (_, i) => hannWeight(i, values.length));
  return mean(weights.map((weight, i) => weight * values[i])) / mean(weights);
}

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

/** The root mean square about the mean. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return Math.sqrt(sum / values.length);
}

/** The value that the given share of the values lies below. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort();
  return sorted[Math.round(share * (sorted.length - 1))];
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(greatest, Math.max(least, value));
}

/** The index of the first of the ascending values that is at least `target`, or their count. */
export function firstAtLeast(ascending: ArrayLike<number>, target: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Rises smoothly from 0 to 1 as `progress` does, and is constant outside. */
export function smoothRamp(progress: number): number {
  return Math.sin((Math.PI / 2) * clamp(progress, 0, 1)) ** 2;
}

/** `base + factor × step`. */
export function plus(base: Float64Array, step: Float64Array, factor: number): Float64Array {
  const sum = base.slice();
  for (let i = 0; i < sum.length; i++) sum[i] += factor * step[i];
  return sum;
}
