import { timeScale, toUnitWater, type Water } from '../water.ts';
import { Budget } from './budget.ts';
import { type Branch, type Extent, evaluate } from './equations.ts';
import { walkBranch } from './forward.ts';
import { solitaryBox } from './guess.ts';
import { describeWave, headAnomalyAt, type SteadyWave, surfaceAt } from './wave.ts';

/** Far below any sensor's noise. */
const TAIL = 1e-5;
const WORK = { iterations: 60, modes: 128 };

export interface WaveRequest {
  readonly depth: number;
  readonly height: number;
  /** In seconds. Without one, the wave is solitary. */
  readonly period?: number;
}

/** A steady wave as a fixed sensor meets it. Times are seconds from the passing of a crest. */
export interface PassingWave {
  readonly wave: SteadyWave;
  etaAt(time: number): number;
  /** The head of water over the sensor. */
  headAt(time: number): number;
}

/** Solves the forward problem. Undefined if no wave that high is found. */
export function passingWave({ depth, height, period }: WaveRequest, water: Water): PassingWave | undefined {
  const unitWater = toUnitWater(water, depth);
  const extent: Extent =
    period === undefined
      ? { kind: 'solitary', length: solitaryBox(height / depth, unitWater.vorticity) }
      : { kind: 'periodic', period: period / timeScale(depth, water.gravity) };
  const branch: Branch = { extent, water: unitWater };

  const budget = new Budget(WORK.iterations, WORK.modes);
  const reached = [...walkBranch({ branch, height: height / depth, tolerance: TAIL, budget })].at(-1);
  if (!reached || reached.height < height / depth) return undefined;

  const wave = describeWave(evaluate(reached.shape, branch), extent.kind, depth, water.gravity);
  return {
    wave,
    etaAt: (time) => surfaceAt(wave, time),
    headAt: (time) => depth - water.sensorHeight + headAnomalyAt(wave, time),
  };
}
