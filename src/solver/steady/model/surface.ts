import { Dual, duals } from '../../numerics/dual.ts';
import type { Grid } from './grid.ts';
import { CREST, CREST_SPEED, FIRST_MODE, type Shape, type Spacing, TAU, VORTICITY } from './shape.ts';

/** The free surface that a shape describes, at the nodes from crest to trough. */
export class Surface {
  readonly grid: Grid;
  readonly crestSpeed: Dual;
  readonly tau: Dual;
  readonly crest: Dual;
  readonly vorticity: Dual;

  readonly sinSlope: Dual[];
  readonly cosSlope: Dual[];
  /** A surface particle's time for each step in ξ. */
  private readonly timeRate: Dual[];
  private readonly deceleration: Dual[];
  /** q, the speed along the surface. */
  readonly speed: Dual[];
  /** |z_ξ| */
  readonly arcRate: Dual[];
  /** Re z_ξ and Im z_ξ. */
  readonly xRate: Dual[];
  readonly etaRate: Dual[];
  readonly x: Dual[];
  readonly eta: Dual[];

  readonly wavenumber: Dual;
  readonly meanLevel: Dual;
  readonly height: Dual;
  private readonly sum: Dual;

  /** With an `unknownCount` of 0 it gives values alone. */
  constructor(grid: Grid, unknownCount: number) {
    const field = (): Dual[] => duals(grid.nodes, unknownCount);
    this.grid = grid;
    [this.crestSpeed, this.tau, this.crest, this.vorticity] = duals(FIRST_MODE, unknownCount);
    this.sinSlope = field();
    this.cosSlope = field();
    this.timeRate = field();
    this.deceleration = field();
    this.speed = field();
    this.arcRate = field();
    this.xRate = field();
    this.etaRate = field();
    this.x = field();
    this.eta = field();
    this.wavenumber = new Dual(unknownCount);
    this.meanLevel = new Dual(unknownCount);
    this.height = new Dual(unknownCount);
    this.sum = new Dual(unknownCount);
  }

  update({ unknowns, spacing }: Shape): this {
    this.crestSpeed.setUnknown(unknowns[CREST_SPEED], CREST_SPEED);
    this.tau.setUnknown(unknowns[TAU], TAU);
    this.crest.setUnknown(unknowns[CREST], CREST);
    this.vorticity.setUnknown(unknowns[VORTICITY], VORTICITY);
    this.updateSlope(unknowns);
    this.updateTimeRate(spacing);
    this.updateSpeed();
    this.updatePosition();
    return this;
  }

  /** θ = Σ θ_n sin nξ */
  private updateSlope(unknowns: Float64Array): void {
    const { modes, nodes, sine } = this.grid;
    const theta = this.sum;
    for (let j = 0; j < nodes; j++) {
      theta.set(0);
      for (let n = 1; n <= modes; n++) theta.value += unknowns[FIRST_MODE + n - 1] * sine[j][n];
      for (let i = FIRST_MODE; i < theta.gradient.length; i++) theta.gradient[i] = sine[j][i - FIRST_MODE + 1];

      const sin = Math.sin(theta.value);
      const cos = Math.cos(theta.value);
      this.sinSlope[j].setFunctionOf(theta, sin, cos);
      this.cosSlope[j].setFunctionOf(theta, cos, -sin);
    }
  }

  /** t_ξ = τ(1 − γ cos ξ)/√(1 + β sin²θ), and −q_ξ = t_ξ sin θ */
  private updateTimeRate({ gathering, stretch }: Spacing): void {
    const { nodes, angle } = this.grid;
    for (let j = 0; j < nodes; j++) {
      const sin = this.sinSlope[j];
      const stretching = 1 + stretch * sin.value ** 2;
      const factor = (1 - gathering * Math.cos(angle[j])) / Math.sqrt(stretching);
      const rate = factor * this.tau.value;
      this.timeRate[j].set(rate).dependsOnBoth(this.tau, factor, sin, (-rate * stretch * sin.value) / stretching);
      this.deceleration[j].setProduct(this.timeRate[j], sin);
    }
  }

  /** q = μ − ∫₀^ξ t_ξ sin θ dξ, and z_ξ = q t_ξ e^{iθ} */
  private updateSpeed(): void {
    const { nodes, oddIntegral } = this.grid;
    for (let j = 0; j < nodes; j++) {
      const lost = this.sum.setWeightedSum(this.deceleration, oddIntegral[j]);
      this.speed[j].setMultiple(this.crestSpeed).add(lost, -1);
      this.arcRate[j].setProduct(this.speed[j], this.timeRate[j]);
      this.xRate[j].setProduct(this.arcRate[j], this.cosSlope[j]);
      this.etaRate[j].setProduct(this.arcRate[j], this.sinSlope[j]);
    }
  }

  private updatePosition(): void {
    const { nodes, weight, evenIntegral } = this.grid;
    const { crest, crestSpeed: mu } = this;
    for (let j = 0; j < nodes; j++) {
      this.x[j].setWeightedSum(this.xRate, evenIntegral[j]);

      // Bernoulli along the surface: η = a + (μ² − q²)/2
      const q = this.speed[j];
      const eta = crest.value + (mu.value ** 2 - q.value ** 2) / 2;
      this.eta[j].setFunctionOf(q, eta, -q.value).dependsOnBoth(crest, 1, mu, mu.value);
    }

    const halfLength = this.x[nodes - 1];
    const k = Math.PI / halfLength.value;
    this.wavenumber.setFunctionOf(halfLength, k, -k / halfLength.value);

    const area = this.sum.set(0);
    for (let j = 0; j < nodes; j++) area.addProduct(this.eta[j], this.xRate[j], weight[j]);
    this.meanLevel.setProduct(this.wavenumber, area);

    this.height.setMultiple(crest).add(this.eta[nodes - 1], -1);
  }
}
