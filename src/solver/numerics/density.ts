import { dot, hannWindow, tapered, weightedMean } from './arrays.ts';
import { fourierOf } from './fourier.ts';

/** A one-sided variance density, in the series' unit squared for each Hz. Bin n is at n × `step` Hz. */
export interface Density {
  readonly step: number;
  readonly values: Float64Array;
}

/** The density of one piece under a Hann window, less its mean, padded with zeros to `size`. */
export function periodogram(piece: Float64Array, interval: number, size: number): Density {
  const hann = hannWindow(piece.length);
  const { re, im } = fourierOf(size).toSpectrum(tapered(piece, weightedMean(piece, hann), hann));
  const scale = (size ** 2 * interval) / (2 * dot(hann, hann));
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
export function meanDensity(pieces: readonly Density[]): Density {
  const { step, values } = pieces[pieces.length - 1];
  const sum = new Float64Array(values.length);
  for (const piece of pieces) {
    for (let bin = 0; bin < sum.length; bin++) sum[bin] += densityAt(piece, bin * step) / pieces.length;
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
