import { median } from '../../numerics/arrays.ts';

/** A sixth difference passes white noise, and little of a wave that is sampled well enough to recover. */
const STENCIL = 7;
/** The median of |z| for a standard normal z. */
const MEDIAN_DEVIATION = 0.6745;

/** The standard deviation of a record's white noise, from its divided differences. It assumes no wave theory. */
export function noiseOf(x: Float64Array, values: Float64Array): number {
  const differences = new Float64Array(x.length - STENCIL + 1).map((_, first) => {
    const span = x[first + STENCIL - 1] - x[first];
    let sum = 0;
    let squaredWeights = 0;
    for (let i = first; i < first + STENCIL; i++) {
      let weight = 1;
      for (let j = first; j < first + STENCIL; j++) if (j !== i) weight *= span / (x[i] - x[j]);
      sum += weight * values[i];
      squaredWeights += weight ** 2;
    }
    return Math.abs(sum) / Math.sqrt(squaredWeights);
  });
  return median(differences) / MEDIAN_DEVIATION;
}
