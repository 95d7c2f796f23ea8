import { dot } from './arrays.ts';
import { solveInPlace } from './linear-system.ts';

/** As a share of the variance. It keeps a series with no noise from making the equations singular. */
const RIDGE = 1e-9;

/** `count` values to follow a series, by linear prediction that is fitted forward and backward by least squares. */
export function forecast(values: Float64Array, order: number, count: number): Float64Array {
  const products = laggedProducts(values, order);
  const both = (i: number, j: number): number => products[i][j] + products[order - i][order - j];
  const lags = Array.from({ length: order }, (_, i) => i + 1);
  const matrix = lags.map((i) => Float64Array.from(lags, (j) => both(i, j) * (i === j ? 1 + RIDGE : 1)));
  const weights = Float64Array.from(lags, (i) => both(i, 0));
  if (!solveInPlace(matrix, [weights])) weights.fill(0);

  weights.reverse();
  const extended = new Float64Array(order + count);
  extended.set(values.subarray(-order));
  for (let i = 0; i < count; i++) extended[order + i] = dot(weights, extended.subarray(i, i + order));
  return extended.subarray(order);
}

/** Σ x[n − i] x[n − j] over n from `order` on. Each diagonal differs from its start only by its ends. */
function laggedProducts(x: Float64Array, order: number): Float64Array[] {
  const products = Array.from({ length: order + 1 }, () => new Float64Array(order + 1));
  for (let lag = 0; lag <= order; lag++) {
    let sum = dot(x.subarray(order), x.subarray(order - lag));
    for (let i = 0, j = lag; j <= order; i++, j++) {
      if (i > 0) sum += x[order - i] * x[order - j] - x[x.length - i] * x[x.length - j];
      products[i][j] = sum;
      products[j][i] = sum;
    }
  }
  return products;
}
