import { clamp, dot } from '../../numerics/arrays.ts';
import type { Dual } from '../../numerics/dual.ts';
import { gram, projections, solveInPlace } from '../../numerics/linear-system.ts';

/** A correlation within this many of its standard errors is taken for chance. */
const SIGNIFICANCE = 2;

/** Something that moves the wave: a step in its unknowns, and the change that this makes in the samples. */
export interface Influence {
  readonly step: Float64Array;
  readonly column: Float64Array;
}

export interface ErrorSources {
  /** The fit's residual, in the samples' order. */
  readonly difference: Float64Array;
  readonly fitted: readonly Influence[];
  /** Columns that were fitted too, but leave the wave's own figures alone. */
  readonly nuisances: readonly Float64Array[];
  /** What was measured beforehand and held, each with its standard error. */
  readonly held: readonly (Influence & { readonly error: number })[];
}

/** Gives the standard error of any figure of a fitted wave, to first order. */
export function standardErrors({ difference, fitted, nuisances, held }: ErrorSources): (figure: Dual) => number {
  const columns = [...fitted.map(({ column }) => column), ...nuisances];
  const variance = (dot(difference, difference) / (difference.length - columns.length)) * correlationFactor(difference);
  const matrix = gram(columns);
  const overlaps = held.map(({ column }) => projections(columns, column));

  return (figure) => {
    const gradient = new Float64Array(columns.length);
    for (let i = 0; i < fitted.length; i++) gradient[i] = figure.changeAlong(fitted[i].step);
    const weights = gradient.slice();
    if (!solveInPlace(matrix, [weights])) return Infinity;

    let total = variance * dot(gradient, weights);
    for (let i = 0; i < held.length; i++) {
      // An error in what was held moves the figure itself, and also through the fit that makes up for it.
      total += ((figure.changeAlong(held[i].step) - dot(weights, overlaps[i])) * held[i].error) ** 2;
    }
    return Math.sqrt(total);
  };
}

/** A residual that runs in long swings is misfit, not noise, and its samples count for fewer: (1 + ρ)/(1 − ρ). */
function correlationFactor(difference: Float64Array): number {
  const count = difference.length;
  const correlation = dot(difference.subarray(1), difference) / dot(difference, difference);
  return correlation > SIGNIFICANCE / Math.sqrt(count) ? clamp((1 + correlation) / (1 - correlation), 1, count) : 1;
}
