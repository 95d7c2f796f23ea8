import { hannWindow, quantile } from '../../solver/numerics/arrays.ts';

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

/** The mean and standard deviation of the head over a few seconds. */
export interface Bin {
  /** Of its middle. */
  readonly time: number;
  readonly count: number;
  readonly mean: number;
  readonly spread: number;
}

/** The mean head at a time. */
export type TideLine = (time: number) => number;

/** Fits a line to bins. Hann weights keep the waves from leaking into it. */
export function fitTide(allBins: readonly Bin[]): TideLine {
  const first = allBins[0];
  const hann = hannWindow((allBins[allBins.length - 1].time - first.time) / BIN_WIDTH + 1);

  // Times and heads are taken from the first bin's, so that the sums lose no digits.
  const sums = { weight: 0, time: 0, head: 0, squares: 0, products: 0 };
  for (const bin of withoutPulses(allBins)) {
    const time = bin.time - first.time;
    const head = bin.mean - first.mean;
    const weight = bin.count * hann[Math.round(time / BIN_WIDTH)];
    sums.weight += weight;
    sums.time += weight * time;
    sums.head += weight * head;
    sums.squares += weight * time * time;
    sums.products += weight * time * head;
  }
  const meanTime = sums.time / sums.weight;
  const meanHead = sums.head / sums.weight;
  const variance = sums.squares / sums.weight - meanTime ** 2;
  const covariance = sums.products / sums.weight - meanTime * meanHead;

  // Over a short span a slope is more likely a long wave than the tide, so it is shrunk toward zero.
  const slope = (covariance * variance) / (variance ** 2 + SLOPE_TRUST_SPREAD ** 4);
  return (time) => first.mean + meanHead + slope * (time - first.time - meanTime);
}

/** Leaves out solitary waves and their tails, whose water would otherwise raise the level. */
function withoutPulses(bins: readonly Bin[]): readonly Bin[] {
  if (!mayHavePulses(bins)) return bins;
  const spreads = bins.map((bin) => bin.spread);
  const limit = PULSE_RATIO * quantile(spreads, MOST_BINS);
  return bins.filter((_, i) => !(spreads[i - 1] > limit || spreads[i] > limit || spreads[i + 1] > limit));
}

/** In a sea too many bins are near the largest for it to be a pulse, and counting them spares a sort. */
function mayHavePulses(bins: readonly Bin[]): boolean {
  let largest = 0;
  for (const { spread } of bins) if (spread > largest) largest = spread;
  let calm = 0;
  for (const { spread } of bins) if (PULSE_RATIO * spread < largest) calm++;
  return calm >= MOST_BINS * bins.length - 1;
}
