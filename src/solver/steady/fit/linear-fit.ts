import { dot, removeMean } from '../../numerics/arrays.ts';
import { gram, projections, solveInPlace } from '../../numerics/linear-system.ts';
import { timeScale } from '../../water.ts';
import type { Directions, Linearisation } from '../model/equations.ts';
import { type Comparison, compare, type Parameter, type Placement } from './comparison.ts';
import { standardErrors } from './errors.ts';
import type { Observations } from './observations.ts';

/** Newton's curvature in the crest's position is used down to this share of Gauss–Newton's, which is always positive. */
const MIN_CURVATURE_SHARE = 0.25;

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
  /** The model's derivative by each of those, and last by the crest's position. */
  private readonly columns: Float64Array[] = [];

  constructor(
    private readonly observations: Observations,
    private readonly equations: Linearisation,
    private readonly directions: Directions,
    private readonly placement: Placement,
  ) {
    const { fitted, columns } = this;
    if (observations.depth === 'fitted') fitted.push('level');
    if (observations.fitVorticity) fitted.push('vorticity');
    this.comparison = compare(observations, equations, placement, directions);
    for (const parameter of fitted) columns.push(this.comparison.by[parameter]);
    columns.push(this.comparison.byShift);

    if (observations.depth === 'offset') {
      this.offset = removeMean(this.comparison.difference);
      for (const column of columns) removeMean(column);
    }
  }

  /** The rms of the measured head less the modelled one, in metres. */
  get residual(): number {
    const { difference } = this.comparison;
    return Math.sqrt(dot(difference, difference) / difference.length);
  }

  /** Undefined if the samples do not tell the parameters apart. */
  bestChange(): Change | undefined {
    const { columns, fitted } = this;
    const { difference, byShiftTwice } = this.comparison;
    const matrix = gram(columns);
    const solution = projections(columns, difference);

    // Where the wave fits badly, as in an irregular sea, Gauss–Newton alone closes in on the crest slowly.
    const shift = fitted.length;
    const gaussNewton = matrix[shift][shift];
    matrix[shift][shift] = Math.max(gaussNewton - dot(difference, byShiftTwice), MIN_CURVATURE_SHARE * gaussNewton);
    if (!solveInPlace(matrix, [solution])) return undefined;

    const valueFor = (parameter: Parameter): number =>
      fitted.includes(parameter) ? solution[fitted.indexOf(parameter)] : 0;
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
    const { difference, by, byShift } = comparison;

    const errorOf = standardErrors({
      difference,
      fitted: this.fitted.map((parameter) => ({ step: directions[parameter], column: by[parameter] })),
      nuisances: observations.depth === 'offset' ? [byShift, new Float64Array(byShift.length).fill(1)] : [byShift],
      held: [
        { step: directions.level, column: by.level, error: levelError / depth },
        { step: directions.extent, column: by.extent, error: extentError / extent },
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
}
