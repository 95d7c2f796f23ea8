// Filters on a series that wraps around. Widths are in samples.
import { sum } from './arrays.ts';

/** In standard deviations. The weights beyond are under a hundredth of the whole. */
const GAUSSIAN_REACH = 3;

/** The series with `reach` of its own values from the other end on each side. */
function wrapped(values: Float64Array, reach: number): Float64Array {
  const { length } = values;
  const result = new Float64Array(length + 2 * reach);
  result.set(values, reach);
  for (let i = 0; i < reach; i++) {
    result[reach - 1 - i] = values[length - 1 - (i % length)];
    result[reach + length + i] = values[i % length];
  }
  return result;
}

/** A filter that smooths by a Gaussian with this standard deviation. */
export function gaussianFilter(deviation: number): (values: Float64Array) => Float64Array {
  const reach = Math.ceil(GAUSSIAN_REACH * deviation);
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
  const result = values.slice();
  for (let i = 0; i < result.length; i++) {
    for (let j = i; j <= i + 2 * reach; j++) if (padded[j] > result[i]) result[i] = padded[j];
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
