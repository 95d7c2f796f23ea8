import { FIRST_MODE, GATHERED_BED_MODES, type Shape } from './model/shape.ts';

/** Counts iterations, and bounds their work. It uses no clock, so results do not depend on the machine. */
export class Budget {
  iterations = 0;
  private remaining: number;

  /** Allows as much work as `iterations` Jacobians with `modes` modes and even nodes. */
  constructor({ iterations, modes }: { readonly iterations: number; readonly modes: number }) {
    this.remaining = iterations * (FIRST_MODE + modes) ** 3;
  }

  get exhausted(): boolean {
    return this.remaining < 0;
  }

  /** Pays for one Jacobian at this shape, if it can. */
  spend({ unknowns, spacing }: Shape): boolean {
    this.remaining -= unknowns.length ** 3 * (spacing.gathering > 0 ? GATHERED_BED_MODES : 1);
    if (this.exhausted) return false;
    this.iterations++;
    return true;
  }
}
