import { Dual } from '../numerics/dual.ts';
import { solveInPlace } from '../numerics/linear-system.ts';
import { memoiseBySize } from '../numerics/memoise.ts';
import type { UnitWater } from '../water.ts';
import { Flow } from './flow.ts';
import { gridFor } from './grid.ts';
import { SensorPressure } from './sensor-pressure.ts';
import { FIRST_MODE, modeCount, type Shape } from './shape.ts';
import { Surface } from './surface.ts';
import { SurfaceEquation } from './surface-equation.ts';

/** What fixes a wave's length: its period at the sensor, or a box long enough to hold it alone. */
export type Extent =
  { readonly kind: 'periodic'; readonly period: number } | { readonly kind: 'solitary'; readonly length: number };

/** A family of steady waves that differ in height alone, in units where gravity and the depth are 1. */
export interface Branch {
  readonly extent: Extent;
  readonly water: UnitWater;
}

/** The steps that keep the equations satisfied to first order: `correction + ΔH × tangent`. */
export interface BranchDirections {
  /** Newton's step onto the branch, at constant height. */
  readonly correction: Float64Array;
  /** The change along the branch for a unit rise in height. */
  readonly tangent: Float64Array;
}

/** The equations of a steady wave and their analytic Jacobian, at one resolution. */
export class SteadyEquations {
  readonly surface: Surface;
  readonly flow: Flow;
  readonly pressure: SensorPressure;
  /** The wave's speed over the ground. */
  readonly celerity: Dual;
  /** The angular frequency at which the wavelength, or the box, passes the sensor. */
  readonly frequency: Dual;
  /** The surface equation and the conditions on level and length: one fewer than the unknowns. */
  readonly constraints: readonly Dual[];
  private readonly surfaceEquation: SurfaceEquation;
  private readonly level: Dual;
  private readonly length: Dual;

  constructor(modes: number, unknownCount: number) {
    this.surface = new Surface(gridFor(modes), unknownCount);
    this.flow = new Flow(this.surface);
    this.pressure = new SensorPressure(this.flow);
    this.surfaceEquation = new SurfaceEquation(this.flow);
    this.celerity = new Dual(unknownCount);
    this.frequency = new Dual(unknownCount);
    this.level = new Dual(unknownCount);
    this.length = new Dual(unknownCount);
    this.constraints = [...this.surfaceEquation.residuals, this.level, this.length];
  }

  update(shape: Shape, { extent, water }: Branch): this {
    const { surface, flow } = this;
    surface.update(shape);
    flow.update(water.vorticity);
    this.surfaceEquation.update();
    this.pressure.update(water);

    if (extent.kind === 'periodic') {
      this.celerity.set(water.current).add(flow.meanVelocity, -1);
      this.frequency.set(0).addProduct(surface.wavenumber, this.celerity);
      this.level.set(0).add(surface.meanLevel, 1);
      this.length.set((-2 * Math.PI) / extent.period).add(this.frequency, 1);
    } else {
      // The end of the box is undisturbed water: η = 0 and c = −W there.
      const end = surface.grid.nodes - 1;
      this.celerity.set(water.current - water.vorticity).add(surface.speed[end], 1);
      this.frequency.set(0).addProduct(surface.wavenumber, this.celerity);
      this.level.set(0).add(surface.eta[end], 1);
      this.length.set((-2 * Math.PI) / extent.length).add(surface.wavenumber, 1);
    }
    return this;
  }

  /** Undefined where the Jacobian is singular. It uses up the gradients of the constraints and height. */
  directions(): BranchDirections | undefined {
    const rows = [...this.constraints, this.surface.height];
    const correction = new Float64Array(rows.length);
    const tangent = new Float64Array(rows.length);
    for (const [i, constraint] of this.constraints.entries()) correction[i] = -constraint.value;
    tangent[rows.length - 1] = 1;

    const jacobian = rows.map((row) => row.gradient);
    return solveInPlace(jacobian, [correction, tangent]) ? { correction, tangent } : undefined;
  }
}

const withGradients = memoiseBySize((modes) => new SteadyEquations(modes, FIRST_MODE + modes));
const valuesAlone = memoiseBySize((modes) => new SteadyEquations(modes, 0));

/** The equations and their Jacobian at a shape. The result is a workspace, valid until the next call. */
export function linearise(shape: Shape, branch: Branch): SteadyEquations {
  return withGradients(modeCount(shape)).update(shape, branch);
}

/** The same without the Jacobian. */
export function evaluate(shape: Shape, branch: Branch): SteadyEquations {
  return valuesAlone(modeCount(shape)).update(shape, branch);
}
