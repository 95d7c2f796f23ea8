import { standardDeviation } from '../../numerics/arrays.ts';
import type { Water } from '../../water.ts';
import { Budget } from '../budget.ts';
import { type Failure, type FailureReason, failure } from '../failure.ts';
import { COARSE_TAIL, type Effort, type Fit, fitWave } from '../fit/fit.ts';
import { branchFor, type Observations } from '../fit/observations.ts';
import { evaluate } from '../model/equations.ts';
import type { Shape } from '../model/shape.ts';
import { walkBranch } from '../walk.ts';
import { fitFromTable } from './fit-from-table.ts';
import { type Problem, poseProblem } from './problem.ts';
import type { Segment } from './segment.ts';
import { type PreviousWave, warmStart } from './warm-start.ts';

/** All the work that one segment may take, over all its starts: this many Jacobians at the finest resolution. */
const SEGMENT_BUDGET = { iterations: 14, modes: 48 };
/** For a wave of an irregular sea. A coarser series would leave ripples in a flat trough. */
const LOOSEST_TAIL = 5e-3;
/** A walk goes this far beyond the estimated height, which falls short for a steep wave. */
const WALK_HEIGHT_SHARE = 1.5;
/** The table's answer stands where the wave fits no better than this, as its own error is then far within the fit's. */
const LEAST_TABLE_MISFIT = 0.06;

export interface FittedWave extends Fit {
  /** The rms of the measured head, in metres. */
  readonly signal: number;
  /** Pass this with the sensor's next segment. */
  readonly asPrevious: PreviousWave;
  /** What was fitted, and the work that is left, for going on from here. */
  readonly observations: Observations;
  readonly effort: Effort;
}

export type SegmentSolution = (FittedWave | Failure) & {
  /** Jacobians, over all the starts that were tried. */
  readonly iterations: number;
  /** Whether the wave was reached from the previous one. */
  readonly warmStart: boolean;
};

/**
 * Recovers the steady wave over a segment. One that fits badly, as in an irregular sea, is taken from a table of solved
 * waves. Any other is solved in full: from the previous wave, then from simple theory, and last from a walk up the branch.
 */
export function solveSegment(segment: Segment, water: Water, previous?: PreviousWave): SegmentSolution {
  const problem = poseProblem(segment, water);
  if ('reason' in problem) return { ...problem, iterations: 0, warmStart: false };

  const { observations, crest, depth, guess, height, wavenumber } = problem;
  const budget = new Budget(SEGMENT_BUDGET);
  const effort = {
    budget,
    loosest: LOOSEST_TAIL,
    resolution: { tolerance: COARSE_TAIL, maxModes: SEGMENT_BUDGET.modes },
  };
  const signal = standardDeviation(segment.anomaly);
  const solved = (fit: Fit, isWarm: boolean): SegmentSolution => {
    const asPrevious = { kind: segment.kind, shape: fit.shape, tolerance: fit.tolerance, guess, height, wavenumber };
    const { iterations } = budget;
    // V8 is many times slower to spread an object into a larger one.
    return Object.assign(fit, { signal, asPrevious, observations, effort, iterations, warmStart: isWarm });
  };

  const tabled = segment.kind === 'periodic' && water.vorticity === 0 ? fitFromTable(problem) : undefined;
  if (tabled && tabled.residual >= LEAST_TABLE_MISFIT * signal) {
    const { outcome } = tabled;
    return outcome.converged ? solved(outcome, false) : { ...outcome, iterations: 0, warmStart: false };
  }

  const warm = previous && warmStart(previous, problem);
  const reasons: FailureReason[] = [];
  for (const shape of startsFor(problem, warm, effort)) {
    const fit = typeof shape === 'string' ? failure(shape) : fitWave(observations, { shape, crest, depth }, effort);
    if (fit.converged) return solved(fit, shape === warm);
    reasons.push(fit.reason);
  }

  // What any start found out about the wave says more than that another one got lost.
  const telling = reasons.findLast((reason) => reason !== 'diverged' && reason !== 'over-budget');
  const reason = telling ?? (budget.exhausted ? 'over-budget' : 'diverged');
  return { ...failure(reason), iterations: budget.iterations, warmStart: false };
}

/** The starts in turn. The last is the first wave up the branch whose pressure varies enough, and there may be none. */
function* startsFor(problem: Problem, warm: Shape | undefined, effort: Effort): Iterable<Shape | 'too-steep'> {
  const { observations, depth, height, range, guess } = problem;
  if (warm) yield warm;
  yield guess;

  const branch = branchFor(observations, depth);
  const rangeUnder = (shape: Shape): number => {
    // From crest to trough, only the odd harmonics change.
    const odd = evaluate(shape, branch).pressure.harmonics.filter((_, n) => n % 2 === 1);
    return 2 * depth * odd.reduce((sum, harmonic) => sum + harmonic.value, 0);
  };
  let highest: Shape | undefined;
  for (const { shape } of walkBranch({ branch, ...effort }, WALK_HEIGHT_SHARE * height)) {
    highest = shape;
    if (rangeUnder(shape) >= range) break;
  }
  if (!highest) return;
  yield highest;
  if (rangeUnder(highest) < range && !effort.budget.exhausted) yield 'too-steep';
}
