import { clamp, plus } from '../../numerics/arrays.ts';
import { Dual } from '../../numerics/dual.ts';
import { memoiseBySize } from '../../numerics/memoise.ts';
import { timeScale, toUnitWater, type UnitWater } from '../../water.ts';
import { type Failure, failure } from '../failure.ts';
import { describeFit, type Fit, MAX_PHASE_SHIFT, MAX_RISE_SHARE } from '../fit/fit.ts';
import { LinearFit } from '../fit/linear-fit.ts';
import { branchFor, type Observations } from '../fit/observations.ts';
import type { Directions, Linearisation } from '../model/equations.ts';
import { SensorPressure } from '../model/sensor-pressure.ts';
import type { Problem } from './problem.ts';
import { waveFrom } from './wave-figures.ts';
import { COORDINATES, entryAt, offsetBy, ROWS, rowNear, type TableEntry } from './wave-table.ts';

/** The crest and the length are moved until their steps are under these, in radians and as a share, or this often. */
const SETTLED = { phase: 0.1, extent: 0.06, steps: 12 };
/** Gauss–Newton's method gets so many steps in height, and ends at one that is under this share of the height. */
const GAUSS_NEWTON = { steps: 3, settled: 0.01 };
/** From this Ursell number Hλ²/d³ a wave is cnoidal, and those steps would not settle. */
const CNOIDAL_URSELL = 26;
/** What the table's waves are resolved to, as a share. */
const TOLERANCE = 5e-3;
const [HEIGHT, EXTENT, LEVEL] = COORDINATES.keys();

const pressureOf = memoiseBySize((modes) => new SensorPressure(modes, COORDINATES.length));

export interface TableFit {
  /** `too-steep` if the pressure asks for a wave beyond the table's highest. */
  readonly outcome: Fit | Failure;
  /** The rms of the measured head less the modelled one, in metres. */
  readonly residual: number;
}

/** A wave from the table beside the samples. */
interface Trial {
  readonly row: number;
  readonly entry: TableEntry;
  /** Along the table's coordinates. The correction leads from the entry to the wave. */
  readonly directions: Directions;
  readonly pressure: SensorPressure;
  readonly height: number;
  /** The change of height that least squares asks for. */
  readonly rise: number;
  readonly fit: LinearFit;
}

/**
 * Fits a periodic wave without vorticity by first-order steps from solved waves, with no Jacobian of its own.
 * Undefined if the table does not hold it.
 */
export function fitFromTable(problem: Problem): TableFit | undefined {
  const search = new TableSearch(problem);
  const isCnoidal = problem.height * search.length ** 2 >= CNOIDAL_URSELL;
  return (isCnoidal ? undefined : byGaussNewton(search, problem.height)) ?? byBracketing(search, problem.height);
}

function byGaussNewton(search: TableSearch, firstHeight: number): TableFit | undefined {
  let height = firstHeight;
  for (let step = 0; step < GAUSS_NEWTON.steps; step++) {
    const row = rowNear(search.length, height);
    const trial = row >= 1 && row < ROWS ? search.tryRow(row, height) : undefined;
    if (!trial) return undefined;
    if (Math.abs(trial.rise) < GAUSS_NEWTON.settled * height) {
      return { outcome: search.describe(trial, trial.rise), residual: trial.fit.residual };
    }
    height += trial.rise;
  }
  return undefined;
}

/**
 * On a steep wave that fits badly, Gauss–Newton's steps in height swing from side to side. So here they only guide a
 * search for two neighbouring rows, between which the step changes its sign.
 */
function byBracketing(search: TableSearch, firstHeight: number): TableFit | undefined {
  let [below, above]: (Trial | undefined)[] = [];
  let row = clamp(rowNear(search.length, firstHeight), 1, ROWS);

  while (!below || !above || above.row - below.row > 1) {
    const trial = search.tryRow(row);
    if (!trial) return undefined;
    if (trial.rise > 0) below = trial;
    else above = trial;
    if (below?.row === ROWS) return { outcome: failure('too-steep'), residual: trial.fit.residual };
    if (above?.row === 1) return undefined;
    const rise = Math.min(trial.rise, MAX_RISE_SHARE * trial.height);
    row = clamp(rowNear(search.length, trial.height + rise), (below?.row ?? 0) + 1, (above?.row ?? ROWS + 1) - 1);
  }

  const share = below.rise / (below.rise - above.rise);
  const best = search.tryRow(share < 0.5 ? below.row : above.row, below.height + share * (above.height - below.height));
  return best && { outcome: search.describe(best), residual: best.fit.residual };
}

/** Keeps the length, the crest's time and the depth from one trial to the next. */
class TableSearch {
  length: number;
  private crest: number;
  private depth: number;
  private readonly observations: Observations;

  constructor({ observations, wavenumber, crest, depth }: Problem) {
    this.observations = observations;
    this.length = (2 * Math.PI) / wavenumber;
    this.crest = crest;
    this.depth = depth;
  }

  /** The wave of the segment's period in a row, or at a height near that row's. */
  tryRow(row: number, wantedHeight?: number): Trial | undefined {
    const { observations } = this;
    const { water, level, extent: period } = observations;
    for (let step = 0; step < SETTLED.steps; step++) {
      const { crest, depth } = this;
      const entry = entryAt(this.length, row);
      if (!entry) return undefined;
      const height = wantedHeight ?? entry.height.value;
      const model = linearisationOf(entry, toUnitWater(water, depth));
      const directions = directionsOf(model, (2 * Math.PI * timeScale(depth, water.gravity)) / period, height);
      const offsets = directions.correction;
      this.length = ((2 * Math.PI) / entry.flow.wavenumber.value) * (1 + offsets[EXTENT]);
      if (Math.abs(offsets[EXTENT]) > SETTLED.extent) continue;

      const fit = new LinearFit(observations, model, directions, { crest, depth });
      const wanted = fit.bestChange();
      if (!wanted) return undefined;
      const { phaseRate } = fit.comparison;
      const phaseShift = clamp(wanted.shift * phaseRate, -MAX_PHASE_SHIFT, MAX_PHASE_SHIFT);
      this.crest += phaseShift / phaseRate;
      this.depth = level + water.sensorHeight + depth * model.pressure.meanDeficit.value;
      if (Math.abs(phaseShift) < SETTLED.phase) {
        return { row, entry, directions, pressure: model.pressure, height, rise: wanted.height, fit };
      }
    }
    return undefined;
  }

  /** The trial must be the last, as its fit reads a workspace. `rise` is added to its height. */
  describe({ entry, directions, pressure, fit }: Trial, rise = 0): Fit | Failure {
    const { observations, crest, depth } = this;
    const offsets = plus(directions.correction, directions.height, rise);
    const shape = { unknowns: offsetBy(entry.unknowns, offsets), spacing: entry.spacing };
    const harmonics = pressure.harmonics.map((harmonic) => harmonic.value + harmonic.changeAlong(offsets));
    const wave = waveFrom(offsetBy(entry.figures, offsets), harmonics, depth, observations.water);
    const branch = branchFor(observations, depth);
    return describeFit(observations, { shape, crest, depth, branch, wave }, fit, TOLERANCE);
  }
}

function linearisationOf({ flow, height, bernoulliSurface }: TableEntry, water: UnitWater): Linearisation {
  const { wavenumber, vorticity, meanVelocity, bedMode } = flow;
  const celerity = new Dual(COORDINATES.length).set(water.current).add(meanVelocity, -1);
  return {
    surface: { height, wavenumber, vorticity },
    frequency: new Dual(COORDINATES.length).setProduct(wavenumber, celerity),
    bernoulliSurface,
    pressure: pressureOf(bedMode.length).update(flow, water.sensorHeight),
  };
}

/** The table is by length, and a segment has a period. So each step takes the change of length that keeps the period. */
function directionsOf({ frequency, surface }: Linearisation, wanted: number, height: number): Directions {
  const stepWith = (coordinate: number, amount: number, frequencyChange = 0): Float64Array => {
    const step = new Float64Array(COORDINATES.length);
    step[coordinate] = amount;
    step[EXTENT] = (frequencyChange - frequency.changeAlong(step)) / frequency.gradient[EXTENT];
    return step;
  };
  return {
    correction: stepWith(HEIGHT, height - surface.height.value, frequency.value * (1 - frequency.value / wanted)),
    height: stepWith(HEIGHT, 1),
    level: stepWith(LEVEL, 1),
    extent: stepWith(HEIGHT, 0, -frequency.value),
    vorticity: stepWith(HEIGHT, 0),
  };
}
