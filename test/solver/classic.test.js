import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { steadySea } from '../../src/app/simulation/seas.ts';
import { siteFrom } from '../../src/records/site.ts';
import { hydrostaticSurface, linearSurface } from '../../src/solver/classic/methods.ts';
import { linearCelerity, linearGain, wavenumberAt } from '../../src/solver/dispersion.ts';
import { toUnitWater } from '../../src/solver/water.ts';
import { between, expectWithin, largest } from '../support/numbers.js';

const [interval, margin] = [0.25, 128];
const windowOf = (anomalyAt, depth, upsampling = 1) => {
  const values = new Float64Array(512).map((_, i) => anomalyAt((i - margin) * interval));
  return { values, interval, margin, depth, upsampling };
};

describe('linear waves', () => {
  it('obey σ² = k tanh k, and decay as cosh, in still water', () => {
    fc.assert(
      fc.property(between(0.01, 4), between(0, 0.9), (frequency, sensorHeight) => {
        const water = { sensorHeight, vorticity: 0, current: 0 };
        const k = wavenumberAt(frequency, water);
        expectWithin(k * Math.tanh(k), frequency ** 2, 1e-9);
        expectWithin(linearGain(k, water), Math.cosh(k) / Math.cosh(k * sensorHeight), 1e-9);
      }),
    );
  });

  it('take the longer of two waves against a current, and none when it blocks them', () => {
    const water = { sensorHeight: 0, vorticity: 0, current: -0.3 };
    const k = wavenumberAt(0.5, water);
    expectWithin(k * linearCelerity(k, water), 0.5, 1e-9);
    expect(k).toBeLessThan(1.5);
    expect(wavenumberAt(1, water)).toBeUndefined();
  });
});

describe('the linear method', () => {
  it('gives a small exact wave below the cap, on shear and current too', () => {
    const facts = fc.record({
      sensorHeight: between(0, 3),
      vorticity: between(-0.3, 0.3),
      current: between(-0.5, 0.5),
    });
    fc.assert(
      fc.property(facts, between(9, 16), (site, period) => {
        const water = siteFrom(site);
        // The gain fades toward the frequency that the current blocks.
        fc.pre(wavenumberAt((4 * Math.PI * Math.sqrt(8 / 9.81)) / period, toUnitWater(water, 8)) !== undefined);
        const { headAt, etaAt } = steadySea({ depth: 8, height: 0.02, period }, water);
        const eta = linearSurface(
          windowOf((time) => headAt(time) - 8 + water.sensorHeight, 8, 2),
          water,
        );
        expect(largest(eta.map((value, i) => value - etaAt((i * interval) / 2)))).toBeLessThan(1e-4);
      }),
    );
  });

  it('amplifies no frequency more than tenfold', () => {
    fc.assert(
      fc.property(between(0.05, 2), (hertz) => {
        const window = windowOf((time) => 0.001 * Math.cos(2 * Math.PI * hertz * time), 8);
        expect(largest(linearSurface(window, siteFrom()))).toBeLessThan(0.0101);
      }),
    );
  });
});

it('the hydrostatic method gives back the head', () => {
  const window = windowOf((time) => 0.3 + Math.sin(time) + 0.1 * Math.cos(11 * time), 8);
  const eta = hydrostaticSurface(window, siteFrom());
  expect(largest(eta.map((value, i) => value - window.values[margin + i]))).toBeLessThan(1e-12);
});
