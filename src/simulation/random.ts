/** Park and Miller's generator: x → 48271x mod (2³¹ − 1). */
const MULTIPLIER = 48_271;
const MODULUS = 2 ** 31 - 1;

/** Seeded, so that a simulated sea is the same each time. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = 1 + (Math.abs(Math.trunc(seed)) % (MODULUS - 1));
    // The first value from a small seed is small too.
    this.uniform();
  }

  /** Between 0 and 1, and never either. */
  uniform(): number {
    this.state = (this.state * MULTIPLIER) % MODULUS;
    return this.state / MODULUS;
  }

  /** Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
