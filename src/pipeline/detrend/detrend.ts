import type { OperatorFunction } from 'rxjs';
import { columnsOf } from '../../solver/numerics/arrays.ts';
import type { DetrendedBlock, StretchBlock } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import type { LevelMemory } from './level.ts';
import { BIN_WIDTH, type TideLine } from './level.ts';

/** The first level waits for this much of a stretch, in ms: enough to average out the longest swell. */
const WARM_UP = 60_000;

/**
 * Splits the head into the tide's level and the waves. It looks only backward, so it adds no delay
 * after the warm-up. Blocks are aligned to absolute time: from here on, batching leaves no trace.
 */
export function detrend(memory: LevelMemory): OperatorFunction<StretchBlock, DetrendedBlock> {
  return staged(() => new Detrender(memory));
}

interface Knot {
  readonly time: number;
  readonly level: number;
}

class Detrender implements Stage<StretchBlock, DetrendedBlock> {
  private readonly samples = new SampleBuffer(['head', 'quality']);
  /** Whole bins that wait for a level. */
  private readonly waiting: StretchBlock[] = [];
  private lastKnot: Knot | undefined;

  constructor(private readonly memory: LevelMemory) {}

  *push(block: StretchBlock): Iterable<DetrendedBlock> {
    this.samples.append(block);
    while (true) {
      const count = this.samples.countBefore(binEnd(this.samples.at('time', 0)));
      if (count === this.samples.length) return;
      this.closeBin(count);
      if (this.lastKnot || this.memory.span >= WARM_UP) yield* this.release();
    }
  }

  *flush(): Iterable<DetrendedBlock> {
    if (this.samples.length > 0) this.closeBin(this.samples.length);
    if (this.waiting.length > 0) yield* this.release();
  }

  private closeBin(count: number): void {
    const block = this.samples.view(0, count);
    this.samples.drop(count);
    this.waiting.push(block);
    this.memory.add(block.time[0], block.head);
  }

  private *release(): Iterable<DetrendedBlock> {
    const tide = this.memory.tide();
    for (const block of this.waiting.splice(0)) yield this.split(block, tide);
  }

  /** The level runs straight from the last knot to a new one, so it has no steps. */
  private split({ time, head, quality }: StretchBlock, tide: TideLine): DetrendedBlock {
    const end = binEnd(time[0]);
    const from = this.lastKnot ?? { time: time[0], level: tide(time[0]) };
    const to = { time: end, level: tide(end) };
    this.lastKnot = to;

    const slope = (to.level - from.level) / (to.time - from.time);
    const [level, anomaly] = columnsOf(time.length, 2);
    for (let i = 0; i < level.length; i++) {
      level[i] = from.level + slope * (time[i] - from.time);
      anomaly[i] = head[i] - level[i];
    }
    return { time, level, anomaly, quality };
  }
}

function binEnd(time: number): number {
  return (Math.floor(time / BIN_WIDTH) + 1) * BIN_WIDTH;
}
