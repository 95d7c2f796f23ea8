import FFT from 'fft.js';
import { columnsOf } from './arrays.ts';
import { memoiseBySize } from './memoise.ts';

/** Complex amplitudes by bin: the series is Re Σ a_n e^{2πi nt/T}. Bins beyond the arrays are zero. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function emptySpectrum(bins: number): Spectrum {
  const [re, im] = columnsOf(bins, 2);
  return { re, im };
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

/** Multiplies each bin by a complex factor, in place. */
export function multiply({ re, im }: Spectrum, factors: Spectrum): void {
  for (let bin = 0; bin < re.length; bin++) {
    const real = re[bin] * factors.re[bin] - im[bin] * factors.im[bin];
    im[bin] = re[bin] * factors.im[bin] + im[bin] * factors.re[bin];
    re[bin] = real;
  }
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

  toSeries(spectrum: Spectrum, series: Float64Array = new Float64Array(this.size)): Float64Array {
    const interleaved = this.toSeriesPair(spectrum, NOTHING);
    for (let i = 0; i < series.length; i++) series[i] = interleaved[2 * i];
    return series;
  }

  /** Two series for the price of one, interleaved. The result is valid until the next transform of this size. */
  toSeriesPair(first: Spectrum, second: Spectrum): Float64Array {
    const { size, input, output } = this;
    const { re: firstRe, im: firstIm } = first;
    const { re: secondRe, im: secondIm } = second;
    // The forward transform of the mirrored spectrum is the inverse, without its pass to divide by the size.
    for (let bin = 1; 2 * bin < size; bin++) {
      const aRe = bin < firstRe.length ? firstRe[bin] : 0;
      const aIm = bin < firstIm.length ? firstIm[bin] : 0;
      const bRe = bin < secondRe.length ? secondRe[bin] : 0;
      const bIm = bin < secondIm.length ? secondIm[bin] : 0;
      input[2 * bin] = 0.5 * (aRe + bIm);
      input[2 * bin + 1] = 0.5 * (bRe - aIm);
      input[2 * (size - bin)] = 0.5 * (aRe - bIm);
      input[2 * (size - bin) + 1] = 0.5 * (bRe + aIm);
    }
    // The first bin and the last are their own mirror images.
    for (let bin = 0; 2 * bin <= size; bin += size / 2) {
      input[2 * bin] = bin < firstRe.length ? firstRe[bin] : 0;
      input[2 * bin + 1] = bin < secondRe.length ? secondRe[bin] : 0;
    }
    this.fft.transform(output, input);
    return output;
  }
}

const NOTHING = emptySpectrum(0);

export const fourierOf = memoiseBySize((size) => new Fourier(size));
