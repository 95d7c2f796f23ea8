import { addMultiple, sum } from './arrays.ts';
import { gram, solveInPlace } from './linear-system.ts';

/** Keeps the weights finite when the residuals are nearly alike. A share of each one's own square. */
const RIDGE = 1e-8;

export interface Mixing {
  /** How many steps are mixed. */
  readonly memory: number;
  /** The share of each proposed move that is taken. */
  readonly damping: number;
  /** That of a state, and how many of its first entries count toward the residual. */
  readonly length: number;
  readonly judged: number;
}

/** Anderson's acceleration of a fixed-point iteration: the mixture of recent steps that leaves the least residual. */
export class AndersonMixer {
  /** The newest last. */
  private readonly history: { readonly step: Float64Array; readonly residual: Float64Array }[];
  private remembered = 0;

  constructor(private readonly mixing: Mixing) {
    this.history = Array.from({ length: mixing.memory }, () => ({
      step: new Float64Array(mixing.length),
      residual: new Float64Array(mixing.judged),
    }));
  }

  forget(): void {
    this.remembered = 0;
  }

  /** Moves the state on, in place. */
  advance(state: Float64Array, proposal: Float64Array): void {
    const { history } = this;
    const { damping, memory } = this.mixing;
    history.push(...history.splice(0, 1));
    const { step, residual } = history[memory - 1];
    for (let i = 0; i < step.length; i++) step[i] = state[i] + damping * (proposal[i] - state[i]);
    for (let i = 0; i < residual.length; i++) residual[i] = proposal[i] - state[i];
    this.remembered = Math.min(memory, this.remembered + 1);

    const recent = history.slice(-this.remembered);
    const weights = weightsFor(recent.map((round) => round.residual));
    state.fill(0);
    for (let i = 0; i < recent.length; i++) addMultiple(state, recent[i].step, weights[i]);
  }
}

/** They sum to 1. If no mixture is best, the last step stands alone. */
function weightsFor(residuals: readonly Float64Array[]): Float64Array {
  const matrix = gram(residuals);
  for (let i = 0; i < matrix.length; i++) matrix[i][i] *= 1 + RIDGE;
  const weights = new Float64Array(matrix.length).fill(1);
  if (!solveInPlace(matrix, [weights])) weights.fill(0).fill(1, -1);
  const total = sum(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= total;
  return weights;
}
