import { clamp } from '../numerics/arrays.ts';
import { timeScale } from '../water.ts';
import type { Budget } from './budget.ts';
import { linearise } from './equations.ts';
import { type Failure, failure } from './failure.ts';
import { branchAt, type Problem } from './problem.ts';
import { stepTowardSamples } from './sample-step.ts';
import { CREST_SPEED, moved, refined, type Shape, slopeNorm, tail } from './shape.ts';

/** The greatest tail of the series for measured data. It leaves the height right to about 10⁻⁴ of itself. */
export const FIT_TAIL = 1e-3;
/** A step under this share of the shape ends the fit. Steps shrink fast, so what is left is far smaller. */
const STEP_TOLERANCE = 1e-3;
/** Once steps are under this share of the shape, its tail can be trusted to choose the resolution. */
const SETTLING_STEP = 0.2;
const MAX_ITERATIONS = 30;
/** A fit that sinks under this share of the estimated height is heading for flat water. */
const MIN_HEIGHT_SHARE = 0.05;

// Limits on one step, which keep the iteration on the branch that it started on.
const MAX_TURN = 0.15;
const MAX_RISE_SHARE = 0.5;
const MAX_PHASE_SHIFT = 0.3;

export interface Fit {
  readonly converged: true;
  readonly shape: Shape;
  readonly crestTime: number;
  readonly depth: number;
  /** The mean of the measured head less the modelled one, and its rms about that, in metres. */
  readonly offset: number;
  readonly residual: number;
}

/**
 * Fits a steady wave to a segment. The steady equations are constraints, so the least-squares
 * problem lies in their null space: the height along the branch, and the time of the crest.
 */
export function fitSegment(problem: Problem, start: Shape, budget: Budget): Fit | Failure {
  const { segment, water } = problem;
  let shape = start;
  let { depth, crestTime } = problem;
  const last = { wantedRise: 0, rise: 0 };

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (!budget.spend(shape)) return failure('over-budget');
    const equations = linearise(shape, branchAt(problem, depth));
    const height = equations.surface.height.value;
    const directions = equations.directions();
    if (!directions) return failure('diverged');

    const placement = { crestTime, depth, timeScale: timeScale(depth, water.gravity) };
    const wanted = stepTowardSamples(segment, equations, directions, placement);
    // On a badly fitting wave the steps can swing from side to side. The secant finds the point between.
    const damping = wanted.rise * last.rise < 0 ? Math.min(1, last.rise / (last.wantedRise - wanted.rise)) : 1;
    const rise = clamp(damping * wanted.rise, -MAX_RISE_SHARE * height, MAX_RISE_SHARE * height);
    const step = moved(directions.correction, directions.tangent, rise);
    const share = Math.min(1, MAX_TURN / slopeNorm(step));
    shape = moved(shape, step, share);
    last.wantedRise = wanted.rise;
    last.rise = share * rise;

    const frequency = Math.abs(equations.frequency.value) / placement.timeScale;
    const phaseShift = clamp(damping * wanted.delay * frequency, -MAX_PHASE_SHIFT, MAX_PHASE_SHIFT);
    crestTime += phaseShift / frequency;
    if (segment.kind === 'periodic') depth = problem.depth + depth * equations.pressure.meanDeficit.value;

    const change = Math.max(slopeNorm(step) / slopeNorm(shape), Math.abs(phaseShift));
    if (!Number.isFinite(change)) return failure('diverged');
    if (height < MIN_HEIGHT_SHARE * problem.height) return failure('no-wave');
    if (shape[CREST_SPEED] <= 0) return failure('too-steep');

    if (change < SETTLING_STEP && tail(shape) > FIT_TAIL) {
      const finer = refined(shape);
      if (!finer) return failure('too-steep');
      shape = finer;
    } else if (change < STEP_TOLERANCE) {
      return { converged: true, shape, crestTime, depth, offset: wanted.offset, residual: wanted.residual };
    }
  }
  return failure('diverged');
}
