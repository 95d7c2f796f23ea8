import { clear, Doubles, dot, doubles, setSum } from './arrays';

/** How many steps are mixed. */
const MEMORY = 5;
/** The share of each proposed move that is taken. The plain iteration overshoots under steep crests. */
const DAMPING = 0.8;
/** Keeps the weights finite when the residuals are nearly alike. A share of each one's own square. */
const RIDGE = 1e-8;

function rowsOf(length: i32): StaticArray<Doubles> {
  const rows = new StaticArray<Doubles>(MEMORY);
  for (let i = 0; i < MEMORY; i++) rows[i] = doubles(length);
  return rows;
}

/** Anderson's acceleration of a fixed-point iteration: the mixture of recent steps that leaves the least residual. */
export class AndersonMixer {
  /** Each round takes the place of the oldest. */
  private readonly steps: StaticArray<Doubles>;
  private readonly residuals: StaticArray<Doubles>;
  /** The dot product of each residual with each, and the same while it is solved. */
  private readonly products: StaticArray<Doubles> = rowsOf(MEMORY);
  private readonly matrix: StaticArray<Doubles> = rowsOf(MEMORY);
  private readonly weights: Doubles = doubles(MEMORY);
  private rounds: i32 = 0;

  /** Only the first `judged` entries of a state count toward the residual. */
  constructor(
    longestState: i32,
    private readonly judged: i32,
  ) {
    this.steps = rowsOf(longestState);
    this.residuals = rowsOf(longestState);
  }

  forget(): void {
    this.rounds = 0;
  }

  /** Moves the state on, in place. */
  advance(state: Doubles, proposal: Doubles, length: i32): void {
    const newest = this.rounds++ % MEMORY;
    const count = min(this.rounds, MEMORY);
    const residual = this.residuals[newest];
    setSum(residual, proposal, state, -1, length);
    setSum(this.steps[newest], state, residual, DAMPING, length);
    for (let i = 0; i < count; i++) {
      const product = dot(residual, this.residuals[i], this.judged);
      this.products[newest][i] = product;
      this.products[i][newest] = product;
    }

    // If no mixture is best, the last step stands alone.
    if (!this.findWeights(count)) {
      clear(this.weights);
      this.weights[newest] = 1;
    }
    clear(state);
    for (let i = 0; i < count; i++) setSum(state, state, this.steps[i], this.weights[i], length);
  }

  /** They sum to 1. The matrix is positive definite, so its elimination needs no pivoting. */
  private findWeights(count: i32): bool {
    const matrix = this.matrix;
    const weights = this.weights;
    for (let row = 0; row < count; row++) {
      for (let i = 0; i < count; i++) matrix[row][i] = this.products[row][i];
      matrix[row][row] *= 1 + RIDGE;
      weights[row] = 1;
    }
    for (let pivot = 0; pivot < count; pivot++) {
      for (let row = pivot + 1; row < count; row++) {
        const factor = matrix[row][pivot] / matrix[pivot][pivot];
        for (let i = pivot; i < count; i++) matrix[row][i] -= factor * matrix[pivot][i];
        weights[row] -= factor * weights[pivot];
      }
    }

    let total: f64 = 0;
    for (let row = count - 1; row >= 0; row--) {
      for (let i = row + 1; i < count; i++) weights[row] -= matrix[row][i] * weights[i];
      weights[row] /= matrix[row][row];
      total += weights[row];
    }
    for (let row = 0; row < count; row++) weights[row] /= total;
    return Math.abs(total) < Infinity;
  }
}
