import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import type { Method } from '../../model/results.ts';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { vertexOf } from '../../solver/numerics/parabola.ts';
import { isNearBreaking, isSpilling } from '../../solver/statistics/breaking.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { type Stage, staged } from '../stage.ts';
import type { JoinedBlock } from '../surface/join.ts';

/**
 * In the surface's own noise. Every wave counts in a sea that stands clear of it. In calmer water only a
 * height does that noise alone would give once in some hundred thousand waves.
 */
export const SEA_IN_NOISES = 2;
const LONE_WAVE_IN_NOISES = 10;
/**
 * In ms: beyond the infragravity band. In a glassy calm the tide's small remainder can keep the surface on one side
 * of zero for hours, so at each multiple of this a wave that has lasted as long is ended, as suspect.
 */
const OVERDUE = 300_000;
export const LONGEST_WAVE = 2 * OVERDUE;

/** From one zero down-crossing to the next: a trough, and then a crest. */
export interface SingleWave {
  readonly start: number;
  readonly end: number;
  /** Found between samples. `sampleTime` is that of the highest. */
  readonly crest: Readonly<{ time: number; eta: number; depth: number; sampleTime: number; method: Method }>;
  readonly trough: number;
  /** Whether it is broken, or near it. */
  readonly breaking: boolean;
  readonly quality: number;
}

export interface BlockWithWaves {
  readonly block: JoinedBlock;
  /** Those that ended in it. */
  readonly waves: readonly SingleWave[];
}

/** Finds single waves on the joined surface. One that has not ended when the stretch does is no wave. */
export function singleWaves(site: Site): OperatorFunction<JoinedBlock, BlockWithWaves> {
  return staged(() => new WaveCounter(site));
}

type Growing = {
  start: number;
  trough: number;
  crest: SingleWave['crest'] | undefined;
  breaking: boolean;
  quality: number;
};

class WaveCounter implements Stage<JoinedBlock, BlockWithWaves> {
  /** The last three samples, the newest last. */
  private readonly time = new Float64Array(3).fill(Number.NaN);
  private readonly eta = new Float64Array(3).fill(Number.NaN);
  private lastDownCrossing = Number.NaN;
  private above = false;
  private wave: Growing | undefined;

  constructor(private readonly site: Site) {}

  push(block: JoinedBlock): BlockWithWaves[] {
    const { noise } = block.limits;
    const isStill = isMostlyWithin(block.eta, SEA_IN_NOISES * noise);
    const loneHeight = LONE_WAVE_IN_NOISES * noise;
    const waves: SingleWave[] = [];
    for (let i = 0; i < block.time.length; i++) {
      const overdue = this.endIfOverdue(block.time[i]);
      if (overdue && heightOf(overdue) > loneHeight) waves.push(overdue);
      const wave = this.step(block, i, noise, isStill);
      if (wave && heightOf(wave) > (isStill ? loneHeight : 0)) waves.push(wave);
    }
    return [{ block, waves }];
  }

  /** A crossing counts once the surface has gone beyond the noise on the other side. */
  private step(block: JoinedBlock, i: number, noise: number, isStill: boolean): SingleWave | undefined {
    const { time, eta } = this;
    shiftIn(time, block.time[i]);
    shiftIn(eta, block.eta[i]);
    if (eta[1] > 0 && eta[2] <= 0) this.lastDownCrossing = time[1] + ((time[2] - time[1]) * eta[1]) / (eta[1] - eta[2]);
    // In still water the first crossing may never come, and a solitary wave must count all the same.
    if (!this.wave && isStill) this.begin(time[2]);
    if (this.wave) this.extend(this.wave, block, i);

    if (eta[2] > noise) this.above = true;
    if (!this.above || eta[2] >= -noise) return undefined;
    return this.endAt(this.lastDownCrossing);
  }

  private endIfOverdue(time: number): SingleWave | undefined {
    const multiple = OVERDUE * Math.floor(time / OVERDUE);
    if (!this.wave || this.wave.start > multiple - OVERDUE) return undefined;
    this.wave.quality = QUALITY.suspect;
    return this.endAt(multiple);
  }

  private endAt(end: number): SingleWave | undefined {
    const ended = this.wave;
    this.above = false;
    this.begin(end);
    if (!ended?.crest) return undefined;
    const { start, crest, trough, quality } = ended;
    const water = withCurrentAt(this.site, crest.time);
    const breaking =
      ended.breaking || isNearBreaking(crest.eta - trough, (end - start) / MS_PER_SECOND, crest.depth, water);
    return { start, end, crest, trough, breaking, quality };
  }

  private begin(start: number): void {
    this.wave = { start, trough: Math.min(0, this.eta[2]), crest: undefined, breaking: false, quality: QUALITY.good };
  }

  private extend(wave: Growing, { method, quality, depth, breaking }: JoinedBlock, i: number): void {
    const { time, eta } = this;
    wave.quality = Math.max(wave.quality, quality[i]);
    // A bore's mark can reach back to the wave before, so it counts only where this one's crest is rising.
    if (eta[2] > Math.max(0, eta[1]) && !wave.breaking) {
      const rate = (MS_PER_SECOND * (eta[2] - eta[1])) / (time[2] - time[1]);
      wave.breaking = breaking[i] === 1 || isSpilling(rate, depth[i] + eta[2], this.site.gravity);
    }
    const rose = eta[1] > eta[0];
    const turns = rose ? eta[2] <= eta[1] : eta[1] < eta[0] && eta[2] >= eta[1];
    if (!turns) return;

    const { at, value } = vertexOf(time, eta);
    if (!rose && value < wave.trough) wave.trough = value;
    if (rose && value > (wave.crest?.eta ?? 0))
      wave.crest = { time: at, eta: value, depth: depth[i], sampleTime: time[1], method: method[i] };
  }
}

function heightOf({ crest, trough }: SingleWave): number {
  return crest.eta - trough;
}

function isMostlyWithin(eta: Float64Array, limit: number): boolean {
  let within = 0;
  for (let i = 0; i < eta.length; i++) if (Math.abs(eta[i]) < limit) within++;
  return 2 * within > eta.length;
}

function shiftIn(lastThree: Float64Array, value: number): void {
  lastThree[0] = lastThree[1];
  lastThree[1] = lastThree[2];
  lastThree[2] = value;
}
