import { greatest, hannWindow, quantile, shifted } from '../../solver/numerics/arrays.ts';
import { allRows, LONGEST_CARRY, type Rows } from '../blocks.ts';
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
type Bins = Rows<'count' | 'mean' | 'spread'>;

/** The mean head, as a line through a time and a level. Its slope is in metres for each ms. */
export interface TideLine {
  readonly time: number;
  readonly level: number;
  readonly slope: number;
}

export function levelAt(tide: TideLine, time: number): number {
  return tide.level + tide.slope * (time - tide.time);
}

/** Fits a line to bins. Hann weights keep the waves from leaking into it. */
function fitTide({ columns, from, to }: Bins, counts: Float64Array): TideLine {
  const { time: times, mean: means } = columns;
  const firstTime = times[from];
  const firstMean = means[from];
  const hann = hannWindow((times[to - 1] - firstTime) / BIN_WIDTH + 1);

  // Times and heads are taken from the first bin's, so that the sums lose no digits.
  let weights = 0;
  let sumOfTimes = 0;
  let sumOfHeads = 0;
  let squares = 0;
  let products = 0;
  for (let i = from; i < to; i++) {
    const time = times[i] - firstTime;
    const head = means[i] - firstMean;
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
  return { time: firstTime, level: firstMean + meanHead - slope * meanTime, slope };
}

/** Leaves out solitary waves and their tails, whose water would otherwise raise the level. */
function countsWithoutPulses({ columns, from, to }: Bins): Float64Array {
  const spread = columns.spread.subarray(from, to);
  const limit = PULSE_RATIO * quantile(spread, MOST_BINS);
  const counts = columns.count.slice();
  for (let i = 0; i < spread.length; i++) {
    if (spread[i] > limit) counts.fill(0, from + Math.max(0, i - 1), from + i + 2);
  }
  return counts;
}

/** In a sea too many bins are near the largest for it to be a pulse, and counting a few of them spares a sort. */
function mayHavePulses({ columns: { spread }, from, to }: Bins): boolean {
  const largest = greatest(spread.subarray(from, to));
  const mostRough = (1 - MOST_BINS) * (to - from) + 1;
  let rough = 0;
  for (let i = from; i < to && rough <= mostRough; i++) if (PULSE_RATIO * spread[i] >= largest) rough++;
  return rough <= mostRough;
}

/** What one stretch leaves of the level to the next. */
export class LevelMemory {
  private readonly bins = new SampleBuffer(['count', 'mean', 'spread']);

  /** In ms. Zero if it has nothing. */
  get span(): number {
    return this.bins.length > 0 ? this.newest - this.bins.timeAt(0) + BIN_WIDTH : 0;
  }

  private get newest(): number {
    return this.bins.timeAt(this.bins.length - 1);
  }

  /** Takes the heads of the bin that holds a time. They lie between two indices. */
  add(within: number, heads: ArrayLike<number>, from: number, to: number): void {
    const { bins } = this;
    const time = (Math.floor(within / BIN_WIDTH) + 0.5) * BIN_WIDTH;
    if (bins.length > 0 && time - this.newest > LONGEST_CARRY) this.forget();

    const count = to - from;
    let total = 0;
    for (let i = from; i < to; i++) total += heads[i];
    const mean = total / count;
    let squares = 0;
    for (let i = from; i < to; i++) squares += (heads[i] - mean) ** 2;
    const spread = Math.sqrt(squares / count);

    bins.push({ time, count, mean, spread });
    bins.dropBefore(time - TIDE_SPAN + BIN_WIDTH);
  }

  /** Moves all that it has by a step in the head. */
  shift(step: number): void {
    const bins = this.bins.view();
    this.bins.drop(bins.time.length);
    this.bins.append(allRows({ ...bins, mean: shifted(bins.mean, step) }));
  }

  tide(): TideLine {
    const bins = this.bins.rows();
    return fitTide(bins, mayHavePulses(bins) ? countsWithoutPulses(bins) : bins.columns.count);
  }

  forget(): void {
    this.bins.dropBefore(Infinity);
  }
}
