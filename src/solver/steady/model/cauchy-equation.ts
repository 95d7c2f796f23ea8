import { type Dual, duals } from '../../numerics/dual.ts';
import type { Flow } from './flow.ts';

/** A holomorphic function with zero mean that is real on the bed. */
export interface BoundaryValues {
  /** g, its values on the surface times ζ_ξ. */
  readonly densityRe: readonly Dual[];
  readonly densityIm: readonly Dual[];
  /** Its values on the bed are Σ 2b_m cos mkx. */
  readonly bedMode: readonly Dual[];
}

/**
 * The condition that Cauchy's integral over the surface and the bed gives back a function's values
 * on the surface. For the velocity it is the paper's surface equation, and for the velocity's square,
 * with the bed's values from the measured pressure, its recovery equation. At node i,
 *
 *     Q = Im(g/2 − ζ_ξ V),   V = PV mean of K g′ + Σ b_m F^m,   K = F′/(F − F′)
 *
 * The principal value is the trapezoid rule on the nodes an odd number of steps away. That keeps
 * spectral accuracy, and needs no diagonal term.
 */
export class CauchyEquation {
  private readonly coefficients: Dual[];
  private readonly pointwise: Dual[];

  // V and ∂V/∂ζ at the node in hand.
  private integralRe = 0;
  private integralIm = 0;
  private derivativeRe = 0;
  private derivativeIm = 0;

  constructor(
    private readonly flow: Flow,
    private readonly values: BoundaryValues,
  ) {
    const { modes, nodes } = flow.surface.grid;
    const unknownCount = flow.meanVelocity.gradient.length;
    this.coefficients = duals(modes, unknownCount);
    this.pointwise = duals(nodes, unknownCount);
  }

  /** The sine coefficients of Q, one for each mode. The flow and the values must be up to date. */
  residuals(): readonly Dual[] {
    const { nodes, sine } = this.flow.surface.grid;
    // Q is odd, so it vanishes at the crest and the trough.
    for (let i = 1; i < nodes - 1; i++) this.updateNode(i);
    for (const [index, residual] of this.coefficients.entries()) {
      residual.setWeightedSum(this.pointwise, sine[index + 1]);
    }
    return this.coefficients;
  }

  private updateNode(i: number): void {
    const { surface, zetaRe, zetaIm, tangentRe, tangentIm } = this.flow;
    const q = this.pointwise[i].setMultiple(this.values.densityIm[i], 0.5);

    this.sumImage(i);
    for (let j = 1 - (i % 2); j < surface.grid.nodes; j += 2) this.addSource(i, j);

    const tRe = tangentRe[i].value;
    const tIm = tangentIm[i].value;
    q.value -= tRe * this.integralIm + tIm * this.integralRe;
    q.dependsOnBoth(tangentRe[i], -this.integralIm, tangentIm[i], -this.integralRe);

    const byZetaRe = -(tRe * this.derivativeIm + tIm * this.derivativeRe);
    const byZetaIm = -(tRe * this.derivativeRe - tIm * this.derivativeIm);
    q.dependsOnBoth(zetaRe[i], byZetaRe, zetaIm[i], byZetaIm);
  }

  /** Starts V at node i with the bed's part, Σ b_m F^m. */
  private sumImage(i: number): void {
    const { bedMode } = this.values;
    const { phasorRe, phasorIm, tangentRe, tangentIm } = this.flow;
    this.integralRe = this.integralIm = this.derivativeRe = this.derivativeIm = 0;

    let powerRe = 1;
    let powerIm = 0;
    for (let m = 1; m <= bedMode.length; m++) {
      const nextRe = powerRe * phasorRe[i] - powerIm * phasorIm[i];
      powerIm = powerRe * phasorIm[i] + powerIm * phasorRe[i];
      powerRe = nextRe;

      const b = bedMode[m - 1];
      this.integralRe += b.value * powerRe;
      this.integralIm += b.value * powerIm;
      this.derivativeRe -= m * b.value * powerIm;
      this.derivativeIm += m * b.value * powerRe;
      this.pointwise[i].dependsOn(b, -(tangentRe[i].value * powerIm + tangentIm[i].value * powerRe));
    }
  }

  /** Adds node j and its mirror image in the crest, where F and g are conjugate, to V at node i. */
  private addSource(i: number, j: number): void {
    const { surface, phasorRe, phasorIm, zetaRe, zetaIm } = this.flow;
    const { densityRe, densityIm } = this.values;
    const weight = surface.grid.weight[j];
    const tRe = this.flow.tangentRe[i].value;
    const tIm = this.flow.tangentIm[i].value;
    let byDensityRe = 0;
    let byDensityIm = 0;
    let byZetaRe = 0;
    let byZetaIm = 0;

    for (let side = -1; side <= 1; side += 2) {
      const fRe = phasorRe[j];
      const fIm = side * phasorIm[j];
      const gRe = densityRe[j].value;
      const gIm = side * densityIm[j].value;

      const gapRe = phasorRe[i] - fRe;
      const gapIm = phasorIm[i] - fIm;
      const inverse = 1 / (gapRe * gapRe + gapIm * gapIm);
      const kernelRe = (fRe * gapRe + fIm * gapIm) * inverse;
      const kernelIm = (fIm * gapRe - fRe * gapIm) * inverse;

      const termRe = weight * (kernelRe * gRe - kernelIm * gIm);
      const termIm = weight * (kernelRe * gIm + kernelIm * gRe);
      this.integralRe += termRe;
      this.integralIm += termIm;
      byDensityRe -= weight * (tRe * kernelIm + tIm * kernelRe);
      byDensityIm -= weight * (tRe * kernelRe - tIm * kernelIm) * side;

      // dK = iK(1 + K)(dζ′ − dζ)
      const changeRe = -(termRe * kernelIm + termIm * (1 + kernelRe));
      const changeIm = termRe * (1 + kernelRe) - termIm * kernelIm;
      this.derivativeRe -= changeRe;
      this.derivativeIm -= changeIm;
      byZetaRe -= (tRe * changeIm + tIm * changeRe) * side;
      byZetaIm -= tRe * changeRe - tIm * changeIm;
    }

    const q = this.pointwise[i];
    q.dependsOnFour(densityRe[j], byDensityRe, densityIm[j], byDensityIm, zetaRe[j], byZetaRe, zetaIm[j], byZetaIm);
  }
}
