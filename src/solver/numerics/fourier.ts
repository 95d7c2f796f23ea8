import { columnsOf } from './arrays.ts';
import { type Address, KernelArray, kernel } from './kernel.ts';
import { memoiseBySize } from './memoise.ts';

/** Any longer transform's arrays would not fit in the kernel's memory. */
const LONGEST = 2 ** 25;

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

/** Transforms of real series of one length, a power of two. The sums are in assembly/fourier.ts. */
class Fourier {
  /** What the kernel knows it by, and the arrays that it works in. */
  readonly address: Address;
  readonly series: KernelArray;
  readonly re: KernelArray;
  private readonly im: KernelArray;

  constructor(readonly size: number) {
    // The kernel checks no index.
    if (size !== powerOfTwoFrom(size) || size > LONGEST) throw new RangeError(`no transform has ${size} points`);
    this.series = new KernelArray(size);
    this.re = new KernelArray(size / 2 + 1);
    this.im = new KernelArray(size / 2 + 1);
    this.address = kernel().createFourier(size, this.series.address, this.re.address, this.im.address);
  }

  /** A shorter series is padded with zeros. */
  toSpectrum(series: Float64Array, spectrum?: Spectrum): Spectrum {
    setPadded(this.series.values, series);
    kernel().toSpectrum(this.address);
    return this.lastSpectrum(1, spectrum);
  }

  /** The spectrum that the kernel last left here, times a factor. */
  lastSpectrum(factor: number, spectrum = emptySpectrum(this.size / 2 + 1)): Spectrum {
    const re = this.re.values;
    const im = this.im.values;
    for (let bin = 0; bin < spectrum.re.length; bin++) {
      spectrum.re[bin] = factor * re[bin];
      spectrum.im[bin] = factor * im[bin];
    }
    return spectrum;
  }

  toSeries(spectrum: Spectrum, series: Float64Array = new Float64Array(this.size)): Float64Array {
    setPadded(series, this.seriesOf(spectrum));
    return series;
  }

  /** The same without a copy. It is valid until the next transform. */
  seriesOf({ re, im }: Spectrum): Float64Array {
    setPadded(this.re.values, re);
    setPadded(this.im.values, im);
    kernel().toSeries(this.address);
    return this.series.values;
  }
}

/** Fills an array with as many of some values as it holds, and then with zeros. */
function setPadded(target: Float64Array, values: Float64Array): void {
  target.set(values.length > target.length ? values.subarray(0, target.length) : values);
  if (values.length < target.length) target.fill(0, values.length);
}

export const fourierOf = memoiseBySize((size) => new Fourier(size));
