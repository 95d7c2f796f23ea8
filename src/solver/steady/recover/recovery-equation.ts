import { Dual, duals } from '../../numerics/dual.ts';
import { type BoundaryValues, CauchyEquation } from '../model/cauchy-equation.ts';
import type { Flow } from '../model/flow.ts';

/**
 * The paper's hybrid recovery equation. P = (⟨W²⟩ − W²)/2 is holomorphic, and on the bed it is the
 * pressure less its mean. So Cauchy's integral ties the measured pressure to P on the surface.
 */
export class RecoveryEquation implements BoundaryValues {
  readonly densityRe: Dual[];
  readonly densityIm: Dual[];
  readonly bedMode: Dual[];
  private readonly equation: CauchyEquation;
  private readonly scratch: Dual[];
  private readonly mean: Dual;

  constructor(private readonly flow: Flow) {
    const unknownCount = flow.meanVelocity.gradient.length;
    this.densityRe = duals(flow.surface.grid.nodes, unknownCount);
    this.densityIm = duals(flow.surface.grid.nodes, unknownCount);
    this.bedMode = duals(flow.bedMode.length, unknownCount);
    this.scratch = duals(4, unknownCount);
    this.mean = new Dual(unknownCount);
    this.equation = new CauchyEquation(flow, this);
  }

  /** `pressure[n]` is the measured amplitude of cos nkx about the crest. The flow must be up to date. */
  residuals(pressure: Float64Array): readonly Dual[] {
    const { surface, shear, tangentRe, tangentIm } = this.flow;
    const { grid, speed, cosSlope, sinSlope } = surface;
    const [wRe, wIm, pRe, pIm] = this.scratch;

    for (let j = 0; j < grid.nodes; j++) {
      // W = −q e^{−iθ} + ω(η + 1)
      wRe.setMultiple(shear[j]).addProduct(speed[j], cosSlope[j], -1);
      wIm.setProduct(speed[j], sinSlope[j]);
      pRe.setProduct(wRe, wRe, -0.5).addProduct(wIm, wIm, 0.5);
      pIm.setProduct(wRe, wIm, -1);
      this.densityRe[j].setProduct(pRe, tangentRe[j]).addProduct(pIm, tangentIm[j], -1);
      this.densityIm[j].setProduct(pRe, tangentIm[j]).addProduct(pIm, tangentRe[j]);
    }

    this.mean.setWeightedSum(this.densityRe, grid.weight);
    for (let j = 0; j < grid.nodes; j++) {
      this.densityRe[j].addProduct(this.mean, tangentRe[j], -1);
      this.densityIm[j].addProduct(this.mean, tangentIm[j], -1);
    }

    for (const [i, mode] of this.bedMode.entries()) mode.set((pressure[i + 1] ?? 0) / 2);
    return this.equation.residuals();
  }
}
