// How the channels of an instrument, or the sensors of an array, vary together at each frequency.
import { clamp, hannWindow, mean } from '../numerics/arrays.ts';
import { fourierOf, type Spectrum } from '../numerics/fourier.ts';

/** In seconds: the time between the samples of each channel, and the length of Welch's pieces, which overlap by half. */
export const CHANNEL_STEP = 0.5;
export const PIECE_LENGTH = 64;
/** A piece in which a greater share is missing from any channel is left out. */
const MOST_MISSING = 0.1;
/** In bins: how far a Hann window spreads one frequency. */
const HANN_REACH = 2;

/** A Hermitian matrix, by rows. */
export interface Hermitian {
  readonly size: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

function emptyHermitian(size: number): Hermitian {
  return { size, re: new Float64Array(size * size), im: new Float64Array(size * size) };
}

export class CrossSpectra {
  /** For each piece, each channel's spectrum. */
  private readonly pieces: Spectrum[][] = [];
  /** For each piece, the first channel's spectrum one sample later. */
  private readonly later: Spectrum[] = [];

  /** The channels have the same times, and NaN where they have no value. */
  constructor(private readonly channels: readonly Float64Array[]) {
    const size = PIECE_LENGTH / CHANNEL_STEP;
    for (let from = 0; from + size < channels[0].length; from += size / 2) {
      const parts = channels.map((channel) => channel.subarray(from, from + size));
      // What one channel lacks is taken from all, so that they still have the same waves.
      const isKnown = (_: number, i: number): boolean => parts.every((part) => !Number.isNaN(part[i]));
      const weights = hannWindow(size).map((weight, i) => (isKnown(weight, i) ? weight : 0));
      if (weights.filter((weight) => weight === 0).length > MOST_MISSING * size) continue;
      const spectrumOf = (part: Float64Array): Spectrum => {
        const level = mean(part.filter((value, i) => weights[i] > 0 && !Number.isNaN(value)));
        return fourierOf(size).toSpectrum(part.map((value, i) => (value - level) * weights[i] || 0));
      };
      this.pieces.push(parts.map(spectrumOf));
      this.later.push(spectrumOf(channels[0].subarray(from + 1, from + 1 + size)));
    }
  }

  /** In Hz: the mean of the waves in a bin, from how fast their phase turns. Beside a sharp peak it is the peak's. */
  meanFrequencyAt(bin: number): number {
    let [re, im] = [0, 0];
    for (const [i, [now]] of this.pieces.entries()) {
      const later = this.later[i];
      re += later.re[bin] * now.re[bin] + later.im[bin] * now.im[bin];
      im += later.im[bin] * now.re[bin] - later.re[bin] * now.im[bin];
    }
    const frequency = Math.atan2(im, re) / (2 * Math.PI * CHANNEL_STEP);
    return clamp(frequency, (bin - HANN_REACH) / PIECE_LENGTH, (bin + HANN_REACH) / PIECE_LENGTH);
  }

  get pieceCount(): number {
    return this.pieces.length;
  }

  /** Σ Xᵢ Xⱼ* over the pieces. Bin n is at n / `PIECE_LENGTH` Hz. */
  at(bin: number): Hermitian {
    const size = this.channels.length;
    const matrix = emptyHermitian(size);
    for (const spectra of this.pieces) {
      for (const [i, a] of spectra.entries()) {
        for (const [j, b] of spectra.entries()) {
          matrix.re[i * size + j] += a.re[bin] * b.re[bin] + a.im[bin] * b.im[bin];
          matrix.im[i * size + j] += a.im[bin] * b.re[bin] - a.re[bin] * b.im[bin];
        }
      }
    }
    return matrix;
  }
}

export function diagonalOf({ size, re }: Hermitian): number[] {
  return Array.from({ length: size }, (_, i) => re[i * size + i]);
}

/** The matrix of the channels once each is divided by the root of its variance. */
export function normalised({ size, re, im }: Hermitian, variances: readonly number[]): Hermitian {
  const divide = (value: number, at: number): number =>
    value / Math.sqrt(variances[Math.floor(at / size)] * variances[at % size]);
  return { size, re: re.map(divide), im: im.map(divide) };
}
