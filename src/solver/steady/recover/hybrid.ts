import { dot } from '../../numerics/arrays.ts';
import type { Dual } from '../../numerics/dual.ts';
import { gram, solveInPlace } from '../../numerics/linear-system.ts';
import type { Effort } from '../fit/fit.ts';
import { type Branch, evaluate, linearise, type SteadyEquations } from '../model/equations.ts';
import { refined } from '../model/resolution.ts';
import { moved, type Shape, slopeNorm, tail } from '../model/shape.ts';
import { RecoveryEquation } from './recovery-equation.ts';

/** At each resolution. A steep cnoidal wave takes about twenty from a sinusoid. */
const MAX_ITERATIONS = 60;
/** Marquardt's damping: where it starts, its factor after each step, and where it has plainly stalled. */
const DAMPING = { first: 1e-3, factor: 5, stalled: 1e8 };

export interface HybridProblem {
  readonly branch: Branch;
  /** The bed pressure's amplitudes of cos nkx about the crest, in depths. */
  readonly pressure: Float64Array;
}

const recoveryEquations = new WeakMap<SteadyEquations, RecoveryEquation>();

/**
 * The paper's recovery: its hybrid equation stacked on the surface equation, by Levenberg–Marquardt.
 * The recovery equation alone is singular. Undefined if the iteration does not settle.
 */
export function solveHybrid(problem: HybridProblem, start: Shape, effort: Effort): Shape | undefined {
  let shape = minimise(problem, start, effort);
  while (shape && tail(shape) > effort.resolution.tolerance) {
    const finer = refined(shape, effort.resolution);
    if (!finer) break;
    shape = minimise(problem, finer, effort);
  }
  return shape;
}

interface Row {
  readonly residual: Dual;
  readonly weight: number;
}

function rowsOf(equations: SteadyEquations, { pressure }: HybridProblem): Row[] {
  const recovery = recoveryEquations.get(equations) ?? new RecoveryEquation(equations.flow);
  recoveryEquations.set(equations, recovery);

  // Dividing the nth sine coefficient by n integrates the equation once, as the paper prints it.
  const integrated = (residuals: readonly Dual[]): Row[] =>
    residuals.map((residual, i) => ({ residual, weight: 1 / ((i + 1) * residuals.length) }));
  const conditions = [equations.level, equations.extent, equations.vorticity];
  return [
    ...integrated(equations.surfaceEquation.residuals()),
    ...integrated(recovery.residuals(pressure)),
    ...conditions.map((residual) => ({ residual, weight: 1 })),
  ];
}

function valuesOf(rows: readonly Row[]): Float64Array {
  return Float64Array.from(rows, ({ residual, weight }) => weight * residual.value);
}

function minimise(problem: HybridProblem, start: Shape, { resolution, budget }: Effort): Shape | undefined {
  let shape = start;
  let damping = DAMPING.first;

  for (let iteration = 0; iteration < MAX_ITERATIONS && budget.spend(shape); iteration++) {
    const rows = rowsOf(linearise(shape, problem.branch), problem);
    const values = valuesOf(rows);
    const columns = Array.from(shape.unknowns, (_, i) =>
      Float64Array.from(rows, ({ residual, weight }) => weight * residual.gradient[i]),
    );
    const normal = gram(columns);
    const descent = Float64Array.from(columns, (column) => -dot(column, values));

    let step: Float64Array;
    for (; ; damping *= DAMPING.factor) {
      if (damping > DAMPING.stalled) return shape;
      step = descent.slice();
      const damped = normal.map((row, i) => row.with(i, row[i] * (1 + damping)));
      if (!solveInPlace(damped, [step])) return undefined;
      const trial = valuesOf(rowsOf(evaluate(moved(shape, step), problem.branch), problem));
      if (dot(trial, trial) < dot(values, values)) break;
    }

    shape = moved(shape, step);
    // A heavily damped step is small wherever it is taken, so it says nothing of having arrived.
    const settled = damping <= DAMPING.first && slopeNorm(step) < resolution.tolerance * slopeNorm(shape.unknowns);
    if (settled) return shape;
    damping /= DAMPING.factor;
  }
  return undefined;
}
