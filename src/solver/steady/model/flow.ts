import { Dual, duals } from '../../numerics/dual.ts';
import type { Surface } from './surface.ts';

/**
 * The holomorphic velocity W = u − iv + ω(y + 1) under a surface, in the frame of the wave.
 *
 * With ζ = k(z + i) and F = e^{iζ}, each kernel Li₀ of the boundary integral is a geometric series
 * in F. Below the troughs that gives W = U + Σ 2b_m cos mζ, where b_m is the mean over ξ of F^m g
 * and g = (W − U) ζ_ξ. The series needs no more nodes in shallow water, as the kernels would.
 */
export class Flow {
  readonly surface: Surface;

  readonly zetaRe: Dual[];
  readonly zetaIm: Dual[];
  /** ζ_ξ */
  readonly tangentRe: Dual[];
  readonly tangentIm: Dual[];
  /** ω(η + 1) */
  readonly shear: Dual[];
  /** g */
  readonly densityRe: Dual[];
  readonly densityIm: Dual[];
  /** F */
  readonly phasorRe: Float64Array;
  readonly phasorIm: Float64Array;

  /** U = ⟨W⟩, the mean velocity along the bed. */
  readonly meanVelocity: Dual;
  /** `bedMode[m - 1]` is b_m. */
  readonly bedMode: Dual[];
  private readonly term: Dual;

  constructor(surface: Surface, bedModes: number) {
    const { nodes } = surface.grid;
    const unknownCount = surface.height.gradient.length;
    const field = (): Dual[] => duals(nodes, unknownCount);
    this.surface = surface;
    this.zetaRe = field();
    this.zetaIm = field();
    this.tangentRe = field();
    this.tangentIm = field();
    this.shear = field();
    this.densityRe = field();
    this.densityIm = field();
    this.phasorRe = new Float64Array(nodes);
    this.phasorIm = new Float64Array(nodes);
    this.meanVelocity = new Dual(unknownCount);
    this.bedMode = duals(bedModes, unknownCount);
    this.term = new Dual(unknownCount);
  }

  /** Follows the surface, which must be up to date. */
  update(): this {
    this.updateCoordinates();
    this.updateDensity();
    this.updateBedModes();
    return this;
  }

  private updateCoordinates(): void {
    const { grid, wavenumber: k, x, eta, xRate, etaRate } = this.surface;
    for (let j = 0; j < grid.nodes; j++) {
      const zetaRe = this.zetaRe[j].setProduct(k, x[j]);
      const zetaIm = this.zetaIm[j].setProduct(k, eta[j]).add(k, 1);
      this.tangentRe[j].setProduct(k, xRate[j]);
      this.tangentIm[j].setProduct(k, etaRate[j]);

      const modulus = Math.exp(-zetaIm.value);
      this.phasorRe[j] = modulus * Math.cos(zetaRe.value);
      this.phasorIm[j] = modulus * Math.sin(zetaRe.value);
    }
  }

  /** W ζ_ξ = −kq|z_ξ| + ω(η + 1) ζ_ξ, whose mean is U. */
  private updateDensity(): void {
    const { grid, wavenumber: k, speed, arcRate, eta, vorticity } = this.surface;
    for (let j = 0; j < grid.nodes; j++) {
      const circulation = this.term.setProduct(speed[j], arcRate[j]);
      this.densityRe[j].setProduct(k, circulation, -1);

      const shear = this.shear[j].setMultiple(vorticity).addProduct(vorticity, eta[j]);
      this.densityRe[j].addProduct(shear, this.tangentRe[j]);
      this.densityIm[j].setProduct(shear, this.tangentIm[j]);
    }

    this.meanVelocity.setWeightedSum(this.densityRe, grid.weight);
    for (let j = 0; j < grid.nodes; j++) {
      this.densityRe[j].addProduct(this.meanVelocity, this.tangentRe[j], -1);
      this.densityIm[j].addProduct(this.meanVelocity, this.tangentIm[j], -1);
    }
  }

  /** b_m = Σ w Re(F^m g), and d(F^m) = im F^m dζ */
  private updateBedModes(): void {
    const { nodes, weight } = this.surface.grid;
    for (const mode of this.bedMode) mode.set(0);

    for (let j = 0; j < nodes; j++) {
      const gRe = this.densityRe[j];
      const gIm = this.densityIm[j];
      let powerRe = weight[j];
      let powerIm = 0;
      for (let m = 1; m <= this.bedMode.length; m++) {
        const nextRe = powerRe * this.phasorRe[j] - powerIm * this.phasorIm[j];
        powerIm = powerRe * this.phasorIm[j] + powerIm * this.phasorRe[j];
        powerRe = nextRe;

        const termRe = powerRe * gRe.value - powerIm * gIm.value;
        const termIm = powerRe * gIm.value + powerIm * gRe.value;
        const mode = this.bedMode[m - 1];
        mode.value += termRe;
        mode.dependsOnFour(gRe, powerRe, gIm, -powerIm, this.zetaRe[j], -m * termIm, this.zetaIm[j], -m * termRe);
      }
    }
  }
}
