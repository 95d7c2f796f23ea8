import FFT from 'fft.js';
import { memoiseBySize } from './memoise.ts';

/** Complex amplitudes by bin: the series is Re Σ a_n e^{2πi nt/T}. Bins beyond the arrays are zero. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function emptySpectrum(bins: number): Spectrum {
  const both = new Float64Array(2 * bins);
  return { re: both.subarray(0, bins), im: both.subarray(bins) };
}

/** Each bin times a real factor. */
export function scaled({ re, im }: Spectrum, factorAt: (bin: number) => number): Spectrum {
  const result = emptySpectrum(re.length);
  for (let bin = 0; bin < re.length; bin++) {
    const factor = factorAt(bin);
    result.re[bin] = factor * re[bin];
    result.im[bin] = factor * im[bin];
  }
  return result;
}

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.max(1, Math.ceil(Math.log2(least)));
}

/** Transforms of real series of one length, a power of two. */
class Fourier {
  private readonly fft: FFT;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.input = new Float64Array(2 * size);
    this.output = new Float64Array(2 * size);
  }

  /** A shorter series is padded with zeros. */
  toSpectrum(series: Float64Array, spectrum = emptySpectrum(this.size / 2 + 1)): Spectrum {
    const { size, input, output } = this;
    input.fill(0, series.length, size).set(series);
    this.fft.realTransform(output, input);
    for (let bin = 0; bin < spectrum.re.length; bin++) {
      const sides = bin === 0 || bin === size / 2 ? 1 : 2;
      spectrum.re[bin] = (sides * output[2 * bin]) / size;
      spectrum.im[bin] = (sides * output[2 * bin + 1]) / size;
    }
    return spectrum;
  }

  toSeries(spectrum: Spectrum): Float64Array {
    const interleaved = this.toSeriesPair(spectrum, NOTHING);
    const series = new Float64Array(this.size);
    for (let i = 0; i < series.length; i++) series[i] = interleaved[2 * i];
    return series;
  }

  /** Two series for the price of one, interleaved. The result is valid until the next transform of this size. */
  toSeriesPair(first: Spectrum, second: Spectrum): Float64Array {
    const { size, input, output } = this;
    input.fill(0);
    // The forward transform of the mirrored spectrum is the inverse, without its pass to divide by the size.
    for (let bin = 0; bin < first.re.length && bin <= size / 2; bin++) {
      const mirror = 2 * ((size - bin) % size);
      input[mirror] += first.re[bin] / 2;
      input[mirror + 1] += first.im[bin] / 2;
      input[2 * bin] += first.re[bin] / 2;
      input[2 * bin + 1] -= first.im[bin] / 2;
    }
    for (let bin = 0; bin < second.re.length && bin <= size / 2; bin++) {
      const mirror = 2 * ((size - bin) % size);
      input[mirror] -= second.im[bin] / 2;
      input[mirror + 1] += second.re[bin] / 2;
      input[2 * bin] += second.im[bin] / 2;
      input[2 * bin + 1] += second.re[bin] / 2;
    }
    this.fft.transform(output, input);
    return output;
  }
}

const NOTHING = emptySpectrum(0);

export const fourierOf = memoiseBySize((size) => new Fourier(size));
