import { dot, removeMean } from '../../numerics/arrays.ts';
import { gram, projections, solveInPlace } from '../../numerics/linear-system.ts';
import { timeScale } from '../../water.ts';
import type { Directions, Linearisation } from '../model/equations.ts';
import { type Comparison, compare, type Placement } from './comparison.ts';
import { standardErrors } from './errors.ts';
import type { Observations } from './observations.ts';

/** Newton's curvature in the crest's position is used down to this share of Gauss–Newton's, which is always positive. */
const MIN_CURVATURE_SHARE = 0.25;

type Parameter = Exclude<keyof Directions, 'correction'>;

/** A change in what the steady equations leave free: `shift` on the samples' axis, the rest in the solver's units. */
export type Change = Record<'height' | 'level' | 'vorticity' | 'shift', number>;

/** In SI units. */
export interface StandardErrors {
  readonly height: number;
  readonly bernoulliSurface: number;
  /** Null if it was not fitted. */
  readonly vorticity: number | null;
}

/** The least-squares problem about one wave. It reads the equations' workspace, so it lasts no longer than that. */
export class LinearFit {
  /** The mean of the measured head less the modelled one, if that is left free, in metres. */
  readonly offset: number = 0;
  readonly comparison: Comparison;
  private readonly fitted: Parameter[] = ['height'];

  constructor(
    private readonly observations: Observations,
    private readonly equations: Linearisation,
    private readonly directions: Directions,
    private readonly placement: Placement,
  ) {
    if (observations.depth === 'fitted') this.fitted.push('level');
    if (observations.fitVorticity) this.fitted.push('vorticity');
    this.comparison = this.compareAlong(this.fitted);

    if (observations.depth === 'offset') {
      const { difference, byStep, byShift } = this.comparison;
      this.offset = removeMean(difference);
      for (const column of [...byStep, byShift]) removeMean(column);
    }
  }

  /** The rms of the measured head less the modelled one, in metres. */
  get residual(): number {
    const { difference } = this.comparison;
    return Math.sqrt(dot(difference, difference) / difference.length);
  }

  /** Undefined if the samples do not tell the parameters apart. */
  bestChange(): Change | undefined {
    const { difference, byStep, byShift, byShiftTwice } = this.comparison;
    const columns = [...byStep, byShift];
    const matrix = gram(columns);
    const solution = projections(columns, difference);

    // Where the wave fits badly, as in an irregular sea, Gauss–Newton alone closes in on the crest slowly.
    const shift = byStep.length;
    const gaussNewton = matrix[shift][shift];
    matrix[shift][shift] = Math.max(gaussNewton - dot(difference, byShiftTwice), MIN_CURVATURE_SHARE * gaussNewton);
    if (!solveInPlace(matrix, [solution])) return undefined;

    const valueFor = (parameter: Parameter): number => solution[this.fitted.indexOf(parameter)] ?? 0;
    return {
      height: valueFor('height'),
      level: valueFor('level'),
      vorticity: valueFor('vorticity'),
      shift: solution[shift],
    };
  }

  errors(): StandardErrors {
    const { observations, directions, comparison, equations } = this;
    const { depth } = this.placement;
    const { levelError = 0, extentError = 0, extent, water } = observations;
    const [byLevel, byExtent] = this.compareAlong(['level', 'extent']).byStep;

    const errorOf = standardErrors({
      difference: comparison.difference,
      fitted: this.fitted.map((parameter, i) => ({ step: directions[parameter], column: comparison.byStep[i] })),
      nuisances: [
        comparison.byShift,
        ...(observations.depth === 'offset' ? [new Float64Array(byLevel.length).fill(1)] : []),
      ],
      held: [
        { step: directions.level, column: byLevel, error: levelError / depth },
        { step: directions.extent, column: byExtent, error: extentError / extent },
      ],
    });
    return {
      height: errorOf(equations.surface.height) * depth,
      bernoulliSurface: errorOf(equations.bernoulliSurface) * water.gravity * depth,
      vorticity: observations.fitVorticity
        ? errorOf(equations.surface.vorticity) / timeScale(depth, water.gravity)
        : null,
    };
  }

  private compareAlong(parameters: readonly Parameter[]): Comparison {
    const steps = parameters.map((parameter) => this.directions[parameter]);
    return compare(this.observations, this.equations, this.placement, this.directions.correction, steps);
  }
}
