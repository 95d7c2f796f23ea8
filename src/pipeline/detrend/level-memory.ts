import { mean, standardDeviation } from '../../solver/numerics/arrays.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { BIN_WIDTH, fitTide, TIDE_SPAN, type TideLine } from './tide-fit.ts';

/** The level is carried over a gap of up to this many ms. */
export const LONGEST_CARRY = 120_000;

/** What one stretch leaves of the level to the next. */
export class LevelMemory {
  private readonly bins = new SampleBuffer(['count', 'mean', 'spread']);

  /** In ms. */
  get span(): number {
    return this.newest - this.bins.at('time', 0) + BIN_WIDTH;
  }

  private get newest(): number {
    return this.bins.at('time', this.bins.length - 1);
  }

  add(time: number, heads: Float64Array): void {
    if (this.bins.length > 0 && time - this.newest > LONGEST_CARRY) this.forget();
    this.bins.push({ time, count: heads.length, mean: mean(heads), spread: standardDeviation(heads) });
    this.bins.dropBefore(time - TIDE_SPAN + BIN_WIDTH);
  }

  tide(): TideLine {
    return fitTide(this.bins.view());
  }

  forget(): void {
    this.bins.dropBefore(Infinity);
  }
}
