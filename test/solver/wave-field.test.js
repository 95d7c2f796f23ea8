import fc from 'fast-check';
import { expect, it } from 'vitest';
import { WaveField } from '../../src/solver/irregular/wave-field.ts';
import { range } from '../support/numbers.js';

/** The fields at one place, each summed wave by wave in double precision. */
function fieldsAt(parts, phaseOfBin, y) {
  const sum = { phiT: 0, phiTT: 0, u: 0, v: 0, uT: 0, vT: 0, uX: 0, vX: 0 };
  for (const { wavenumber, frequency, amplitude } of parts) {
    for (let bin = 1; bin < wavenumber.length; bin++) {
      const [k, sigma, phase] = [wavenumber[bin], frequency[bin], bin * phaseOfBin];
      const inPhase = amplitude.re[bin] * Math.cos(phase) - amplitude.im[bin] * Math.sin(phase);
      const ahead = -amplitude.re[bin] * Math.sin(phase) - amplitude.im[bin] * Math.cos(phase);
      const [cosh, sinh] = [Math.cosh, Math.sinh].map((profile) => profile(k * (y + 1)) / Math.cosh(k));
      sum.phiT += sigma * cosh * ahead;
      sum.phiTT -= sigma * sigma * cosh * inPhase;
      sum.u -= k * cosh * ahead;
      sum.v += k * sinh * inPhase;
      sum.uT += sigma * k * cosh * inPhase;
      sum.vT += sigma * k * sinh * ahead;
      sum.uX -= k * k * cosh * inPhase;
      sum.vX -= k * k * sinh * ahead;
    }
  }
  return sum;
}

function partOf(speed, amplitudes) {
  const wavenumber = Float64Array.from(amplitudes, (_, bin) => (2 * bin) / amplitudes.length);
  return {
    wavenumber,
    frequency: wavenumber.map((k) => speed * k),
    reflection: wavenumber.map((k) => Math.exp(-2 * k)),
    amplitude: { re: Float64Array.from(amplitudes, ([re]) => re), im: Float64Array.from(amplitudes, ([, im]) => im) },
  };
}

it('the compiled fields agree with sums over the waves, on a level and on the surface', () => {
  const amplitude = fc.double({ min: -0.02, max: 0.02, noNaN: true });
  const amplitudes = fc.array(fc.tuple(amplitude, amplitude), { minLength: 2, maxLength: 8 });
  fc.assert(
    fc.property(fc.constantFrom(16, 32, 256), amplitudes, amplitudes, (points, free, bound) => {
      const parts = [partOf(0.7, free), partOf(1.1, bound)];
      const eta = Float64Array.from(range(points), (i) => 0.02 * Math.sin(i));
      const [kinetic, bernoulli, leak] = range(3).map(() => new Float64Array(points));
      const field = new WaveField(points);
      field.kineticHeadAt(parts, -0.9, kinetic);
      field.surfaceConditions(parts, eta, bernoulli, leak);

      for (const i of range(points)) {
        const below = fieldsAt(parts, (2 * Math.PI * i) / points, -0.9);
        const { phiT, phiTT, u, v, uT, vT, uX, vX } = fieldsAt(parts, (2 * Math.PI * i) / points, eta[i]);
        expect(kinetic[i]).toBeCloseTo((below.u ** 2 + below.v ** 2) / 2, 7);
        expect(bernoulli[i]).toBeCloseTo(phiT + (u * u + v * v) / 2, 5);
        expect(leak[i]).toBeCloseTo(phiTT + v + 2 * (u * uT + v * vT) + (u * u - v * v) * uX + 2 * u * v * vX, 5);
      }
    }),
    { numRuns: 30 },
  );
});
