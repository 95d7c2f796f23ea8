import { fitWave } from '../fit/fit.ts';
import { fixesVorticity } from '../vorticity.ts';
import type { SegmentSolution } from './solve-segment.ts';

/** A fit that leaves more than this many times the noise has put some of its misfit into the vorticity. */
const MAX_RESIDUAL_IN_NOISES = 1.5;

/**
 * Frees the vorticity of a solved segment, within the same budget. It shows only in the wave's shape, so
 * it takes a steep and truly steady wave. Any other keeps the solution that it had.
 */
export function withFittedVorticity(solution: SegmentSolution, noise: number): SegmentSolution {
  if (!solution.converged) return solution;
  const { observations, effort } = solution;
  const fit = fitWave({ ...observations, fitVorticity: true }, solution, effort);
  const trusted =
    fit.converged && fixesVorticity(fit, observations.water.gravity) && fit.residual < MAX_RESIDUAL_IN_NOISES * noise;
  return { ...solution, ...(trusted ? fit : {}), iterations: effort.budget.iterations };
}
