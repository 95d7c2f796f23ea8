import fc from 'fast-check';
import { expect, it } from 'vitest';
import { recoverSea } from '../../src/index.ts';
import { siteFrom, siteHistory } from '../../src/model/site.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { Random } from '../../src/simulation/random.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { mean, median } from '../../src/solver/numerics/arrays.ts';
import { between, expectWithin, range } from '../support/numbers.js';
import { errorAgainst, runPipeline, START, sample } from '../support/pipeline.js';

const DEPTH = 3;

/** Small waves by the textbook, so that the product's own transfer function has no part in the truth. */
function linearSea(burial) {
  const random = new Random(2);
  const waves = range(30).map((i) => {
    const k = 0.08 + 0.004 * i;
    const reach = Math.exp(-k * burial) / Math.cosh(k * DEPTH);
    return { frequency: Math.sqrt(9.81 * k * Math.tanh(k * DEPTH)), reach, phase: 7 * random.uniform() };
  });
  const elevation = ({ frequency, phase }, seconds) => 0.002 * Math.cos(frequency * seconds + phase);
  return {
    etaAt: (seconds) => waves.reduce((sum, wave) => sum + elevation(wave, seconds), 0),
    headAt: (seconds) => waves.reduce((sum, wave) => sum + wave.reach * elevation(wave, seconds), DEPTH + burial),
  };
}

it.each(['auto', 'irregular', 'local', 'linear', 'bonneton-lannes', 'weakly-dispersive'])(
  'the method %s undoes a metre of sand, which would cost it a tenth of the waves',
  (method) => {
    const sea = linearSea(1);
    const feed = sample(sea.headAt, { seconds: 400 });
    const { surface } = runPipeline(feed, { burial: 1 }, method);
    expect(errorAgainst(sea, surface)).toBeLessThan(0.02);
    expect(mean(surface.map(({ depth }) => depth))).toBeCloseTo(DEPTH, 2);
    expect(errorAgainst(sea, runPipeline(feed, {}, method).surface)).toBeGreaterThan(0.09);
  },
);

it('the steady solver and the free and bound method let each harmonic decay with its own wavenumber', () => {
  fc.assert(
    fc.property(between(0.2, 1.5), between(6, 10), (burial, period) => {
      const sea = steadySea({ depth: DEPTH, height: 0.9, period }, siteFrom());
      const { headHarmonics, wavelength } = sea.wave;
      const buried = headHarmonics.map((size, n) => size * Math.exp((-2 * Math.PI * n * burial) / wavelength));
      const headAt = (seconds) =>
        buried.reduce((sum, size, n) => sum + size * Math.cos((2 * Math.PI * n * seconds) / period), DEPTH + burial);
      const feed = sample(headAt, { seconds: 200, noise: 0.0005 });

      const { segments } = runPipeline(feed, { burial });
      expect(segments.every(({ steady }) => steady)).toBe(true);
      for (const figure of ['height', 'depth', 'bernoulliSurface']) {
        expectWithin(median(segments.map((segment) => segment[figure])), sea.wave[figure], 0.003);
      }
      expect(errorAgainst(sea, runPipeline(feed, { burial }, 'irregular').surface)).toBeLessThan(0.04);
    }),
    { numRuns: 8 },
  );
});

it('sand that builds up over a sensor changes the depth, and not the level', () => {
  const feed = sample((seconds) => 4 + 0.1 * Math.cos(seconds), { seconds: 600, noise: 0.001 });
  const facts = { sensorHeight: 0.2, elevation: -3, changes: [{ from: START + 300_000, burial: 0.5 }] };
  const { seaStates, notices } = runPipeline(feed, facts);
  expect([notices, seaStates]).toMatchObject([
    {},
    [4.2, 3.5].map((depth) => ({ depth: expect.closeTo(depth, 2), level: expect.closeTo(1, 2) })),
  ]);
});

it('pore water under a dry bed gives no waves', () => {
  const { statuses, waves } = runPipeline(
    sample((seconds) => 0.9 + 0.05 * Math.cos(seconds), { noise: 0.001 }),
    { burial: 1 },
  );
  expect([statuses, waves]).toMatchObject([[{ state: 'out-of-water' }], []]);
});

it('a later word on the height or the burial replaces an earlier word on either', () => {
  expect(siteFrom({ sensorHeight: 0.3 }, { burial: 1 }).sensorHeight).toBe(-1);
  expect(siteFrom({ burial: 1 }, { sensorHeight: 0.3 }).sensorHeight).toBe(0.3);
  expect(siteFrom({ burial: 1 }, { burial: undefined, sensorHeight: undefined }).sensorHeight).toBe(-1);
  expect(siteFrom({ sensorHeight: 0, burial: 1 }).sensorHeight).toBe(-1);
  const siteAt = siteHistory(siteFrom({ burial: 1, changes: [{ from: 5, sensorHeight: 0 }] }));
  expect([4, 5].map((time) => siteAt(time).sensorHeight)).toEqual([-1, 0]);
});

it('a height and a burial together are refused, wherever they are given', () => {
  const both = { sensorHeight: 0.1, burial: 0.2 };
  const changed = { changes: [{ from: '2026-01-05', ...both }] };
  for (const settings of [{ defaults: both }, { sensors: { a: both } }, { sensors: { a: changed } }]) {
    expect(settingsSchema.safeParse(settings).error.issues[0].message).toMatch(/not both/);
  }
  expect(() => recoverSea({ sensor: 'a', site: { ...both, reference: 'gauge' } })).toThrow(/burial: .*not both/);
});
