import { gram, solveInPlace } from './linear-system.ts';

/** Keeps the weights finite when the residuals are nearly alike. A share of each one's own square. */
const RIDGE = 1e-8;

/** Anderson's acceleration of a fixed-point iteration: the mixture of recent steps that leaves the least residual. */
export class AndersonMixer {
  private readonly steps: Float64Array[] = [];
  private readonly residuals: Float64Array[] = [];

  /** `damping` is the share of each proposed move that is taken. */
  constructor(
    private readonly memory: number,
    private readonly damping: number,
  ) {}

  /** The next state. Only the entries from `judgedFrom` on count toward the residual. */
  next(state: Float64Array, proposal: Float64Array, judgedFrom: number): Float64Array {
    const step = new Float64Array(state.length);
    const residual = new Float64Array(state.length - judgedFrom);
    for (let i = 0; i < step.length; i++) step[i] = state[i] + this.damping * (proposal[i] - state[i]);
    for (let i = 0; i < residual.length; i++) residual[i] = proposal[judgedFrom + i] - state[judgedFrom + i];
    this.steps.push(step);
    this.residuals.push(residual);
    if (this.steps.length > this.memory) for (const history of [this.steps, this.residuals]) history.shift();

    const matrix = gram(this.residuals);
    for (const [i, row] of matrix.entries()) row[i] *= 1 + RIDGE;
    const weights = new Float64Array(matrix.length).fill(1);
    if (!solveInPlace(matrix, [weights])) return step;

    const total = weights.reduce((sum, weight) => sum + weight);
    const mixed = new Float64Array(state.length);
    for (const [i, earlier] of this.steps.entries()) {
      const weight = weights[i] / total;
      for (let j = 0; j < mixed.length; j++) mixed[j] += weight * earlier[j];
    }
    return mixed;
  }
}
