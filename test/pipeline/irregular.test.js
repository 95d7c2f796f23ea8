import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea, steadySea } from '../../src/simulation/seas.ts';
import { simulated } from '../support/files.js';
import { between, expectWithin, rms } from '../support/numbers.js';
import {
  errorAgainst,
  methodsIn,
  runPipeline,
  START,
  sample,
  scoresOf,
  simulatedCase,
  slice,
  trueSurface,
} from '../support/pipeline.js';

const seaOf = (depth, significantHeight, peakPeriod, facts) =>
  irregularSea({ depth, significantHeight, peakPeriod }, siteFrom(facts), new Random(9));

describe('the free and bound method', () => {
  it.each(readdirSync(simulated('seas')))('recovers the sea %s within its limits', (name) => {
    const { readings, truth } = simulatedCase(`seas/${name}`);
    const { surface } = runPipeline(readings);
    const scores = scoresOf(surface, trueSurface(`seas/${name}`));
    expect(scores.surface).toBeLessThan(truth.limits.surface);
    expect(scores.crests).toBeLessThan(truth.limits.crests);
  });

  it('gives a steep exact wave to 3 %, on a current and above the bed too', () => {
    const sites = fc.record({ current: between(-1, 1), sensorHeight: between(0, 2) });
    fc.assert(
      fc.property(sites, between(8, 12), (facts, period) => {
        const sea = steadySea({ depth: 6, height: 1.8, period }, siteFrom(facts));
        const { surface } = runPipeline(sample(sea.headAt, { seconds: 200, noise: 0.001 }), facts, 'irregular');
        expect(methodsIn(surface)).toEqual(['irregular 1']);
        expect(errorAgainst(sea, surface)).toBeLessThan(0.03);
      }),
      { numRuns: 10 },
    );
  });

  it("gives linear theory's answer for small waves", () => {
    const sea = seaOf(4, 0.002, 12);
    expect(errorAgainst(sea, runPipeline(sample(sea.headAt, { seconds: 600 }), {}, 'irregular').surface)).toBeLessThan(
      0.01,
    );
  });

  it.each([1 / 64, 1 / 4, 4])('scales its result with a record that is %d times as deep', (scale) => {
    const readings = { ...slice(simulatedCase('seas/steep-swell').readings, 0, 1200), unit: 'Pa' };
    const shifted = (factor) => readings.time.map((time) => (time - START) * Math.sqrt(factor));
    const [original, scaled] = [1, scale].map((factor) =>
      runPipeline(
        { ...readings, time: shifted(factor), pressure: readings.pressure.map((value) => value * factor) },
        {},
        'irregular',
      ),
    );
    expect(scaled.surface).toHaveLength(original.surface.length);
    const gaps = scaled.surface.map(
      ({ eta, depth }, i) => (eta + depth) / scale - original.surface[i].eta - original.surface[i].depth,
    );
    // Only the tide's span is absolute, and leaves a trace well under the method's own error of 2 %.
    expect(rms(gaps) / rms(original.surface.map(({ eta }) => eta))).toBeLessThan(0.005);
  });

  it('falls back to linear theory where it diverges, and flags that', () => {
    const { headAt } = steadySea({ depth: 6, height: 3.6, period: 8 }, siteFrom());
    expect(methodsIn(runPipeline(sample(headAt, { seconds: 120, noise: 0.002 }), {}, 'irregular').surface)).toEqual([
      'linear 3',
    ]);
  });

  it('gives way to linear theory on the shear, for a sensor with vorticity', () => {
    const facts = { vorticity: 0.15 };
    const sea = seaOf(5, 0.1, 12, facts);
    const { surface } = runPipeline(sample(sea.headAt), facts, 'irregular');
    expect(methodsIn(surface)).toEqual(['linear 1']);
    expect(errorAgainst(sea, surface)).toBeLessThan(0.01);
  });
});

describe('deep water', () => {
  it.each([0.5, 1, 2])('keeps four fifths of the Hm0 of short waves %d m high, and beats linear theory', (height) => {
    const sea = seaOf(18, height, 5);
    const feed = sample(sea.headAt, { seconds: 1200, noise: 0.002 });
    const { surface, seaStates } = runPipeline(feed);
    const trueHm0 = 4 * rms(surface.map(({ seconds }) => sea.etaAt(seconds)));

    const { hm0, hm0Tail } = seaStates.at(-1);
    expect(hm0 / trueHm0).toBeGreaterThan(0.8);
    expectWithin(hm0 + hm0Tail, trueHm0, 0.1);
    expect(errorAgainst(sea, surface)).toBeLessThan(errorAgainst(sea, runPipeline(feed, {}, 'linear').surface));
  });
});

describe.each([
  [5, 4, 1800],
  [18, 4, 1800],
  [50, 2, 1800],
  [5, 1, 1800],
  [0.05, 500, 60],
])('still water %d m deep, at %d Hz', (depth, rate, seconds) => {
  it('gives no waves, and a surface no noisier than twice the noise', () => {
    const noise = Math.min(0.002, depth / 200);
    const { surface, waves, segments, seaStates } = runPipeline(sample(() => depth, { rate, seconds, noise }));
    expect([waves, segments]).toEqual([[], []]);
    expect(seaStates.at(-1)).toMatchObject({ waveCount: 0, hmax: null, tp: null });
    expect(rms(surface.map(({ eta }) => eta))).toBeLessThan(2 * noise);
  });
});
