import { standardDeviation } from '../numerics/arrays.ts';
import type { Water } from '../water.ts';
import { Budget } from './budget.ts';
import { evaluate } from './equations.ts';
import { type Failure, failure } from './failure.ts';
import { FIT_TAIL, fitSegment } from './fit.ts';
import { walkBranch } from './forward.ts';
import { branchAt, type Problem, poseProblem } from './problem.ts';
import { hasOneCrest } from './profile.ts';
import type { Segment } from './segment.ts';
import type { Shape } from './shape.ts';
import { type PreviousWave, warmStart } from './warm-start.ts';
import { describeWave, type SteadyWave } from './wave.ts';

/** Each start may do the work of this many Jacobians with this many modes. Solitary waves need more, and are rare. */
const BUDGET = {
  periodic: { iterations: 12, modes: 64 },
  solitary: { iterations: 12, modes: 128 },
};
/** A walk goes this far beyond the estimated height, which falls short for a steep wave. */
const WALK_HEIGHT_SHARE = 1.5;

export interface FittedWave {
  readonly converged: true;
  readonly wave: SteadyWave;
  /** On the segment's time axis. */
  readonly crestTime: number;
  /** How far the wave's own mean level stands above the long-term one, in metres. */
  readonly offset: number;
  /** The rms of the measured head less the modelled one, and of the measured head, in metres. */
  readonly residual: number;
  readonly signal: number;
  /** Pass this with the sensor's next segment. */
  readonly asPrevious: PreviousWave;
}

export type SegmentSolution = (FittedWave | Failure) & {
  /** Jacobians, over all the starts that were tried. */
  readonly iterations: number;
  /** Whether the wave was reached from the previous one. */
  readonly warmStart: boolean;
};

/**
 * Recovers the steady wave over a segment. It starts from the previous wave, then from simple
 * theory, and last from a walk up the branch.
 */
export function solveSegment(segment: Segment, water: Water, previous?: PreviousWave): SegmentSolution {
  const problem = poseProblem(segment, water);
  if ('reason' in problem) return { ...problem, iterations: 0, warmStart: false };

  const warm = previous && warmStart(previous, problem);
  const starts: ((budget: Budget) => Shape | undefined)[] = [
    () => warm,
    () => problem.guess,
    (budget) => walkToward(problem, budget),
  ];

  const allowance = BUDGET[segment.kind];
  let iterations = 0;
  let outcome: FittedWave | Failure = failure('diverged');
  for (const findStart of starts) {
    const budget = new Budget(allowance.iterations, allowance.modes);
    const start = findStart(budget);
    if (start) outcome = solveFrom(start, problem, budget);
    iterations += budget.iterations;
    if (outcome.converged) return { ...outcome, iterations, warmStart: start === warm };
  }
  return { ...outcome, iterations, warmStart: false };
}

function solveFrom(start: Shape, problem: Problem, budget: Budget): FittedWave | Failure {
  const fit = fitSegment(problem, start, budget);
  if (!fit.converged) return fit;

  const { segment, water, guess, height, wavenumber } = problem;
  const equations = evaluate(fit.shape, branchAt(problem, fit.depth));
  if (!hasOneCrest(equations.surface)) return failure('false-solution');
  const wave = describeWave(equations, segment.kind, fit.depth, water.gravity);
  if (wave.depth + wave.crest - wave.height <= water.sensorHeight) return failure('sensor-exposed');

  return {
    converged: true,
    wave,
    crestTime: fit.crestTime,
    offset: fit.offset,
    residual: fit.residual,
    signal: standardDeviation(segment.anomaly),
    asPrevious: { kind: segment.kind, shape: fit.shape, guess, height, wavenumber },
  };
}

/** The first wave up the branch whose pressure varies as much as the segment's, or the highest. */
function walkToward(problem: Problem, budget: Budget): Shape | undefined {
  const { segment, depth } = problem;
  const branch = branchAt(problem, depth);
  const measured = segment.kind === 'periodic' ? Math.sqrt(8) * standardDeviation(segment.anomaly) : segment.peak;

  let reached: Shape | undefined;
  const height = WALK_HEIGHT_SHARE * problem.height;
  for (const { shape } of walkBranch({ branch, height, tolerance: FIT_TAIL, budget })) {
    reached = shape;
    // From crest to trough, only the odd harmonics change.
    const odd = evaluate(shape, branch).pressure.harmonics.filter((_, n) => n % 2 === 1);
    const range = 2 * odd.reduce((sum, harmonic) => sum + harmonic.value, 0);
    if (range * depth >= measured) break;
  }
  return reached;
}
