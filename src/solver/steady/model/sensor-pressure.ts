import { Dual, duals } from '../../numerics/dual.ts';

/** e^x overflows a little beyond this. Modes that would need more have underflowed already. */
const MAX_EXPONENT = 600;

/** What the pressure under the troughs depends on. */
export interface BedFlow {
  readonly wavenumber: Dual;
  readonly meanLevel: Dual;
  readonly vorticity: Dual;
  /** U, and the b_m from m = 1. */
  readonly meanVelocity: Dual;
  readonly bedMode: readonly Dual[];
}

/**
 * The pressure at a height h above the bed, below the troughs, as a cosine series in kx:
 *
 *     p = (B_b − 2ω(ψ − ψ_b) − u² − v²)/2 + 1 − h
 *
 * A negative h is in the sand, where each harmonic is the bed's times e^{nkh}.
 */
export class SensorPressure {
  /** `harmonics[n]` multiplies cos nkx. The first is the mean, less the still water's 1 − h. */
  readonly harmonics: Dual[];
  /** The mean of v², by which the waves lower the mean pressure above the bed. */
  readonly meanDeficit: Dual;
  /** `velocity[M + m]` multiplies e^{imkx} in u − iv. */
  private readonly velocity: Dual[];
  private readonly verticalMode: Dual;
  private readonly streamMode: Dual;

  constructor(modes: number, unknownCount: number) {
    this.harmonics = duals(modes + 1, unknownCount);
    this.meanDeficit = new Dual(unknownCount);
    this.velocity = duals(2 * modes + 1, unknownCount);
    this.verticalMode = new Dual(unknownCount);
    this.streamMode = new Dual(unknownCount);
  }

  update(flow: BedFlow, height: number): this {
    const { wavenumber: k, meanLevel, vorticity } = flow;
    const modes = flow.bedMode.length;
    const { velocity } = this;
    this.updateVelocity(flow, Math.max(0, height));

    this.meanDeficit.set(0);
    for (let n = 1; n <= modes; n++) {
      const v = this.verticalMode.setMultiple(velocity[modes - n]).add(velocity[modes + n], -1);
      this.meanDeficit.addProduct(v, v, 0.5);

      const psi = v.value / (n * k.value);
      this.streamMode.set(psi).dependsOnBoth(v, 1 / (n * k.value), k, -psi / k.value);

      // The harmonics of u² + v² are the autocorrelation of those of u − iv.
      const harmonic = this.harmonics[n].setProduct(this.streamMode, vorticity, -1);
      for (let i = 0; i + n < velocity.length; i++) harmonic.addProduct(velocity[i], velocity[i + n], -1);
      if (height < 0) {
        const decay = Math.exp(n * k.value * height);
        harmonic.setMultiple(harmonic, decay).dependsOn(k, n * height * harmonic.value);
      }
    }

    // The mean of p + v² carries the weight of the water above.
    this.harmonics[0].setMultiple(meanLevel).add(this.meanDeficit, -1);
    return this;
  }

  /** u − iv = U − ωh + Σ b_|m| e^{−mkh} e^{imkx} */
  private updateVelocity({ wavenumber: k, vorticity, meanVelocity, bedMode }: BedFlow, h: number): void {
    const modes = bedMode.length;

    this.velocity[modes].setMultiple(meanVelocity).add(vorticity, -h);
    for (let m = -modes; m <= modes; m++) {
      if (m === 0) continue;
      const b = bedMode[Math.abs(m) - 1];
      const growth = Math.exp(Math.min(MAX_EXPONENT, -m * k.value * h));
      const value = b.value * growth;
      this.velocity[modes + m].set(value).dependsOnBoth(b, growth, k, -m * h * value);
    }
  }
}
