// Filters on a series that wraps around. Widths are in samples.
import { sum } from './arrays.ts';
import { powerOfTwoFrom } from './fourier.ts';
import { memoiseBySize } from './memoise.ts';

/** In standard deviations. The weights beyond are about a hundredth of the whole. */
const GAUSSIAN_REACH = 2.5;

const paddingOf = memoiseBySize((size) => new Float64Array(size));

/** The series with `reach` of its own values from the other end on each side. It is valid until the next call. */
function wrapped(values: Float64Array, reach: number): Float64Array {
  const { length } = values;
  const result = paddingOf(powerOfTwoFrom(length + 2 * reach));
  result.set(values, reach);
  for (let i = 0; i < reach; i++) {
    result[reach - 1 - i] = values[length - 1 - (i % length)];
    result[reach + length + i] = values[i % length];
  }
  return result;
}

/** A filter that smooths by a Gaussian with this standard deviation. */
export function gaussianFilter(deviation: number): (values: Float64Array) => Float64Array {
  const reach = Math.round(GAUSSIAN_REACH * deviation);
  const side = new Float64Array(reach + 1).map((_, lag) => Math.exp(-0.5 * (lag / deviation) ** 2));
  const total = 2 * sum(side) - side[0];

  return (values) => {
    const padded = wrapped(values, reach);
    const result = new Float64Array(values.length);
    for (let i = 0; i < result.length; i++) {
      const centre = i + reach;
      let weighted = padded[centre];
      for (let lag = 1; lag <= reach; lag++) weighted += side[lag] * (padded[centre - lag] + padded[centre + lag]);
      result[i] = weighted / total;
    }
    return result;
  };
}

/** The greatest value within `reach` on either side of each. */
export function runningMaximum(values: Float64Array, reach: number): Float64Array {
  const padded = wrapped(values, reach);
  const result = new Float64Array(values.length);
  let top = -1;
  for (let first = 0; first < result.length; first++) {
    const last = first + 2 * reach;
    // Only when the greatest has dropped out must the rest be looked through again.
    const from = top < first ? first : last;
    if (top < first) top = first;
    for (let j = from; j <= last; j++) if (padded[j] >= padded[top]) top = j;
    result[first] = padded[top];
  }
  return result;
}

/** By central differences of the fourth order. Those of the second would flatten a steep front by several percent. */
export function derivative(values: Float64Array, step: number): Float64Array {
  const padded = wrapped(values, 2);
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) {
    result[i] = (8 * (padded[i + 3] - padded[i + 1]) - (padded[i + 4] - padded[i])) / (12 * step);
  }
  return result;
}
