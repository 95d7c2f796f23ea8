import { hannWindow, mean, quantile, shifted, standardDeviation } from '../../solver/numerics/arrays.ts';
import { type Columns, LONGEST_CARRY } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';

/**
 * The tide is a line through the last twenty minutes. That is several times the period of
 * infragravity waves, and short enough to follow a tide of 2 m amplitude within a centimetre.
 */
export const TIDE_SPAN = 1_200_000;
/** The level is renewed this often, in ms. */
export const BIN_WIDTH = 4000;
/** The spread in time, in ms, that the data must have before half of their slope is taken for tide. */
const SLOPE_TRUST_SPREAD = 40_000;

/** A bin is a pulse if it varies this many times more than most do. No irregular sea comes near. */
const PULSE_RATIO = 6;
/** Crests that fill more than the rest are close enough to be a train, and belong in the mean. */
const MOST_BINS = 0.88;

/** The mean and standard deviation of the head over each few seconds, with the time of their middle. */
export type Bins = Columns<'count' | 'mean' | 'spread'>;

/** The mean head at a time. */
export type TideLine = (time: number) => number;

/** Fits a line to bins. Hann weights keep the waves from leaking into it. */
export function fitTide(bins: Bins): TideLine {
  const first = { time: bins.time[0], mean: bins.mean[0] };
  const hann = hannWindow((bins.time[bins.time.length - 1] - first.time) / BIN_WIDTH + 1);
  const counts = countsWithoutPulses(bins);

  // Times and heads are taken from the first bin's, so that the sums lose no digits.
  const { time: times, mean: means } = bins;
  let [weights, sumOfTimes, sumOfHeads, squares, products] = [0, 0, 0, 0, 0];
  for (let i = 0; i < counts.length; i++) {
    const time = times[i] - first.time;
    const head = means[i] - first.mean;
    const weight = counts[i] * hann[Math.floor(time / BIN_WIDTH)];
    weights += weight;
    sumOfTimes += weight * time;
    sumOfHeads += weight * head;
    squares += weight * time * time;
    products += weight * time * head;
  }
  const meanTime = sumOfTimes / weights;
  const meanHead = sumOfHeads / weights;
  const variance = squares / weights - meanTime ** 2;
  const covariance = products / weights - meanTime * meanHead;

  // Over a short span a slope is more likely a long wave than the tide, so it is shrunk toward zero.
  const slope = (covariance * variance) / (variance ** 2 + SLOPE_TRUST_SPREAD ** 4);
  return (time) => first.mean + meanHead + slope * (time - first.time - meanTime);
}

/** Leaves out solitary waves and their tails, whose water would otherwise raise the level. */
function countsWithoutPulses({ count, spread }: Bins): Float64Array {
  if (!mayHavePulses(spread)) return count;
  const limit = PULSE_RATIO * quantile(spread, MOST_BINS);
  return count.map((own, i) => (spread[i - 1] > limit || spread[i] > limit || spread[i + 1] > limit ? 0 : own));
}

/** In a sea too many bins are near the largest for it to be a pulse, and counting them spares a sort. */
function mayHavePulses(spread: Float64Array): boolean {
  let largest = 0;
  for (let i = 0; i < spread.length; i++) if (spread[i] > largest) largest = spread[i];
  let calm = 0;
  for (let i = 0; i < spread.length; i++) if (PULSE_RATIO * spread[i] < largest) calm++;
  return calm >= MOST_BINS * spread.length - 1;
}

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

  /** Takes the heads of the bin that holds a time. */
  add(within: number, heads: Float64Array): void {
    const time = (Math.floor(within / BIN_WIDTH) + 0.5) * BIN_WIDTH;
    if (this.bins.length > 0 && time - this.newest > LONGEST_CARRY) this.forget();
    this.bins.push({ time, count: heads.length, mean: mean(heads), spread: standardDeviation(heads) });
    this.bins.dropBefore(time - TIDE_SPAN + BIN_WIDTH);
  }

  /** Moves all that it has by a step in the head. */
  shift(step: number): void {
    const bins = this.bins.view();
    this.forget();
    this.bins.append({ ...bins, mean: shifted(bins.mean, step) });
  }

  tide(): TideLine {
    return fitTide(this.bins.view());
  }

  forget(): void {
    this.bins.dropBefore(Infinity);
  }
}
