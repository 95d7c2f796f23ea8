import { addMultiple, hannWindow } from './arrays.ts';
import { fourierOf } from './fourier.ts';
import { KernelArray, kernel } from './kernel.ts';
import { memoiseBySize } from './memoise.ts';

const weightsOf = memoiseBySize((size) => new KernelArray(size));

/** A one-sided variance density, in the series' unit squared for each Hz. Bin n is at n × `step` Hz. */
export interface Density {
  readonly step: number;
  readonly values: Float64Array;
}

/** The density of one piece under a Hann window, less its mean, padded with zeros to `size`. */
export function periodogram(piece: Float64Array, interval: number, size: number): Density {
  const { step, values } = densityOf(piece, hannWindow(piece.length), interval, size, false);
  return { step, values };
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
  return densityOf(piece, weights, interval, size, true);
}

/** The sums are in assembly/periodogram.ts. */
function densityOf(
  piece: Float64Array,
  weights: Float64Array,
  interval: number,
  size: number,
  detrends: boolean,
): WeightedDensity {
  const fourier = fourierOf(size);
  const taper = weightsOf(size);
  taper.values.set(weights);
  fourier.series.values.set(piece);
  const energy = kernel().periodogram(fourier.address, taper.address, piece.length, interval, detrends);
  return { step: 1 / (size * interval), values: fourier.re.values.slice(), weight: energy * interval };
}

/** By straight lines between bins, and zero beyond the last. */
function densityAt({ step, values }: Density, frequency: number): number {
  const position = frequency / step;
  const bin = Math.floor(position);
  return bin + 1 < values.length
    ? values[bin] + (position - bin) * (values[bin + 1] - values[bin])
    : (values[bin] ?? 0);
}

/** Welch's mean, on the bins of the last piece. Pieces without a weight count alike. */
export function meanDensity(pieces: readonly (Density & { readonly weight?: number })[]): Density {
  const { step, values } = pieces[pieces.length - 1];
  const sum = new Float64Array(values.length);
  let total = 0;
  for (const { weight = 1 } of pieces) total += weight;
  for (const piece of pieces) {
    const share = (piece.weight ?? 1) / total;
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
