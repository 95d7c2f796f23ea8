import type { OperatorFunction } from 'rxjs';
import { type Method, QUALITY } from '../records/results.ts';
import { firstAtLeast, smoothRamp } from '../solver/numerics/arrays.ts';
import type { FittedWave } from '../solver/steady/solve-segment.ts';
import { surfaceAt } from '../solver/steady/wave.ts';
import { type Columns, MS_PER_SECOND } from './blocks.ts';
import type { JudgedWave } from './judge-steadiness.ts';
import type { SurfaceBlock } from './recover-surface.ts';
import type { Progress } from './segment/segment.ts';
import { type Stage, staged } from './stage.ts';

/** Profiles fade in and out over this share of their span. The fade is centred on the trough, where methods differ least. */
const FADE_SHARE = 0.1;
/** A fade begins at most this long before its wave, in ms, which bounds how long the surface must wait. */
const MAX_FADE_REACH = 1000;

/** A sample is named for the method that gives at least half of it. */
const MAJORITY = 0.5;

export interface JoinedBlock extends Columns<'eta' | 'depth' | 'quality'> {
  readonly method: readonly Method[];
}

type Input = SurfaceBlock | Progress<JudgedWave>;

/** Lays the steady profiles over the windows' surface, without steps, once the waves in a block are known. */
export function join(): OperatorFunction<Input, JoinedBlock> {
  return staged(() => new Joiner());
}

class Joiner implements Stage<Input, JoinedBlock> {
  private readonly blocks: SurfaceBlock[] = [];
  private waves: JudgedWave[] = [];
  private settledUntil = -Infinity;

  *push(input: Input): Iterable<JoinedBlock> {
    if ('waves' in input) {
      this.waves.push(...input.waves);
      this.settledUntil = input.settledUntil;
    } else {
      this.blocks.push(input);
    }

    while (this.blocks.length > 0) {
      const block = this.blocks[0];
      const end = block.time[block.time.length - 1];
      if (end + MAX_FADE_REACH >= this.settledUntil) return;
      this.blocks.shift();
      yield overlay(block, this.waves);
      this.waves = this.waves.filter((wave) => wave.end + MAX_FADE_REACH > end);
    }
  }

  /** Nothing is held: the segmenter's last progress settles everything. */
  flush(): Iterable<JoinedBlock> {
    return [];
  }
}

function overlay(block: SurfaceBlock, waves: readonly JudgedWave[]): JoinedBlock {
  const { time, depth } = block;
  const quality = block.quality.slice();
  const weights = new Float64Array(time.length);
  const weighted = new Float64Array(time.length);

  for (const wave of waves) {
    const { solution, start, end } = wave;
    if (!solution.converged) {
      // No steady wave gives this pressure, which is how a breaking wave shows.
      if (solution.reason === 'too-steep' || solution.reason === 'over-budget') {
        quality.fill(QUALITY.suspect, firstAtLeast(time, start), firstAtLeast(time, end));
      }
    } else if (wave.steady) {
      const reach = Math.min(MAX_FADE_REACH, (FADE_SHARE * (end - start)) / 2);
      for (let i = firstAtLeast(time, start - reach); time[i] < end + reach; i++) {
        const weight = smoothRamp(0.5 + Math.min(time[i] - start, end - time[i]) / (2 * reach));
        weights[i] += weight;
        weighted[i] += weight * (heightAboveBed(solution, time[i] - wave.peakTime) - depth[i]);
      }
    }
  }

  const eta = block.eta.map((base, i) => (weighted[i] + Math.max(0, 1 - weights[i]) * base) / Math.max(1, weights[i]));
  const method = Array.from(weights, (weight): Method => (weight >= MAJORITY ? 'steady' : block.method));
  return { time, eta, depth, quality, method };
}

function heightAboveBed({ wave, crestTime, offset }: FittedWave, sincePeak: number): number {
  return wave.depth + offset + surfaceAt(wave, sincePeak / MS_PER_SECOND - crestTime);
}
