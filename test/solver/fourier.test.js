import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot, hannWindow, sum } from '../../src/solver/numerics/arrays.ts';
import { periodogram, taperedDensity } from '../../src/solver/numerics/density.ts';
import { fourierOf } from '../../src/solver/numerics/fourier.ts';
import { kernel } from '../../src/solver/numerics/kernel.ts';
import { between, largest, range } from '../support/numbers.js';

const sizes = fc.constantFrom(2, 4, 8, 16, 32, 64, 128);
const valuesOf = (lengths) => fc.array(between(-1, 1), lengths).map((values) => new Float64Array(values));
const gap = (values, others) => largest(Array.from(values, (value, i) => value - others[i]));

/** The series Re Σ a_n e^{2πi nt/size}, term by term. */
function summed({ re, im }, size) {
  const term = (bin, phase) => re[bin] * Math.cos(bin * phase) - im[bin] * Math.sin(bin * phase);
  const bins = range(Math.min(re.length, size / 2 + 1));
  return range(size).map((i) => sum(bins.map((bin) => term(bin, (2 * Math.PI * i) / size))));
}

it('a spectrum sums to its series, which is padded with zeros', () => {
  const cases = sizes.chain((size) => fc.tuple(fc.constant(size), valuesOf({ maxLength: size, size: 'max' })));
  fc.assert(
    fc.property(cases, ([size, series]) => {
      const padded = range(size).map((i) => series[i] ?? 0);
      expect(gap(summed(fourierOf(size).toSpectrum(series), size), padded)).toBeLessThan(1e-12);
    }),
  );
});

it('a series is the sum of a spectrum of any length, up to the bins that it can hold', () => {
  fc.assert(
    fc.property(sizes, valuesOf({ minLength: 1, maxLength: 99, size: 'max' }), (size, re) => {
      const spectrum = { re, im: re.toReversed() };
      expect(gap(fourierOf(size).toSeries(spectrum), summed(spectrum, size))).toBeLessThan(1e-12);
    }),
  );
});

it.each([0, 1, 12, Number.NaN, Infinity, 2 ** 30])('there is no transform of %d points', (size) => {
  expect(() => fourierOf(size)).toThrow(`no transform has ${size} points`);
});

it("a transform still works after the kernel's memory has moved", () => {
  const series = Float64Array.of(1, 2, 3, 5);
  const before = fourierOf(4).toSpectrum(series);
  const { buffer } = kernel().memory;
  kernel().doubles(buffer.byteLength / 8);
  expect(buffer.byteLength).toBe(0);
  expect(fourierOf(4).toSpectrum(series)).toEqual(before);
});

it("a periodogram holds a sinusoid's variance, at its frequency, and nothing of the mean", () => {
  fc.assert(
    fc.property(between(0.2, 1.5), fc.integer({ min: 200, max: 256 }), (frequency, length) => {
      const piece = Float64Array.from(range(length), (i) => 7 + 2 * Math.cos((2 * Math.PI * frequency * i) / 4));
      const { step, values } = periodogram(piece, 0.25, 256);
      expect(sum(values) * step).toBeCloseTo(2, 3);
      expect(Math.abs(values.indexOf(Math.max(...values)) * step - frequency)).toBeLessThan(step);
    }),
  );
});

it('a tapered density is the same with any trend, and stands for the time that its weights cover', () => {
  fc.assert(
    fc.property(valuesOf({ minLength: 1, maxLength: 64 }), between(-9, 9), between(-1, 1), (piece, level, slope) => {
      const weights = hannWindow(piece.length);
      const sloping = piece.map((value, i) => value + level + slope * i);
      const [plain, trended] = [piece, sloping].map((values) => taperedDensity(values, weights, 0.5, 64));
      expect(gap(trended.values, plain.values)).toBeLessThan(1e-10);
      expect(trended.weight).toBeCloseTo(0.5 * dot(weights, weights), 12);
    }),
  );
});
