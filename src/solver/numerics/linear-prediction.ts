import { clamp, dot, greatest, least } from './arrays.ts';
import { solveInPlace } from './linear-system.ts';

/** As a share of the variance. It keeps a series with no noise from making the equations singular. */
const RIDGE = 1e-9;
/** A prediction can grow without end. It is kept to this many times the largest value so far, which leaves room for a freak. */
const LARGEST_GROWTH = 2;

/** Carries a series on from its last `order` values. It is fitted forward and backward by least squares. */
export class LinearPredictor {
  /** The oldest value's first. */
  private readonly weights: Float64Array;
  private readonly bound: number;

  constructor(values: Float64Array, order: number) {
    const products = laggedProducts(values, order);
    const matrix = products.slice(1).map(() => new Float64Array(order));
    const weights = new Float64Array(order);
    for (let i = 1; i <= order; i++) {
      const [forward, backward, row] = [products[i], products[order - i], matrix[i - 1]];
      weights[i - 1] = forward[0] + backward[order];
      for (let j = 1; j <= order; j++) row[j - 1] = forward[j] + backward[order - j];
      row[i - 1] *= 1 + RIDGE;
    }
    if (!solveInPlace(matrix, [weights])) weights.fill(0);
    this.weights = weights.reverse();
    this.bound = LARGEST_GROWTH * Math.max(greatest(values), -least(values));
  }

  /** Replaces the values of a series from one place up to another by their prediction. */
  fill(series: Float64Array, from: number, to = series.length): void {
    const { weights, bound } = this;
    for (let i = from; i < to; i++) {
      let sum = 0;
      for (let lag = Math.min(i, weights.length); lag > 0; lag--)
        sum += weights[weights.length - lag] * series[i - lag];
      series[i] = sum;
    }
    // Only now, since a corner would set the rest of the prediction ringing.
    for (let i = from; i < to; i++) series[i] = clamp(series[i], -bound, bound);
  }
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
