import { nearestWavenumber, wavenumberAt } from '../dispersion.ts';
import { Budget } from './budget.ts';
import { COARSE_TAIL } from './fit/fit.ts';
import type { Branch } from './model/equations.ts';
import { MAX_MODES } from './model/resolution.ts';
import type { Shape } from './model/shape.ts';
import { BRISK, CAREFUL, solveAtHeight, type Walk, walkBranch } from './walk.ts';

/** The walk up the branch is coarse, and only its last wave is resolved finely. Each takes a few seconds at most. */
const WALK_BUDGET = { iterations: 150, modes: 48 };
const SHARPEN_BUDGET = { iterations: 12, modes: MAX_MODES };

export interface ForwardSolution {
  /** Undefined if the height was not reached. */
  readonly shape: Shape | undefined;
  /** The greatest height that was solved, or 0 if none was. */
  readonly reached: number;
  readonly iterations: number;
}

/** The wave of a given height on a branch, with its series taken down to the tolerance if that can be done. */
export function solveForward(branch: Branch, height: number, tolerance: number): ForwardSolution {
  const resolution = { tolerance: COARSE_TAIL, maxModes: WALK_BUDGET.modes };
  const walk: Walk = { branch: passable(branch), resolution, budget: new Budget(WALK_BUDGET) };
  const pace = branch.water.vorticity === 0 ? BRISK : CAREFUL;
  const last = [...walkBranch(walk, height, pace)].at(-1);
  if (!last || last.height < height)
    return { shape: undefined, reached: last?.height ?? 0, iterations: walk.budget.iterations };

  const isSharpEnough = tolerance >= COARSE_TAIL && walk.branch === branch;
  if (isSharpEnough) return { shape: last.shape, reached: height, iterations: walk.budget.iterations };

  const budget = new Budget(SHARPEN_BUDGET);
  const sharp = solveAtHeight(last.shape, height, { branch, budget, resolution: { tolerance, maxModes: MAX_MODES } });
  return { shape: sharp?.shape, reached: sharp ? height : 0, iterations: walk.budget.iterations + budget.iterations };
}

/** Where only steep waves have the period, the walk goes up a nearby branch of fixed length, and steps across. */
function passable(branch: Branch): Branch {
  if (!('period' in branch.extent)) return branch;
  const frequency = (2 * Math.PI) / branch.extent.period;
  if (wavenumberAt(frequency, branch.water) !== undefined) return branch;
  const nearest = nearestWavenumber(frequency, branch.water);
  return nearest === undefined ? branch : { ...branch, extent: { length: (2 * Math.PI) / nearest } };
}
