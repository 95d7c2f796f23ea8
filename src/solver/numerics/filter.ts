import FFT from 'fft.js';
import { dot, smoothRamp } from './arrays.ts';
import { memoiseBySize } from './memoise.ts';

/** Evenly spaced samples, of which the `margin` at each end is only there for context. */
export interface PaddedSeries {
  readonly values: Float64Array;
  /** Seconds between samples. */
  readonly interval: number;
  readonly margin: number;
}

const transformOfSize = memoiseBySize((size) => ({
  fft: new FFT(size),
  spectrum: new Float64Array(2 * size),
  series: new Float64Array(2 * size),
}));

/** Weights that fall to zero over the outer half of each margin, so that the series can wrap around. */
function taperOf({ values, margin }: PaddedSeries): Float64Array {
  const taper = new Float64Array(values.length).fill(1);
  for (let i = 0; i < margin / 2; i++) {
    taper[i] = taper[taper.length - 1 - i] = smoothRamp((i + 0.5) / (margin / 2));
  }
  return taper;
}

/**
 * Multiplies each frequency (in rad/s) by its gain. The series' level passes unchanged, and is
 * given to `gainsAbout`. Returns `upsampling` values, a power of two, for each sample between the margins.
 */
export function filter(
  series: PaddedSeries,
  gainsAbout: (level: number) => (frequency: number) => number,
  upsampling: number,
): Float64Array {
  const { values, interval, margin } = series;
  const taper = taperOf(series);
  const level = dot(values, taper) / taper.reduce((sum, weight) => sum + weight);
  const gainAt = gainsAbout(level);

  const size = 2 ** Math.ceil(Math.log2(values.length));
  const tapered = new Float64Array(size);
  for (let i = 0; i < values.length; i++) tapered[i] = (values[i] - level) * taper[i];
  const coarse = transformOfSize(size);
  coarse.fft.realTransform(coarse.spectrum, tapered);

  // The real part of the transform of the positive frequencies alone, doubled, is the series.
  const positive = new Float64Array(2 * size * upsampling);
  for (let bin = 1; bin <= size / 2; bin++) {
    const sides = bin === size / 2 ? 1 : 2;
    const factor = sides * upsampling * gainAt((2 * Math.PI * bin) / (size * interval));
    positive[2 * bin] = factor * coarse.spectrum[2 * bin];
    positive[2 * bin + 1] = factor * coarse.spectrum[2 * bin + 1];
  }
  const fine = transformOfSize(size * upsampling);
  fine.fft.inverseTransform(fine.series, positive);

  const kept = new Float64Array((values.length - 2 * margin) * upsampling);
  for (let i = 0; i < kept.length; i++) kept[i] = level + fine.series[2 * (margin * upsampling + i)];
  return kept;
}
