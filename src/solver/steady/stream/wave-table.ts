// Without vorticity the steady waves are a family of two parameters, the length and the height. This keeps those that
// have been solved, each with its derivatives. Units are those in which gravity and the depth are 1.
import { highestWave } from '../../highest-wave.ts';
import { addMultiple, plus } from '../../numerics/arrays.ts';
import { Dual } from '../../numerics/dual.ts';
import { Budget } from '../budget.ts';
import { type Branch, evaluate, linearise } from '../model/equations.ts';
import type { BedFlow } from '../model/sensor-pressure.ts';
import { moved, type Shape } from '../model/shape.ts';
import { BRISK, type BranchPoint, walkOn } from '../walk.ts';
import { figuresOf } from './wave-figures.ts';

/** Neighbouring lengths are in this ratio. Between them a first-order step is right to about a thousandth. */
const LENGTH_RATIO = 1.08;
/** Each row is higher than the last by this share of the highest wave. Beyond the last, the bed's pressure hardly grows. */
const ROW_STEP = 0.04;
export const ROWS = 24;
/** Lengths beyond these are rare, and are left to Newton's method. */
const LENGTHS = { least: 4, greatest: 120 };
/** The table serves waves that fit badly, so its series may be as coarse as theirs. */
const RESOLUTION = { tolerance: 4e-3, maxModes: 32 };
const ENTRY_BUDGET = { iterations: 12, modes: RESOLUTION.maxModes };
/** Modes of the bed's velocity under this share of the first are dropped, counted at this height, for a raised sensor. */
const FAINT_MODE = { share: 1e-4, height: 0.5 };

/** The derivatives of a wave's figures are differences over this share of each step. */
const DIFFERENCE_STEP = 1e-6;

/** What each derivative is by. The length's change is relative. */
export const COORDINATES = ['height', 'extent', 'level'] as const;

/** Some numbers of a solved wave, and their change for each of the `COORDINATES`. */
interface Tabled {
  readonly values: Float64Array;
  readonly steps: readonly Float64Array[];
}

/** Those numbers for a wave that lies so far from the solved one, to first order. */
export function offsetBy({ values, steps }: Tabled, offsets: Float64Array): Float64Array {
  const result = values.slice();
  for (let i = 0; i < steps.length; i++) addMultiple(result, steps[i], offsets[i]);
  return result;
}

/** A solved wave. Each figure's gradient is by the `COORDINATES`. */
export interface TableEntry {
  /** Its shape, and the figures that describe it. */
  readonly unknowns: Tabled;
  readonly spacing: Shape['spacing'];
  readonly figures: Tabled;
  readonly flow: BedFlow;
  readonly height: Dual;
  readonly bernoulliSurface: Dual;
}

/** Each wave is reached from the one below it, so no entry depends on the order in which they were asked for. */
class Column {
  private readonly entries: TableEntry[] = [];
  private readonly branch: Branch;
  private readonly spacing: number;
  private top: BranchPoint | undefined;
  private hasEnded = false;

  constructor(length: number) {
    this.branch = { kind: 'periodic', extent: { length }, water: { sensorHeight: 0, vorticity: 0, current: 0 } };
    this.spacing = ROW_STEP * highestWave(length);
  }

  entryAt(row: number): TableEntry | undefined {
    while (this.entries.length < row && !this.hasEnded) this.solveNext();
    return this.entries.at(row - 1);
  }

  private solveNext(): void {
    const { branch, entries, spacing } = this;
    const height = (entries.length + 1) * spacing;
    const walk = { branch, resolution: RESOLUTION, budget: new Budget(ENTRY_BUDGET) };
    const point = [...walkOn(walk, this.top, height, BRISK)].at(-1);
    const entry = point?.height === height ? entryOf(point.shape, branch) : undefined;
    if (entry) entries.push(entry);
    else this.hasEnded = true;
    this.top = point;
  }
}

function entryOf(shape: Shape, branch: Branch): TableEntry | undefined {
  const equations = linearise(shape, branch);
  const directions = equations.directions();
  if (!directions) return undefined;
  const steps = COORDINATES.map((name) => directions[name].slice());
  const reduced = (figure: Dual): Dual => {
    const dual = new Dual(steps.length).set(figure.value + figure.changeAlong(directions.correction));
    dual.gradient.set(steps.map((step) => figure.changeAlong(step)));
    return dual;
  };

  const { surface, flow } = equations;
  const size = (mode: Dual, m: number): number =>
    Math.abs(mode.value) * Math.exp(m * surface.wavenumber.value * FAINT_MODE.height);
  const modes =
    flow.bedMode.findLastIndex((mode, m) => size(mode, m) > FAINT_MODE.share * size(flow.bedMode[0], 0)) + 1;
  const solved = moved(shape, directions.correction);
  return {
    unknowns: { values: solved.unknowns, steps },
    spacing: solved.spacing,
    figures: tabledFigures(solved, steps, branch),
    flow: {
      wavenumber: reduced(surface.wavenumber),
      meanLevel: reduced(surface.meanLevel),
      vorticity: reduced(surface.vorticity),
      meanVelocity: reduced(flow.meanVelocity),
      bedMode: flow.bedMode.slice(0, modes).map(reduced),
    },
    height: reduced(surface.height),
    bernoulliSurface: reduced(equations.bernoulliSurface),
  };
}

function tabledFigures(shape: Shape, steps: readonly Float64Array[], branch: Branch): Tabled {
  const values = figuresOf(evaluate(shape, branch));
  const changeAlong = (step: Float64Array): Float64Array => {
    const beside = figuresOf(evaluate(moved(shape, step, DIFFERENCE_STEP), branch));
    return plus(beside, values, -1).map((change) => change / DIFFERENCE_STEP);
  };
  return { values, steps: steps.map(changeAlong) };
}

const columns = new Map<number, Column>();

/** Rows count from 1. This one may lie beyond them. */
export function rowNear(length: number, height: number): number {
  return Math.round(height / (ROW_STEP * highestWave(length)));
}

/** The wave in a row whose length is nearest to this one. It is solved now if it has not been before. */
export function entryAt(length: number, row: number): TableEntry | undefined {
  if (!(length >= LENGTHS.least && length <= LENGTHS.greatest)) return undefined;
  const index = Math.round(Math.log(length) / Math.log(LENGTH_RATIO));
  const column = columns.get(index) ?? new Column(LENGTH_RATIO ** index);
  columns.set(index, column);
  return column.entryAt(row);
}
