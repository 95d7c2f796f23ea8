// What a forecast learns from the surface that then arrived.
import { greatest, hannWindow, plus, standardDeviation, tapered, weightedMean } from '../numerics/arrays.ts';
import { emptySpectrum, fourierOf, type Spectrum } from '../numerics/fourier.ts';
import { memoiseBySize } from '../numerics/memoise.ts';

/** In seconds: the length of Welch's pieces, and the time between them. */
const PIECE = { length: 64, hop: 16 };
/** In Hz: the deviation of the Gaussian that smooths the spectra. */
const SMOOTHING = 0.02;
/** Frequencies with less than about this share of the peak's density are left as they are. */
const FLOOR = 1e-3;

/**
 * A gain and a phase for each frequency. It takes up an oblique approach, a wrong depth and a skew between clocks. The
 * gain matches the spectra, since one of least squares would flatten the crests.
 */
export class Correction {
  private readonly forecast: Float64Array;
  private readonly observed: Float64Array;
  private readonly cross: Spectrum;
  /** In Hz, between the bins of those. */
  private readonly step = 1 / PIECE.length;

  /** The two series are of the same times, `interval` seconds apart, and zero where either is unknown. */
  constructor(
    forecast: Float64Array,
    observed: Float64Array,
    private readonly interval: number,
  ) {
    const size = PIECE.length / interval;
    const bins = size / 2 + 1;
    this.forecast = new Float64Array(bins);
    this.observed = new Float64Array(bins);
    this.cross = emptySpectrum(bins);
    const hann = hannWindow(size);
    for (let end = forecast.length; end >= size; end -= PIECE.hop / interval) {
      const [x, y] = [forecast, observed].map((series) => {
        const piece = series.subarray(end - size, end);
        return fourierOf(size).toSpectrum(tapered(piece, weightedMean(piece, hann), hann));
      });
      for (let bin = 0; bin < bins; bin++) {
        this.forecast[bin] += x.re[bin] ** 2 + x.im[bin] ** 2;
        this.observed[bin] += y.re[bin] ** 2 + y.im[bin] ** 2;
        this.cross.re[bin] += y.re[bin] * x.re[bin] + y.im[bin] * x.im[bin];
        this.cross.im[bin] += y.im[bin] * x.re[bin] - y.re[bin] * x.im[bin];
      }
    }
  }

  /** What multiplies each bin of a window of so many samples. */
  readonly factorsFor = memoiseBySize((size): Spectrum => {
    const factors = emptySpectrum(size / 2 + 1);
    const floor = FLOOR * greatest(this.forecast) || Number.MIN_VALUE;
    for (let bin = 0; bin < factors.re.length; bin++) {
      const frequency = bin / (size * this.interval);
      const weights = this.forecast.map((_, i) => Math.exp(-0.5 * ((i * this.step - frequency) / SMOOTHING) ** 2));
      const smooth = (values: Float64Array): number => weightedMean(values, weights);
      const gain = Math.sqrt((smooth(this.observed) + floor) / (smooth(this.forecast) + floor));
      const phase = Math.atan2(smooth(this.cross.im), smooth(this.cross.re) + floor);
      factors.re[bin] = gain * Math.cos(phase);
      factors.im[bin] = gain * Math.sin(phase);
    }
    return factors;
  });
}

/** The share of the observed variance that a forecast explains, and 0 at the least. */
export function skillOf(forecast: Float64Array, observed: Float64Array): number {
  const unexplained = (standardDeviation(plus(forecast, observed, -1)) / standardDeviation(observed)) ** 2;
  return unexplained < 1 ? 1 - unexplained : 0;
}
