import { clamp, plus, standardDeviation } from '../../numerics/arrays.ts';
import type { Budget } from '../budget.ts';
import { type Failure, failure } from '../failure.ts';
import { type Branch, type Directions, evaluate, linearise } from '../model/equations.ts';
import { isTrueWave } from '../model/profile.ts';
import { type Resolution, refined } from '../model/resolution.ts';
import { CREST_SPEED, deepened, moved, type Shape, slopeNorm, tail, VORTICITY } from '../model/shape.ts';
import { describeWave, type SteadyWave } from '../wave.ts';
import type { Placement } from './comparison.ts';
import { type Change, LinearFit, type StandardErrors } from './linear-fit.ts';
import { branchFor, type Observations } from './observations.ts';

/** A tail of this share leaves the height right to about 10⁻⁴ of itself. A wave that cannot reach it is too steep. */
export const COARSE_TAIL = 1e-3;
/** Once steps are under this share of the shape, its tail can be trusted to choose the resolution. */
const SETTLING_STEP = 0.2;
/** The next step is far smaller, so the fit ends at one within the tail's tolerance, or too small for rounding to allow. */
const MIN_STEP_TOLERANCE = 1e-8;
/** The tolerance that a misfit allows. What the solver leaves undone is then far below what the fit misses. */
const TOLERANCE_PER_MISFIT = 0.02;
const MAX_ITERATIONS = 40;
/** A fit that sinks under this share of its first height is heading for flat water. */
const MIN_HEIGHT_SHARE = 0.05;

// Limits on one step, which keep the iteration on the branch that it started on.
const MAX_TURN = 0.15;
export const MAX_RISE_SHARE = 0.5;
export const MAX_PHASE_SHIFT = 0.3;
const MAX_VORTICITY_CHANGE = 0.25;

export interface Start extends Placement {
  readonly shape: Shape;
}

export interface Fit extends Start {
  readonly converged: true;
  readonly branch: Branch;
  readonly wave: SteadyWave;
  /** How far the wave's own mean level stands above the long-term one, in metres. */
  readonly offset: number;
  /** The rms of the measured head less the modelled one, in metres. */
  readonly residual: number;
  /** The one that it was solved to. */
  readonly tolerance: number;
  readonly errors: StandardErrors;
}

export interface Effort {
  readonly resolution: Resolution;
  readonly budget: Budget;
  /** A wave that fits badly is not worth resolving finely. If set, its tolerance may rise as far as this. */
  readonly loosest?: number;
}

/**
 * Fits a steady wave to samples. The steady equations are constraints, so the least-squares problem
 * lies in their null space: the height, the crest's place and, if asked, the depth and the vorticity.
 */
export function fitWave(observations: Observations, start: Start, effort: Effort): Fit | Failure {
  const { resolution, budget, loosest = resolution.tolerance } = effort;
  const signal = standardDeviation(observations.anomaly);
  const stepper = new Stepper(observations, start);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (!budget.spend(stepper.shape)) return failure('over-budget');
    const step = stepper.step();
    if ('reason' in step) return step;

    const tolerance = clamp((TOLERANCE_PER_MISFIT * step.fit.residual) / signal, resolution.tolerance, loosest);
    const reached = tail(stepper.shape);
    const finer = step.size < SETTLING_STEP && reached > tolerance && refined(stepper.shape, resolution);
    if (finer) {
      stepper.shape = finer;
    } else if (step.size < SETTLING_STEP && reached > Math.max(tolerance, COARSE_TAIL)) {
      return failure('too-steep');
    } else if (step.size < Math.max(tolerance, MIN_STEP_TOLERANCE)) {
      return stepper.finish(step.fit, tolerance);
    }
  }
  return failure('diverged');
}

/** A fit that has ended at a wave, unless its trough would bare the sensor. */
export function describeFit(
  { water }: Observations,
  { shape, crest, depth, branch, wave }: Pick<Fit, keyof Start | 'branch' | 'wave'>,
  fit: LinearFit,
  tolerance: number,
): Fit | Failure {
  if (wave.depth + wave.crest - wave.height <= water.sensorHeight) return failure('sensor-exposed');
  const { offset, residual } = fit;
  return { converged: true, shape, crest, depth, branch, wave, offset, residual, tolerance, errors: fit.errors() };
}

class Stepper implements Start {
  shape: Shape;
  crest: number;
  depth: number;
  private firstHeight: number | undefined;
  private last = { wanted: 0, taken: 0 };

  constructor(
    private readonly observations: Observations,
    start: Start,
  ) {
    this.shape = start.shape;
    this.crest = start.crest;
    this.depth = start.depth;
  }

  /** One iteration. Its size is a share of the shape. */
  step(): { readonly size: number; readonly fit: LinearFit } | Failure {
    const { observations, crest, depth } = this;
    const equations = linearise(this.shape, this.branch());
    const height = equations.surface.height.value;
    this.firstHeight ??= height;
    if (height < MIN_HEIGHT_SHARE * this.firstHeight) return failure('no-wave');

    const directions = equations.directions();
    const fit = directions && new LinearFit(observations, equations, directions, { crest, depth });
    const wanted = fit?.bestChange();
    if (!directions || !fit || !wanted) return failure('diverged');

    const size = this.take(wanted, directions, height, Math.abs(fit.comparison.phaseRate));
    if (observations.depth === 'offset') {
      this.depth = observations.level + observations.water.sensorHeight + depth * equations.pressure.meanDeficit.value;
    }
    if (!Number.isFinite(size + this.depth)) return failure('diverged');
    return this.shape.unknowns[CREST_SPEED] > 0 ? { size, fit } : failure('too-steep');
  }

  finish(fit: LinearFit, tolerance: number): Fit | Failure {
    const { observations, shape, crest, depth } = this;
    const branch = this.branch();
    const equations = evaluate(shape, branch);
    if (!isTrueWave(equations.surface)) return failure('false-solution');
    const wave = describeWave(equations, branch.kind, depth, observations.water.gravity);
    return describeFit(observations, { shape, crest, depth, branch, wave }, fit, tolerance);
  }

  private branch(): Branch {
    const branch = branchFor(this.observations, this.depth);
    if (!this.observations.fitVorticity) return branch;
    return { ...branch, water: { ...branch.water, vorticity: this.shape.unknowns[VORTICITY] } };
  }

  private take(wanted: Change, directions: Directions, height: number, phaseRate: number): number {
    // On a badly fitting wave the steps can swing from side to side. The secant finds the point between.
    const { last } = this;
    const damping = wanted.height * last.taken < 0 ? Math.min(1, last.taken / (last.wanted - wanted.height)) : 1;
    const reach = Math.min(
      damping,
      (MAX_RISE_SHARE * height) / Math.abs(wanted.height),
      MAX_VORTICITY_CHANGE / Math.abs(wanted.vorticity),
    );

    let step = directions.correction;
    for (const name of ['height', 'level', 'vorticity'] as const) {
      if (wanted[name] !== 0) step = plus(step, directions[name], reach * wanted[name]);
    }
    const share = Math.min(1, MAX_TURN / slopeNorm(step));
    const deepening = share * reach * wanted.level;
    const phaseShift = clamp(damping * wanted.shift * phaseRate, -MAX_PHASE_SHIFT, MAX_PHASE_SHIFT);

    this.shape = deepened(moved(this.shape, step, share), deepening);
    this.depth *= 1 + deepening;
    this.crest += phaseShift / phaseRate;
    this.last = { wanted: wanted.height, taken: share * reach * wanted.height };
    return Math.max(
      slopeNorm(step) / slopeNorm(this.shape.unknowns),
      Math.abs(phaseShift),
      Math.abs(reach * wanted.vorticity),
    );
  }
}
