import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KernelArray, kernel } from '../../src/solver/numerics/kernel.ts';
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
  const wavenumber = amplitudes.map((_, bin) => (2 * bin) / amplitudes.length);
  return {
    wavenumber,
    frequency: wavenumber.map((k) => speed * k),
    amplitude: { re: amplitudes.map(([re]) => re), im: amplitudes.map(([, im]) => im) },
  };
}

function surfaceConditions(parts, eta) {
  const field = kernel().createWaveField(eta.length);
  for (const { wavenumber, frequency, amplitude } of parts) {
    for (let bin = 1; bin < wavenumber.length; bin++) {
      kernel().addWave(field, bin, wavenumber[bin], frequency[bin], amplitude.re[bin], amplitude.im[bin]);
    }
  }
  const [surface, bernoulli, leak] = range(3).map(() => new KernelArray(eta.length));
  surface.values.set(eta);
  kernel().surfaceConditions(field, surface.address, bernoulli.address, leak.address);
  return { bernoulli: bernoulli.values, leak: leak.values };
}

it('the compiled fields agree with sums over the waves, on a wavy surface and on a flat one', () => {
  const amplitude = fc.double({ min: -0.02, max: 0.02, noNaN: true });
  const amplitudes = fc.array(fc.tuple(amplitude, amplitude), { minLength: 2, maxLength: 8 });
  const surfaces = fc
    .tuple(fc.constantFrom(16, 32, 256), fc.constantFrom(0, 0.3, -0.9), fc.constantFrom(0, 1e-30, 0.02))
    .map(([points, level, size]) => range(points).map((i) => level + size * Math.sin(i)));
  fc.assert(
    fc.property(surfaces, amplitudes, amplitudes, (eta, free, bound) => {
      const parts = [partOf(0.7, free), partOf(1.1, bound)];
      const { bernoulli, leak } = surfaceConditions(parts, eta);
      for (const i of eta.keys()) {
        const { phiT, phiTT, u, v, uT, vT, uX, vX } = fieldsAt(parts, (2 * Math.PI * i) / eta.length, eta[i]);
        expect(bernoulli[i]).toBeCloseTo(phiT + (u * u + v * v) / 2, 5);
        expect(leak[i]).toBeCloseTo(phiTT + v + 2 * (u * uT + v * vT) + (u * u - v * v) * uX + 2 * u * v * vX, 5);
      }
    }),
    { numRuns: 60 },
  );
});
