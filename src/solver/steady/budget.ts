import type { Shape } from './shape.ts';

/** Counts iterations, and bounds their work. It uses no clock, so results do not depend on the machine. */
export class Budget {
  iterations = 0;
  private remaining: number;

  /** Allows as much work as `iterations` Jacobians with `modes` modes. */
  constructor(iterations: number, modes: number) {
    this.remaining = iterations * modes ** 3;
  }

  /** Pays for one Jacobian at this shape, if it can. */
  spend(shape: Shape): boolean {
    this.remaining -= shape.length ** 3;
    if (this.remaining < 0) return false;
    this.iterations++;
    return true;
  }
}
