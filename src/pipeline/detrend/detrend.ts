import type { OperatorFunction } from 'rxjs';
import { allRows, type DetrendedBlock, endOfStep, type StretchBlock } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import { BIN_WIDTH, type LevelMemory, levelAt, type TideLine } from './level.ts';

/** The first level waits for this much of a stretch, in ms: enough to average out the longest swell. */
const WARM_UP = 60_000;

/**
 * Splits the head into the tide's level and the waves. It looks only backward, so it adds no delay
 * after the warm-up. Blocks are aligned to absolute time: from here on, batching leaves no trace.
 */
export function detrend(memory: LevelMemory): OperatorFunction<StretchBlock, DetrendedBlock> {
  return staged(() => new Detrender(memory));
}

class Detrender implements Stage<StretchBlock, DetrendedBlock> {
  private readonly samples = new SampleBuffer(['head', 'quality'], ['level', 'anomaly']);
  /** So many of them are in whole bins, and wait for a level. */
  private binned = 0;
  /** The time and the level at the end of the last bin. */
  private knot: { readonly time: number; readonly level: number } | undefined;

  constructor(private readonly memory: LevelMemory) {}

  push(block: StretchBlock): DetrendedBlock[] {
    const { samples } = this;
    samples.append(allRows(block));
    const detrended: DetrendedBlock[] = [];
    while (this.binned < samples.length) {
      const end = samples.countBefore(binEnd(samples.timeAt(this.binned)));
      if (end === samples.length) break;
      this.closeBin(end);
      if (this.knot || this.memory.span >= WARM_UP) this.release(detrended);
    }
    return detrended;
  }

  flush(): DetrendedBlock[] {
    const detrended: DetrendedBlock[] = [];
    if (this.binned < this.samples.length) this.closeBin(this.samples.length);
    if (this.binned > 0) this.release(detrended);
    return detrended;
  }

  private closeBin(end: number): void {
    const { columns, first } = this.samples;
    this.memory.add(this.samples.timeAt(this.binned), columns.head, first + this.binned, first + end);
    this.binned = end;
  }

  private release(detrended: DetrendedBlock[]): void {
    const { samples } = this;
    const tide = this.memory.tide();
    while (this.binned > 0) {
      const count = samples.countBefore(binEnd(samples.timeAt(0)));
      detrended.push(this.split(count, tide));
      samples.drop(count);
      this.binned -= count;
    }
  }

  /** The level runs straight from the last knot to a new one, so it has no steps. */
  private split(count: number, tide: TideLine): DetrendedBlock {
    const bin = this.samples.rows(0, count);
    const { time, head, level, anomaly } = bin.columns;
    const start = time[bin.from];
    const from = this.knot ?? { time: start, level: levelAt(tide, start) };
    const to = { time: binEnd(start), level: levelAt(tide, binEnd(start)) };
    this.knot = to;

    const slope = (to.level - from.level) / (to.time - from.time);
    for (let i = bin.from; i < bin.to; i++) {
      level[i] = from.level + slope * (time[i] - from.time);
      anomaly[i] = head[i] - level[i];
    }
    return bin;
  }
}

function binEnd(time: number): number {
  return endOfStep(time, BIN_WIDTH);
}
