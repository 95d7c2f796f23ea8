import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { computeWave, WaveInputError } from '../../src/solver/index.ts';
import { readJson, simulated } from '../support/files.js';
import { between, expectWithin, range } from '../support/numbers.js';

describe('the forward problem', () => {
  it("gives the values of Fenton's Fourier method", () => {
    const wave = computeWave({ depth: 1, height: 0.3, period: 10, gravity: 1 });
    expect(wave.wavelength).toBeCloseTo(9.6896899, 7);
    expect(wave.celerity).toBeCloseTo(0.96896899, 8);
    expect(wave.bernoulliSurface / 2 + 1).toBeCloseTo(1.4730149, 7);
  });

  it.each(['cnoidal-train', 'sheared-train', 'solitary-waves', 'stokes-train'])(
    'matches conformal mapping: %s',
    (name) => {
      const truth = readJson(simulated(`trains/${name}/case.json`));
      const wave = computeWave({ ...truth, solitary: truth.kind === 'solitary' });
      for (const figure of ['crest', 'celerity', 'bernoulliSurface']) expectWithin(wave[figure], truth[figure], 1e-8);
    },
  );

  it.each([{ length: 20 }, { period: 3, vorticity: 0.5 }, { solitary: true }])(
    'meets a loose tolerance: %j',
    (rest) => {
      const request = { depth: 1, height: 0.5, ...rest };
      const loose = computeWave({ ...request, tolerance: 1e-3 });
      const fine = computeWave(request);
      expect(loose.truncation).toBeLessThanOrEqual(1e-3);
      for (const figure of ['crest', 'celerity', 'bernoulliSurface']) expectWithin(loose[figure], fine[figure], 1e-3);
    },
  );

  it('lengthens a wave on a following current, as a change of frame would', () => {
    const carried = computeWave({ depth: 5, height: 1, period: 8, current: 1 });
    const still = computeWave({ depth: 5, height: 1, length: carried.wavelength });
    expectWithin(carried.celerity, still.celerity + 1, 1e-9);
  });

  it.each([
    [{ solitary: true }, 0.8332],
    [{ length: 1 }, 0.1411],
  ])('says how high it got beyond the highest wave: %j', (extent, highest) => {
    const result = computeWave({ depth: 1, height: 0.9, ...extent });
    expect(result).toMatchObject({ converged: false, reason: 'too-high' });
    expectWithin(result.heightReached, highest, 0.005);
    expect(result.message).toContain(result.heightReached.toPrecision(4));
  });

  it('says when the current blocks the period', () => {
    expect(computeWave({ depth: 5, height: 0.5, period: 4, current: -3 })).toMatchObject({ reason: 'blocked' });
  });

  it.each([
    [{ depth: -1, height: 1, length: 9 }, /depth must be positive/],
    [{ depth: 1, height: Number.NaN, length: 9 }, /height must be a finite number/],
    [{ depth: 1, height: 0.1 }, /exactly one/],
    [{ depth: 1, height: 0.1, length: 9, solitary: true }, /exactly one/],
  ])('refuses %j', (request, message) => {
    expect(() => computeWave(request)).toThrow(WaveInputError);
    expect(() => computeWave(request)).toThrow(message);
  });

  it('has no oscillations far from a solitary crest', () => {
    const { eta } = computeWave({ depth: 1, height: 0.2, solitary: true, vorticity: Math.sqrt(9.81) });
    const rises = eta.slice(eta.length >> 1).map((value, i, flank) => value - (flank[i - 1] ?? value));
    expect(Math.max(...rises)).toBeLessThan(1e-11);
  });
});

describe.each([
  ['a steep wave', { depth: 10, height: 5, length: 70 }],
  ['a wave on a shear', { depth: 5, height: 3, length: 31, vorticity: 1.4 }],
  ['a solitary wave', { depth: 3, height: 1.2, solitary: true, vorticity: -0.4 }],
  ['an overhanging wave', { depth: 1, height: 1.82, length: Math.PI, vorticity: 13.29, tolerance: 1e-8 }],
])('the flow in %s', (_, request) => {
  const wave = computeWave(request);
  const { depth, gravity, density, vorticity } = wave;
  const speed = Math.sqrt(gravity * depth);

  it("obeys Euler's equations, with the wave's vorticity and no divergence", () => {
    const step = 1e-4 * depth;
    fc.assert(
      fc.property(between(-1.5 * depth, 1.5 * depth), between(-depth + step, wave.crest), (x, y) => {
        const around = [
          wave.flowAt(x + step, y),
          wave.flowAt(x - step, y),
          wave.flowAt(x, y + step),
          wave.flowAt(x, y - step),
        ];
        fc.pre(!around.includes(undefined));
        const byX = (name) => (around[0][name] - around[1][name]) / (2 * step);
        const byY = (name) => (around[2][name] - around[3][name]) / (2 * step);
        const { u, v } = wave.flowAt(x, y);

        const imbalances = [
          ((byX('u') + byY('v')) * depth) / speed,
          ((byX('v') - byY('u') - vorticity) * depth) / speed,
          (byY('streamFunction') - u) / speed,
          (byX('streamFunction') + v) / speed,
          (u * byX('u') + v * byY('u') + byX('pressure') / density) / gravity,
          (u * byX('v') + v * byY('v') + byY('pressure') / density) / gravity + 1,
        ];
        expect(Math.max(...imbalances.map(Math.abs))).toBeLessThan(1e-5);
      }),
    );
  });

  it('has no pressure on the surface, and no water above it or below the bed', () => {
    for (const [i, x] of wave.x.entries()) {
      expect(Math.abs(wave.flowAt(x, wave.eta[i]).pressure) / (density * gravity * depth)).toBeLessThan(1e-6);
    }
    expect(wave.flowAt(0, wave.crest + 1e-3 * depth)).toBeUndefined();
    expect(wave.flowAt(wave.x[0], wave.eta[0] + 1e-3 * depth)).toBeUndefined();
    expect(wave.flowAt(0, -1.001 * depth)).toBeUndefined();
  });

  it("gives Stokes's second celerity as the flux under the crest", () => {
    const slice = (depth + wave.crest) / 2000;
    const flux = range(2000).reduce((sum, i) => sum + slice * wave.flowAt(0, (i + 0.5) * slice - depth).u, 0);
    expectWithin(wave.secondCelerity, -flux / depth, 1e-5);
  });
});
