import { addMultiple, dot, hannWindow, tapered, weightedMean, withoutTrend } from './arrays.ts';
import { emptySpectrum, fourierOf } from './fourier.ts';
import { memoiseBySize } from './memoise.ts';

const spectrumOf = memoiseBySize((size) => emptySpectrum(size / 2 + 1));

/** A one-sided variance density, in the series' unit squared for each Hz. Bin n is at n × `step` Hz. */
export interface Density {
  readonly step: number;
  readonly values: Float64Array;
}

/** The density of one piece under a Hann window, less its mean, padded with zeros to `size`. */
export function periodogram(piece: Float64Array, interval: number, size: number): Density {
  const hann = hannWindow(piece.length);
  return densityOf(tapered(piece, weightedMean(piece, hann), hann), dot(hann, hann), interval, size);
}

export interface WeightedDensity extends Density {
  /** The seconds of record that it stands for. */
  readonly weight: number;
}

/** The same under any weights, and less its trend, which a short piece would leak into the waves. */
export function taperedDensity(
  piece: Float64Array,
  weights: Float64Array,
  interval: number,
  size: number,
): WeightedDensity {
  const { anomaly } = withoutTrend(piece, weights);
  const energy = dot(weights, weights);
  for (let i = 0; i < anomaly.length; i++) anomaly[i] *= weights[i];
  const { step, values } = densityOf(anomaly, energy, interval, size);
  return { step, values, weight: energy * interval };
}

function densityOf(windowed: Float64Array, energy: number, interval: number, size: number): Density {
  const { re, im } = fourierOf(size).toSpectrum(windowed, spectrumOf(size));
  const scale = (size ** 2 * interval) / (2 * energy);
  const values = new Float64Array(re.length);
  for (let bin = 0; bin < values.length; bin++) values[bin] = scale * (re[bin] ** 2 + im[bin] ** 2);
  return { step: 1 / (size * interval), values };
}

/** By straight lines between bins, and zero beyond the last. */
function densityAt({ step, values }: Density, frequency: number): number {
  const position = frequency / step;
  const bin = Math.floor(position);
  return bin + 1 < values.length
    ? values[bin] + (position - bin) * (values[bin + 1] - values[bin])
    : (values[bin] ?? 0);
}

/** Welch's mean, on the bins of the last piece. */
export function meanDensity(pieces: readonly Density[], weights: readonly number[] = pieces.map(() => 1)): Density {
  const { step, values } = pieces[pieces.length - 1];
  const sum = new Float64Array(values.length);
  const total = weights.reduce((a, b) => a + b);
  for (const [i, piece] of pieces.entries()) {
    const share = weights[i] / total;
    if (piece.step === step && piece.values.length === sum.length) addMultiple(sum, piece.values, share);
    else for (let bin = 0; bin < sum.length; bin++) sum[bin] += share * densityAt(piece, bin * step);
  }
  return { step, values: sum };
}

/** The running mean over an odd number of values, or over those of them that there are. */
export function runningMean(values: Float64Array, width: number): Float64Array {
  const reach = (width - 1) / 2;
  const means = new Float64Array(values.length);
  for (let centre = 0; centre < means.length; centre++) {
    const from = Math.max(0, centre - reach);
    const to = Math.min(values.length - 1, centre + reach);
    let sum = 0;
    for (let i = from; i <= to; i++) sum += values[i];
    means[centre] = sum / (to - from + 1);
  }
  return means;
}
