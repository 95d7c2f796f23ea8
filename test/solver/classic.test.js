import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import {
  bonnetonLannesSurface,
  hydrostaticSurface,
  linearSurface,
  weaklyDispersiveSurface,
} from '../../src/solver/classic/methods.ts';
import { linearCelerity, linearGain, wavenumberAt } from '../../src/solver/dispersion.ts';
import { HeadWindow } from '../../src/solver/head-window.ts';
import { toUnitWater } from '../../src/solver/water.ts';
import { between, expectWithin, largest } from '../support/numbers.js';

const [interval, margin] = [0.25, 128];
function surfaceBy(method, anomalyAt, water, upsampling = 1) {
  const anomaly = new Float64Array(512).map((_, i) => anomalyAt((i - margin) * interval));
  const window = new HeadWindow({ anomaly, interval, margin, depth: 8 }, water);
  return window.coreOf(method(window).eta, upsampling);
}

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
        const eta = surfaceBy(linearSurface, (time) => headAt(time) - 8 + water.sensorHeight, water, 2);
        expect(largest(eta.map((value, i) => value - etaAt((i * interval) / 2)))).toBeLessThan(1e-4);
      }),
    );
  });

  it('amplifies no frequency more than tenfold', () => {
    fc.assert(
      fc.property(between(0.05, 2), (hertz) => {
        const eta = surfaceBy(linearSurface, (time) => 0.001 * Math.cos(2 * Math.PI * hertz * time), siteFrom());
        expect(largest(eta)).toBeLessThan(0.0101);
      }),
    );
  });
});

it('the hydrostatic method gives back the head', () => {
  const anomalyAt = (time) => 0.3 + Math.sin(time) + 0.1 * Math.cos(11 * time);
  const eta = surfaceBy(hydrostaticSurface, anomalyAt, siteFrom());
  expect(largest(eta.map((value, i) => value - anomalyAt(i * interval)))).toBeLessThan(1e-12);
});

it("Bonneton and Lannes's formula adds σ²a²/g at twice the frequency", () => {
  const headAt = (time) => 0.5 * Math.cos(0.5 * time);
  const linear = surfaceBy(linearSurface, headAt, siteFrom());
  const harmonic = (0.25 * largest(linear) ** 2) / 9.81;
  const added = surfaceBy(bonnetonLannesSurface, headAt, siteFrom()).map((eta, i) => eta - linear[i]);
  expect(largest(added.map((eta, i) => eta - harmonic * Math.cos(i * interval)))).toBeLessThan(0.1 * harmonic);
});

it('the weakly dispersive formula more than halves the error of linear theory on a long wave', () => {
  const water = siteFrom({ sensorHeight: 1 });
  const { headAt, etaAt } = steadySea({ depth: 8, height: 1.5, period: 16 }, water);
  const errorOf = (used) =>
    largest(surfaceBy(used, (time) => headAt(time) - 7, water).map((eta, i) => eta - etaAt(i * interval)));
  expect(errorOf(weaklyDispersiveSurface)).toBeLessThan(errorOf(linearSurface) / 2);
});
