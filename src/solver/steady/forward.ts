import { wavenumberAt } from '../dispersion.ts';
import type { Budget } from './budget.ts';
import { type Branch, evaluate, linearise } from './equations.ts';
import { linearGuess, solitaryGuess } from './guess.ts';
import { hasOneCrest } from './profile.ts';
import { moved, refined, type Shape, slopeNorm, tail } from './shape.ts';

/** Newton's method needs three or four from a good prediction. More means that the rise was too great. */
const MAX_NEWTON_STEPS = 8;
/** The first wave of a walk, as a share of the last: low enough for the first guess to be close. */
const FIRST_HEIGHT_SHARE = { periodic: 0.02, solitary: 0.4 };
/** The most by which one rise may turn the surface, as a bound on Σ|Δθ_n|, and may raise the height. */
const MAX_TURN = 0.15;
const MAX_RISE_SHARE = 0.6;
/** Rises smaller than this share of the height mean that the branch has ended. */
const MIN_RISE_SHARE = 1e-3;

/** A solved wave on a branch. */
export interface BranchPoint {
  readonly shape: Shape;
  readonly height: number;
  readonly tangent: Float64Array;
}

export interface Walk {
  readonly branch: Branch;
  readonly height: number;
  /** The greatest tail of the series, as a share of its largest term. */
  readonly tolerance: number;
  readonly budget: Budget;
}

/**
 * The forward problem, by continuation: yields ever higher waves, and ends with the one of the given
 * height. It ends short of that at the highest wave that it can resolve, or when the budget is spent.
 */
export function* walkBranch(walk: Walk): Generator<BranchPoint> {
  const firstHeight = walk.height * FIRST_HEIGHT_SHARE[walk.branch.extent.kind];
  const guess = firstGuess(walk.branch, firstHeight);
  let point = guess && solveAtHeight(guess, firstHeight, walk);

  while (point) {
    yield point;
    if (point.height >= walk.height) return;
    point = rise(point, walk);
  }
}

function firstGuess({ extent, water }: Branch, height: number): Shape | undefined {
  if (extent.kind === 'solitary') return solitaryGuess(extent.length, height, water.vorticity);
  const wavenumber = wavenumberAt((2 * Math.PI) / extent.period, water);
  return wavenumber === undefined ? undefined : linearGuess(wavenumber, height, water.vorticity);
}

function rise(from: BranchPoint, walk: Walk): BranchPoint | undefined {
  const greatest = Math.min(MAX_RISE_SHARE * from.height, MAX_TURN / slopeNorm(from.tangent));
  for (let step = greatest; step > MIN_RISE_SHARE * from.height; step /= 2) {
    const height = Math.min(walk.height, from.height + step);
    const point = solveAtHeight(moved(from.shape, from.tangent, height - from.height), height, walk);
    if (point) return point;
  }
  return undefined;
}

/** Newton's method, at ever finer resolution until the tail is small. */
function solveAtHeight(guess: Shape, height: number, walk: Walk): BranchPoint | undefined {
  let start: Shape | undefined = guess;
  while (start) {
    const point = converge(start, height, walk);
    if (!point) return undefined;
    if (tail(point.shape) <= walk.tolerance) {
      return hasOneCrest(evaluate(point.shape, walk.branch).surface) ? point : undefined;
    }
    start = refined(point.shape);
  }
  return undefined;
}

function converge(start: Shape, height: number, { branch, tolerance, budget }: Walk): BranchPoint | undefined {
  let shape = start;
  for (let count = 0; count < MAX_NEWTON_STEPS && budget.spend(shape); count++) {
    const equations = linearise(shape, branch);
    const shortfall = height - equations.surface.height.value;
    const directions = equations.directions();
    if (!directions) return undefined;

    const step = moved(directions.correction, directions.tangent, shortfall);
    shape = moved(shape, step, 1);
    if (slopeNorm(step) <= tolerance * slopeNorm(shape)) return { shape, height, tangent: directions.tangent };
  }
  return undefined;
}
