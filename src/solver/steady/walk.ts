import { wavenumberAt } from '../dispersion.ts';
import { plus } from '../numerics/arrays.ts';
import type { Budget } from './budget.ts';
import { linearGuess, solitaryGuess } from './guess.ts';
import { type Branch, evaluate, linearise, type WaveKind } from './model/equations.ts';
import { isTrueWave } from './model/profile.ts';
import { type Resolution, refined } from './model/resolution.ts';
import { moved, type Shape, slopeNorm, tail } from './model/shape.ts';

/** Newton's method needs three or four from a good prediction. More means that the rise was too great. */
const MAX_NEWTON_STEPS = 8;
/** If the last wave of a walk is far beyond the highest, the first can be too. Each attempt halves it. */
const FIRST_ATTEMPTS = 5;
/** A sinusoid is a close guess while the Ursell number H/k² of a long wave, or a short one's slope, is under this. */
const MAX_FIRST_NONLINEARITY = 0.1;
/** Rises smaller than this share of the height mean that the branch has ended. */
const MIN_RISE_SHARE = 2e-3;
/** Newton's error is about the square of its step, so it may stop at this multiple of the tail's tolerance. */
const STEP_IN_TOLERANCES = 10;
const MAX_USEFUL_TAIL = 1e-3;

export interface Pace {
  /** The first wave of a walk, as a share of the last. */
  readonly firstShare: Readonly<Record<WaveKind, number>>;
  /** The most by which one rise may turn the surface, as a bound on Σ|Δθ_n|, and may raise the height. */
  readonly turn: number;
  readonly riseShare: number;
}

/** It passes close to every wave on the way, and does not stray onto the other branches that vorticity brings. */
export const CAREFUL: Pace = { firstShare: { periodic: 0.05, solitary: 0.4 }, turn: 0.15, riseShare: 0.6 };
/** The longest steps that Newton's method commonly takes on a wave without vorticity. */
export const BRISK: Pace = { firstShare: { periodic: 1, solitary: 0.4 }, turn: 0.4, riseShare: 4 };

/** A solved wave on a branch. */
export interface BranchPoint {
  readonly shape: Shape;
  readonly height: number;
  readonly tangent: Float64Array;
}

export interface Walk {
  readonly branch: Branch;
  readonly resolution: Resolution;
  readonly budget: Budget;
}

/**
 * The forward problem, by continuation: yields ever higher waves, and ends with the one of the given
 * height. It ends short of that at the highest wave that it can resolve, or when the budget is spent.
 */
export function walkBranch(walk: Walk, height: number, pace = CAREFUL): Generator<BranchPoint> {
  return walkOn(walk, undefined, height, pace);
}

/** The same from a lower wave on the branch, if one is known. */
export function* walkOn(walk: Walk, from: BranchPoint | undefined, height: number, pace: Pace): Generator<BranchPoint> {
  let point = from;
  for (let attempt = 0; attempt < FIRST_ATTEMPTS && !point; attempt++) {
    point = firstPoint(walk, (height * pace.firstShare[walk.branch.kind]) / 2 ** attempt);
  }
  while (point) {
    yield point;
    if (point.height >= height) return;
    point = rise(point, height, walk, pace);
  }
}

function firstPoint(walk: Walk, height: number): BranchPoint | undefined {
  const { kind, extent, water } = walk.branch;
  const k = 'period' in extent ? wavenumberAt((2 * Math.PI) / extent.period, water) : (2 * Math.PI) / extent.length;
  if (k === undefined) return undefined;

  const low = kind === 'solitary' ? height : Math.min(height, MAX_FIRST_NONLINEARITY * Math.min(k ** 2, 1 / k));
  const guess =
    kind === 'solitary' ? solitaryGuess((2 * Math.PI) / k, low, water.vorticity) : linearGuess(k, low, water.vorticity);
  const point = solveAtHeight(guess, low, walk);
  return point && isResolved(point, walk) ? point : undefined;
}

function rise(from: BranchPoint, goal: number, walk: Walk, pace: Pace): BranchPoint | undefined {
  const greatest = Math.min(pace.riseShare * from.height, pace.turn / slopeNorm(from.tangent));
  for (let step = greatest; step > MIN_RISE_SHARE * from.height && !walk.budget.exhausted; step /= 2) {
    const height = Math.min(goal, from.height + step);
    const point = solveAtHeight(moved(from.shape, from.tangent, height - from.height), height, walk);
    if (point && isResolved(point, walk)) return point;
  }
  return undefined;
}

function isResolved({ shape }: BranchPoint, { resolution }: Walk): boolean {
  return tail(shape) <= resolution.tolerance;
}

/** Newton's method, at ever finer resolution until the tail is within the tolerance or no finer one helps. */
export function solveAtHeight(guess: Shape, height: number, walk: Walk): BranchPoint | undefined {
  let point = converge(guess, height, walk);
  while (point && !isResolved(point, walk)) {
    const finer = refined(point.shape, walk.resolution);
    const next = finer && converge(finer, height, walk);
    if (!next || tail(next.shape) >= tail(point.shape)) break;
    point = next;
  }
  return point && isTrueWave(evaluate(point.shape, walk.branch).surface) ? point : undefined;
}

function converge(start: Shape, height: number, { branch, resolution, budget }: Walk): BranchPoint | undefined {
  let shape = start;
  let lastChange = 1;
  for (let count = 0; count < MAX_NEWTON_STEPS && budget.spend(shape); count++) {
    const equations = linearise(shape, branch);
    const directions = equations.directions();
    if (!directions) return undefined;

    const step = plus(directions.correction, directions.height, height - equations.surface.height.value);
    const change = slopeNorm(step) / slopeNorm(shape.unknowns);
    if (!(change < lastChange)) return undefined;
    lastChange = change;

    shape = moved(shape, step);
    // There is no use in solving more closely than the series is resolved.
    const enough = STEP_IN_TOLERANCES * Math.max(resolution.tolerance, Math.min(MAX_USEFUL_TAIL, tail(shape)));
    if (change <= enough) return { shape, height, tangent: directions.height.slice() };
  }
  return undefined;
}
