import { quantile } from '../../solver/numerics/arrays.ts';

/**
 * The tide is a line through the last twenty minutes. That is several times the period of
 * infragravity waves, and short enough to follow a tide of 2 m amplitude within a centimetre.
 */
export const TIDE_SPAN = 1_200_000;
/** The spread in time, in ms, that the data must have before half of their slope is taken for tide. */
const SLOPE_TRUST_SPREAD = 40_000;

/** A bin is a pulse if it varies this many times more than most do. No irregular sea comes near. */
const PULSE_RATIO = 6;
/** Crests that fill more than the rest are close enough to be a train, and belong in the mean. */
const MOST_BINS = 0.88;

/** The mean and standard deviation of the head over a few seconds. */
export interface Bin {
  readonly time: number;
  readonly count: number;
  readonly mean: number;
  readonly spread: number;
}

/** The mean head at a time. */
export type TideLine = (time: number) => number;

/** Fits a line to bins between two times. Hann weights keep the waves from leaking into it. */
export function fitTide(allBins: readonly Bin[], from: number, to: number): TideLine {
  const bins = withoutPulses(allBins);
  const weights = bins.map((bin) => bin.count * Math.sin((Math.PI * (bin.time - from)) / (to - from)) ** 2);
  const total = weights.reduce((sum, weight) => sum + weight);
  const average = (figureOf: (bin: Bin) => number): number =>
    bins.reduce((sum, bin, i) => sum + weights[i] * figureOf(bin), 0) / total;

  const centre = from + average((bin) => bin.time - from);
  const level = average((bin) => bin.mean);
  const variance = average((bin) => (bin.time - centre) ** 2);
  const covariance = average((bin) => (bin.time - centre) * (bin.mean - level));

  // Over a short span a slope is more likely a long wave than the tide, so it is shrunk toward zero.
  const slope = (covariance * variance) / (variance ** 2 + SLOPE_TRUST_SPREAD ** 4);
  return (time) => level + slope * (time - centre);
}

/** Leaves out solitary waves and their tails, whose water would otherwise raise the level. */
function withoutPulses(bins: readonly Bin[]): readonly Bin[] {
  const spreads = bins.map((bin) => bin.spread);
  // In a sea too many bins are near the largest for it to be a pulse, and counting them spares a sort.
  const near = Math.max(...spreads) / PULSE_RATIO;
  if (spreads.filter((spread) => spread < near).length < MOST_BINS * bins.length - 1) return bins;

  const limit = PULSE_RATIO * quantile(spreads, MOST_BINS);
  return bins.filter((_, i) => !(spreads[i - 1] > limit || spreads[i] > limit || spreads[i + 1] > limit));
}
