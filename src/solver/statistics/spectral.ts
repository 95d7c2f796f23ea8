import { groupVelocity, wavenumberAt } from '../dispersion.ts';
import {
  addMultiple,
  dot,
  hannWindow,
  mean,
  placeOfGreatest,
  product,
  smoothRamp,
  sum,
  wholePower,
} from '../numerics/arrays.ts';
import { type Density, meanDensity, runningMean, taperedDensity, type WeightedDensity } from '../numerics/density.ts';
import { powerOfTwoFrom } from '../numerics/fourier.ts';
import { vertexOf } from '../numerics/parabola.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';

/** In Hz. Above it are sea and swell, which the figures describe. */
export const INFRAGRAVITY_BAND = { from: 0.004, to: 0.04 };
/** Welch's pieces are this long, in seconds, to resolve that band, or a third of a shorter record. */
const PIECE = { seconds: 256, share: 1 / 3 };
/** The squares of Hann windows add up to a constant where this many overlap. */
const OVERLAP = 3;
/** In √(d/g): about a wave. A sharper end would leak the peak into the tail. */
const EDGE_TAPER = 10;
/** In cycles for each √(d/g). Above it there are only harmonics too small to count. */
const HIGHEST_FREQUENCY = 1;
/** The peak is sought on the spectrum smoothed over this share of its frequency, each way, so that chance does not pick it. */
const PEAK_SMOOTHING_SHARE = 0.04;
/** The unseen tail falls as f⁻⁴ from its mean level between these shares of the cut-off, where nothing is lost yet. */
const TAIL = { power: 4, anchorFrom: 0.7, anchorTo: 0.85 };

export interface Series {
  readonly values: Float64Array;
  /** Seconds between samples. */
  readonly interval: number;
}

/**
 * Welch's estimate, from the unbroken runs of a record with gaps. Every sample has the same weight, but for those within
 * a wave of a run's end.
 */
export function surfaceDensity(runs: readonly Series[], depth: number, gravity: number): Density {
  const unit = timeScale(depth, gravity);
  const duration = sum(runs.map(({ values, interval }) => values.length * interval));
  const pieceSeconds = Math.min(PIECE.seconds, PIECE.share * duration);
  const { step, values } = meanDensity(runs.flatMap((run) => piecesOf(run, pieceSeconds, EDGE_TAPER * unit)));
  return { step, values: values.subarray(0, Math.ceil(HIGHEST_FREQUENCY / unit / step) + 1) };
}

/** The pieces reach beyond the run's ends, where it is tapered off. A run that is shorter than one is taken whole. */
function piecesOf({ values, interval }: Series, seconds: number, taperSeconds: number): WeightedDensity[] {
  const hop = Math.max(1, Math.floor(seconds / interval / OVERLAP));
  const length = OVERLAP * hop;
  const size = powerOfTwoFrom(length);
  const taper = Math.min(taperSeconds / interval, values.length / 2);
  const edges = new Float64Array(values.length).fill(1);
  for (let i = 0; i + 0.5 < taper; i++) edges[i] = edges[values.length - 1 - i] = smoothRamp((i + 0.5) / taper);
  if (values.length <= length) return [taperedDensity(values, edges, interval, size)];

  const hann = hannWindow(length);
  const whole = addMultiple(new Float64Array(length), hann, 1 / Math.sqrt(dot(hann, hann) / hop));
  const pieces: WeightedDensity[] = [];
  for (let first = hop - length; first < values.length; first += hop) {
    const from = Math.max(0, first);
    const piece = values.subarray(from, first + length);
    const isNearEnd = first < taper || first + length > values.length - taper;
    const weights = isNearEnd ? product(edges.subarray(from, first + length), whole.subarray(from - first)) : whole;
    pieces.push(taperedDensity(piece, weights, interval, size));
  }
  return pieces;
}

/** ∫ S fⁿ df between two frequencies. */
function integral({ step, values }: Density, from: number, to: number, order = 0): number {
  let total = 0;
  for (let bin = Math.ceil(from / step); bin < values.length && bin * step < to; bin++) {
    total += values[bin] * wholePower(bin * step, order);
  }
  return total * step;
}

/** m_n, of sea and swell. */
export function moment(density: Density, order: number): number {
  return integral(density, INFRAGRAVITY_BAND.to, Infinity, order);
}

export function infragravityVariance(density: Density): number {
  return integral(density, INFRAGRAVITY_BAND.from, INFRAGRAVITY_BAND.to);
}

export function peakFrequency({ step, values }: Density): number {
  const first = Math.ceil(INFRAGRAVITY_BAND.to / step);
  const reach = Math.max(1, Math.round(PEAK_SMOOTHING_SHARE * placeOfGreatest(values, first)));
  const smoothed = runningMean(values, 1 + 2 * reach);
  const peak = placeOfGreatest(smoothed, first);
  const isSummit = smoothed[peak - 1] < smoothed[peak] && peak + 1 < smoothed.length;
  return step * (isSummit ? vertexOf([peak - 1, peak, peak + 1], smoothed.subarray(peak - 1)).at : peak);
}

/** ∫ S c_g df by linear theory, in m³/s. Times ρg it is the energy flux for each metre of crest. */
export function varianceFlux(density: Density, depth: number, water: Water): number {
  const time = timeScale(depth, water.gravity);
  const unitWater = toUnitWater(water, depth);
  const { step, values } = density;
  let total = 0;
  for (let bin = Math.ceil(INFRAGRAVITY_BAND.to / step); bin < values.length; bin++) {
    const wavenumber = wavenumberAt(2 * Math.PI * bin * step * time, unitWater);
    if (wavenumber !== undefined) total += values[bin] * groupVelocity(wavenumber, unitWater);
  }
  return (total * step * depth) / time;
}

/** The variance that a tail beyond the cutoff would add to what was measured. NaN if the peak itself is barely seen. */
export function unseenVariance(density: Density, cutoff: number): number {
  const [from, to] = [TAIL.anchorFrom * cutoff, TAIL.anchorTo * cutoff];
  if (peakFrequency(density) > to) return Number.NaN;
  const first = Math.floor(from / density.step);
  const anchor = density.values.subarray(first, Math.ceil(to / density.step));
  const level = mean(anchor.map((value, i) => value * ((first + i) * density.step) ** TAIL.power));
  const expected = (level * to ** (1 - TAIL.power)) / (TAIL.power - 1);
  return Math.max(0, expected - integral(density, to, Infinity));
}

/** In Hz: the width of an ordinary sea's peak. A record has about this many independent waves a second. */
const USUAL_BANDWIDTH = 0.05;

/** The standard error, as a share, that chance gives a significant height that is measured over so many seconds. */
export function heightError(seconds: number): number {
  return 1 / (2 * Math.sqrt(USUAL_BANDWIDTH * seconds));
}
