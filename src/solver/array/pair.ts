import { hannWindow } from '../numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom, type Spectrum } from '../numerics/fourier.ts';

/** Each piece holds about this many waves, and the waves that count lie within this share of the peak's frequency. */
const WAVES_PER_PIECE = 8;
const BAND = 0.15;
/** With fewer pieces, two series that have nothing in common seem to. */
const FEWEST_PIECES = 4;

/** How the waves near the peak pass from one sensor to another. */
export interface Passage {
  /** In seconds. It is known only to within whole periods. */
  readonly lag: number;
  /** From 0 to 1: how much of one sensor's waves the other has. */
  readonly coherence: number;
  /** In Hz: the middle of the waves that gave it. */
  readonly frequency: number;
}

/** The spectra of a series' overlapping pieces. One with a gap in it, marked by NaN, is undefined. */
export function piecesOf(
  series: Float64Array,
  interval: number,
  peakPeriod: number,
): { step: number; spectra: (Spectrum | undefined)[] } {
  const size = powerOfTwoFrom(Math.round((WAVES_PER_PIECE * peakPeriod) / interval / Math.SQRT2));
  const hann = hannWindow(size);
  const spectra: (Spectrum | undefined)[] = [];
  for (let from = 0; from + size <= series.length; from += size / 2) {
    const piece = series.subarray(from, from + size);
    const level = piece.reduce((sum, value) => sum + value) / size;
    spectra.push(
      Number.isNaN(level) ? undefined : fourierOf(size).toSpectrum(piece.map((value, i) => (value - level) * hann[i])),
    );
  }
  return { step: 1 / (size * interval), spectra };
}

/** From the cross-spectrum of two sensors' pieces. Undefined if they have too few in common. */
export function passageBetween(
  from: ReturnType<typeof piecesOf>,
  to: ReturnType<typeof piecesOf>,
  peakPeriod: number,
): Passage | undefined {
  const pairs = from.spectra.flatMap((a, i) => {
    const b = to.spectra[i];
    return a && b ? [{ a, b }] : [];
  });
  if (pairs.length < FEWEST_PIECES) return undefined;

  const peak = 1 / peakPeriod / from.step;
  const total = { weight: 0, phase: 0, frequency: 0, geometric: 0 };
  for (let bin = Math.round((1 - BAND) * peak); bin <= Math.round((1 + BAND) * peak); bin++) {
    const sum = (of: (a: Spectrum, b: Spectrum) => number): number =>
      pairs.reduce((all, { a, b }) => all + of(a, b), 0);
    const re = sum((a, b) => a.re[bin] * b.re[bin] + a.im[bin] * b.im[bin]);
    const im = sum((a, b) => a.im[bin] * b.re[bin] - a.re[bin] * b.im[bin]);
    const weight = Math.hypot(re, im);
    total.weight += weight;
    total.phase += weight * Math.atan2(im, re);
    total.frequency += weight * bin * from.step;
    total.geometric += Math.sqrt(
      sum((a) => a.re[bin] ** 2 + a.im[bin] ** 2) * sum((_, b) => b.re[bin] ** 2 + b.im[bin] ** 2),
    );
  }
  if (!(total.weight > 0)) return undefined;
  const lag = total.phase / (2 * Math.PI * total.frequency);
  // Pieces of one time hold waves that are a lag apart, and that alone leaves this much in common under Hann's window.
  const overlap = 1 - ((2 * Math.PI ** 2) / 3) * (lag * from.step) ** 2;
  return {
    lag,
    coherence: Math.min(1, total.weight / total.geometric / overlap),
    frequency: total.frequency / total.weight,
  };
}
