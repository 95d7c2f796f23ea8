import { Dual } from '../../numerics/dual.ts';
import { solveInPlace } from '../../numerics/linear-system.ts';
import { memoiseBySize } from '../../numerics/memoise.ts';
import type { UnitWater } from '../../water.ts';
import { CauchyEquation } from './cauchy-equation.ts';
import { Flow } from './flow.ts';
import { gridFor } from './grid.ts';
import { SensorPressure } from './sensor-pressure.ts';
import { FIRST_MODE, GATHERED_BED_MODES, modeCount, type Shape } from './shape.ts';
import { Surface } from './surface.ts';

export type WaveKind = 'periodic' | 'solitary';

/** A family of steady waves that differ in height alone, in units where gravity and the depth are 1. */
export interface Branch {
  readonly kind: WaveKind;
  /** The period at a fixed sensor, or the length of a wavelength or of a solitary wave's box. */
  readonly extent: { readonly period: number } | { readonly length: number };
  readonly water: UnitWater;
}

/** The steps that keep the wave steady to first order. */
export interface Directions {
  /** Newton's step onto the branch, at constant height. */
  readonly correction: Float64Array;
  /** For a unit rise in each, with the others held. The extent's rise is relative. */
  readonly height: Float64Array;
  readonly level: Float64Array;
  readonly extent: Float64Array;
  readonly vorticity: Float64Array;
}

/** What a fit needs of a wave: its figures and its pressure, each with a gradient. */
export interface Linearisation {
  readonly surface: Pick<Surface, 'height' | 'wavenumber' | 'vorticity'>;
  readonly frequency: Dual;
  readonly bernoulliSurface: Dual;
  readonly pressure: SensorPressure;
}

/** The equations of a steady wave and their analytic Jacobian, at one resolution. */
export class SteadyEquations implements Linearisation {
  readonly surface: Surface;
  readonly flow: Flow;
  /** It costs the most, and is worked out only when its residuals are asked for. */
  readonly surfaceEquation: CauchyEquation;
  /** The wave's speed over the ground. */
  readonly celerity: Dual;
  /** The angular frequency at which the wavelength, or the box, passes the sensor. */
  readonly frequency: Dual;
  readonly bernoulliSurface: Dual;
  /** What the branch's three conditions miss by. */
  readonly level: Dual;
  readonly extent: Dual;
  readonly vorticity: Dual;
  private readonly steps: Directions;
  private readonly sensorPressure: SensorPressure;
  private sensorHeight = 0;
  private pressureIsStale = true;

  constructor(modes: number, bedModes: number, unknownCount: number) {
    this.surface = new Surface(gridFor(modes), unknownCount);
    this.flow = new Flow(this.surface, bedModes);
    this.sensorPressure = new SensorPressure(bedModes, unknownCount);
    this.surfaceEquation = new CauchyEquation(this.flow, this.flow);
    this.celerity = new Dual(unknownCount);
    this.frequency = new Dual(unknownCount);
    this.bernoulliSurface = new Dual(unknownCount);
    this.level = new Dual(unknownCount);
    this.extent = new Dual(unknownCount);
    this.vorticity = new Dual(unknownCount);
    const step = (): Float64Array => new Float64Array(unknownCount);
    this.steps = { correction: step(), height: step(), level: step(), extent: step(), vorticity: step() };
  }

  update(shape: Shape, { kind, extent, water }: Branch): this {
    const { surface, flow } = this;
    surface.update(shape);
    flow.update();
    this.sensorHeight = water.sensorHeight;
    this.pressureIsStale = true;

    if (kind === 'periodic') {
      this.celerity.set(water.current).add(flow.meanVelocity, -1);
      this.level.setMultiple(surface.meanLevel);
    } else {
      // The end of the box is undisturbed water: its level is zero, and c = −W there.
      const end = surface.grid.nodes - 1;
      this.celerity.set(water.current).add(surface.speed[end], 1).add(flow.shear[end], -1);
      this.level.setMultiple(surface.eta[end]);
    }
    this.frequency.setProduct(surface.wavenumber, this.celerity);
    this.bernoulliSurface.setProduct(surface.crestSpeed, surface.crestSpeed).add(surface.crest, 2).add(this.level, -2);

    if ('period' in extent) this.extent.set(1).add(this.frequency, -extent.period / (2 * Math.PI));
    else this.extent.set(1).add(surface.wavenumber, -extent.length / (2 * Math.PI));
    this.vorticity.set(-water.vorticity).add(surface.vorticity, 1);
    return this;
  }

  /** Worked out when first asked for, as the forward problem has no use for it. */
  get pressure(): SensorPressure {
    const { wavenumber, meanLevel, vorticity } = this.surface;
    const { meanVelocity, bedMode } = this.flow;
    if (this.pressureIsStale) {
      this.sensorPressure.update({ wavenumber, meanLevel, vorticity, meanVelocity, bedMode }, this.sensorHeight);
    }
    this.pressureIsStale = false;
    return this.sensorPressure;
  }

  /** Undefined where the Jacobian is singular. They are valid until the next call. */
  directions(): Directions | undefined {
    const conditions = [this.level, this.extent, this.vorticity, this.surface.height];
    const rows = [...this.surfaceEquation.residuals(), ...conditions];
    const { correction, level, extent, vorticity, height } = this.steps;
    const rises = [level, extent, vorticity, height];
    for (let i = 0; i < rows.length; i++) {
      // The last row is the height's, which the correction holds.
      correction[i] = i < rows.length - 1 ? -rows[i].value : 0;
      for (let j = 0; j < rises.length; j++) rises[j][i] = rows[i] === conditions[j] ? 1 : 0;
    }

    const jacobian = rows.map((row) => row.gradient);
    return solveInPlace(jacobian, [correction, ...rises]) ? this.steps : undefined;
  }
}

function workspaces(unknownCountFor: (modes: number) => number): (shape: Shape) => SteadyEquations {
  const even = memoiseBySize((modes) => new SteadyEquations(modes, modes, unknownCountFor(modes)));
  const gathered = memoiseBySize(
    (modes) => new SteadyEquations(modes, GATHERED_BED_MODES * modes, unknownCountFor(modes)),
  );
  return (shape) => (shape.spacing.gathering > 0 ? gathered : even)(modeCount(shape));
}

const withGradients = workspaces((modes) => FIRST_MODE + modes);
const valuesAlone = workspaces(() => 0);

/** The equations and their Jacobian at a shape. The result is a workspace, valid until the next call. */
export function linearise(shape: Shape, branch: Branch): SteadyEquations {
  return withGradients(shape).update(shape, branch);
}

/** The same without the Jacobian. */
export function evaluate(shape: Shape, branch: Branch): SteadyEquations {
  return valuesAlone(shape).update(shape, branch);
}
