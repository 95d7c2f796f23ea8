import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rulesSchema } from '../../src/model/rule.ts';
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { mean } from '../../src/solver/numerics/arrays.ts';
import { alertScores } from '../support/alert-scores.js';
import { publicRecord, readCsv, simulated } from '../support/files.js';
import { between, expectWithin, largest, range } from '../support/numbers.js';
import {
  errorAgainst,
  inner,
  methodsIn,
  runPipeline,
  START,
  sample,
  scoresOf,
  simulatedCase,
  trueSurface,
} from '../support/pipeline.js';

const WEIGHT = 1025 * 9.81;
const flaggedShare = (surface) => mean(surface.map(({ quality }) => Number(quality !== 1)));
const highestWave = ({ waves }) => waves.reduce((best, wave) => (wave.height > best.height ? wave : best));
const confirmed = ({ alerts }) => alerts.filter(({ state }) => state === 'confirmed');
const largeWaves = (waveHeight) => rulesSchema.parse([{ name: 'large', waveHeight }]);

describe.each(readdirSync(simulated('surf')))('simulated surf at the gauge %s', (name) => {
  const { readings, facts, truth } = simulatedCase(`surf/${name}`);
  const exact = trueSurface(`surf/${name}`);
  const run = runPipeline(readings, facts);

  it('is recovered within its limits, and flagged only at its ends', () => {
    const scores = scoresOf(run.surface, exact);
    expect(scores.surface).toBeLessThan(truth.limits.surface);
    expect(scores.crests).toBeLessThan(truth.limits.crests);
    expect(run.notices).toEqual({});
    expect(methodsIn(run.surface).sort()).toEqual(['irregular 1', 'local 1']);
    expect(highestWave(run)).toMatchObject({ method: 'local', quality: 1, breaking: true });
  });

  it('has the waves with steep fronts marked as breaking, and no gentle one', () => {
    const frontSlope = ({ time, crest }) => {
      const top = Math.round((8 * (time - START)) / 1000);
      const rises = range(16).map((back) => 8 * (exact.value[top - back] - exact.value[top - back - 1]));
      return Math.max(...rises) / Math.sqrt(9.81 * (truth.depth + crest));
    };
    const marks = (keep) => new Set(run.waves.filter((wave) => keep(frontSlope(wave))).map(({ breaking }) => breaking));
    // The highest steady wave has a slope of 0.58 at its crest.
    expect([marks((slope) => slope > 0.58), marks((slope) => slope < 0.2)]).toEqual([
      new Set([true]),
      new Set([false]),
    ]);
    const { breakingShare, quality } = run.seaStates.at(-1);
    expect(breakingShare).toBeCloseTo(mean(run.waves.map(({ breaking }) => Number(breaking))), 5);
    expect(quality).toBe(1);
  });

  it('has B_s for nine segments in ten, and lacks it only under breaking waves', () => {
    const unsolved = run.segments.filter(({ converged }) => !converged);
    expect(unsolved.length).toBeLessThan(run.segments.length / 10);
    for (const { reason, peakTime } of unsolved) {
      const wave = run.waves.find(({ start, end }) => start <= peakTime && peakTime < end);
      expect([reason, wave.breaking]).toEqual(['too-steep', true]);
    }
  });

  it('has each crest 10 % over a threshold alerted in 3 s and confirmed, and none 10 % under it', () => {
    const fromZero = { ...readings, time: readings.time.map((time) => time - START) };
    const alertsAt = (crest) => runPipeline(fromZero, facts, 'auto', rulesSchema.parse([{ name: 'a', crest }])).alerts;
    const { high, inTime, highConfirmed, lowConfirmed } = alertScores(exact, alertsAt);
    expect([high > 3, inTime, highConfirmed, lowConfirmed]).toEqual([true, high, high, 0]);
  });
});

describe('the locally steady method', () => {
  it('gives an exact wave of up to 0.6 depths to 4 %, on a current, above the bed and in it', () => {
    const mountings = fc.oneof(fc.record({ sensorHeight: between(0, 1.2) }), fc.record({ burial: between(0, 0.6) }));
    const waves = fc.record({ height: between(0.9, 1.8), period: between(8, 13) });
    fc.assert(
      fc.property(mountings, between(-1, 1), waves, (mounting, current, wave) => {
        const facts = { ...mounting, current };
        const sea = steadySea({ depth: 3, ...wave }, siteFrom(facts));
        const run = runPipeline(sample(sea.headAt, { seconds: 200, noise: 0.001 }), facts, 'local');
        expect(methodsIn(run.surface)).toEqual(['local 1']);
        expect(errorAgainst(sea, run.surface)).toBeLessThan(0.04);
        expectWithin(mean(run.waves.slice(4, -4).map(({ height }) => height)), wave.height, 0.04);
      }),
      { numRuns: 20 },
    );
  });

  it('needs the current to be given', () => {
    const sea = steadySea({ depth: 3, height: 1.7, period: 10 }, siteFrom({ current: -1.5 }));
    const feed = sample(sea.headAt, { seconds: 200, noise: 0.001 });
    const [known, unknown] = [-1.5, 0].map((current) => runPipeline(feed, { current }, 'local').surface);
    expect(errorAgainst(sea, known)).toBeLessThan(errorAgainst(sea, unknown) / 2);
  });

  it('lets less noise through from a noisy sensor, and keeps the crests', () => {
    const { readings, facts } = simulatedCase('surf/swell-d');
    const random = new Random(1);
    const noisy = { ...readings, pressure: readings.pressure.map((value) => value + 0.02 * WEIGHT * random.normal()) };
    const scores = scoresOf(runPipeline(noisy, facts).surface, trueSurface('surf/swell-d'));
    // With the cap of a quiet sensor the surface errs by 12 %.
    expect(scores.surface).toBeLessThan(9);
    expect(scores.crests).toBeLessThan(6);
  });

  it('passes a long wave unchanged, though it is higher than any steady one', () => {
    const headAt = (seconds) => 1 + 2.5 * Math.exp(-(((seconds - 150) / 6) ** 2));
    const { surface } = runPipeline(sample(headAt, { noise: 0.001 }), {}, 'local');
    expectWithin(largest(surface.map(({ eta, depth }) => eta + depth)), 3.5, 0.03);
  });

  it('leaves short steep waves to a flagged fallback that is no weaker than linear theory', () => {
    const sea = steadySea({ depth: 10, height: 3.6, period: 4 }, siteFrom());
    const feed = sample(sea.headAt, { seconds: 200, noise: 0.002 });
    const [local, linear] = ['local', 'linear'].map((method) => runPipeline(feed, {}, method).surface);
    const top = (surface) => largest(inner(surface).map(({ eta }) => eta));
    expect(methodsIn(local)).toEqual(['linear 3']);
    expect(top(local)).toBeGreaterThanOrEqual(0.999 * top(linear));
  });
});

/** A bore each ten seconds from the eighth, which rises over `front` seconds and then falls evenly. */
function bores(depth, height, front) {
  return (seconds) => {
    const phase = (seconds + 2) % 10;
    const share = phase < front ? (1 - Math.cos((Math.PI * phase) / front)) / 2 : (10 - phase) / (10 - front);
    return depth + height * share;
  };
}

describe('bores', () => {
  it('are no spikes or steps at any rate, keep their height, break, and raise alerts', () => {
    const cases = fc.record({
      rate: fc.constantFrom(2, 4, 8, 16),
      depth: between(0.4, 2),
      strength: between(0.5, 0.9),
      frontInTimeScales: between(0.5, 2),
    });
    fc.assert(
      fc.property(cases, ({ rate, depth, strength, frontInTimeScales }) => {
        const timeScale = Math.sqrt(depth / 9.81);
        // A slower sensor cannot show how steep a front is.
        fc.pre(1 / rate < timeScale);
        const height = strength * depth;
        const headAt = bores(depth, height, frontInTimeScales * timeScale);
        const run = runPipeline(
          sample(headAt, { rate, seconds: 200, noise: 0.001 }),
          {},
          'auto',
          largeWaves(height / 2),
        );
        const waves = run.waves.filter(({ time }) => time > START + 15_000 && time < START + 185_000);
        expect([run.notices, waves.length]).toEqual([{}, 17]);
        expect(waves.every(({ breaking, quality }) => breaking && quality === 1)).toBe(true);
        for (const wave of waves) expectWithin(wave.height, height, 0.2);
        expect(confirmed(run).filter(({ breaking }) => breaking).length).toBeGreaterThanOrEqual(17);
      }),
      { numRuns: 20 },
    );
  });

  it('are kept when one comes alone, into a calm', () => {
    const headAt = (seconds) => 2 + (seconds > 200 ? 1.2 * Math.exp((200 - seconds) / 15) : 0);
    const swell = (seconds) => headAt(seconds) + 0.05 * Math.cos(seconds);
    const run = runPipeline(sample(swell, { seconds: 400, noise: 0.001 }), {}, 'auto', largeWaves(1));
    expect([run.notices, confirmed(run)]).toMatchObject([{}, [{ breaking: true, quality: 1 }]]);
    expectWithin(highestWave(run).height, 1.25, 0.1);
  });

  it('do not hide a spike, even on their fronts', () => {
    const clean = sample(bores(1.2, 0.7, 0.8), { rate: 8, seconds: 120, noise: 0.001 });
    fc.assert(
      fc.property(fc.integer({ min: 480, max: 560 }), fc.constantFrom(-0.5, 0.5, 4), (at, size) => {
        const run = runPipeline({ ...clean, pressure: clean.pressure.with(at, clean.pressure[at] + size) });
        expect(Object.keys(run.notices)).toEqual(['spike']);
        expect(highestWave(run).height).toBeLessThan(0.9);
      }),
      { numRuns: 40 },
    );
  });

  it.each([
    ['a sensor that is lifted', -0.6],
    ['a jump beyond any bore', 9],
  ])('are not the name for %s', (_, step) => {
    const feed = sample((seconds) => 2 + 0.1 * Math.cos(seconds) + (seconds > 150 ? step : 0), { noise: 0.001 });
    expect(runPipeline(feed).notices).toEqual({ step: 1 });
  });
});

describe('the checks', () => {
  it.each([
    ['loses', (i, at) => (i < at ? i : i + 1)],
    ['repeats', (i, at) => (i < at ? i : i - 1)],
  ])('find no fault where a logger %s a sample and keeps its stamps even', (_, source) => {
    const headAt = (seconds) => 8 + 1.2 * Math.cos(0.6 * seconds);
    const feed = sample(headAt, { seconds: 120, noise: 0.001 });
    for (const at of range(42).map((i) => 240 + i)) {
      const slipped = { ...feed, pressure: feed.pressure.map((own, i) => feed.pressure[source(i, at)] ?? own) };
      const { notices } = runPipeline({ ...slipped, time: feed.time.slice(0, -1) }, {}, 'hydrostatic');
      expect(notices, `at ${at}`).toEqual({});
    }
  });

  it('take the swings of level in the surf zone for long waves', () => {
    const surfBeat = (seconds) => 0.25 * Math.sin(seconds / 20);
    const headAt = (seconds) => bores(0.45, 0.25, 0.4)(seconds) + surfBeat(seconds);
    const { notices, surface } = runPipeline(sample(headAt, { rate: 8, seconds: 600, noise: 0.001 }));
    expect([notices, flaggedShare(inner(surface))]).toEqual([{}, 0]);
  });

  it('keep the highest wave when its trough bares the sensor, and flag it', () => {
    const group = (seconds) => 0.3 + 0.9 * Math.exp(-(((seconds - 200) / 8) ** 2));
    const headAt = (seconds) => Math.max(0, 0.8 + group(seconds) * Math.cos(0.6 * (seconds - 200)));
    const run = runPipeline(
      sample(headAt, { seconds: 400, noise: 0.001 }),
      { sensorHeight: 4 },
      'auto',
      largeWaves(1.8),
    );
    expect(Object.keys(run.notices)).toEqual(['exposed']);
    expect(Math.abs(highestWave(run).time - START - 200_000)).toBeLessThan(300);
    expect(run.alerts).toMatchObject([{ state: 'early' }, { state: 'confirmed', quality: 3 }]);
  });

  it('do not take a second of zeros for a trough', () => {
    const headAt = (seconds) => (seconds >= 100 && seconds < 101.5 ? 0 : 8 + 0.5 * Math.cos(0.6 * seconds));
    for (const noise of [0, 0.001]) {
      const run = runPipeline(sample(headAt, { noise }), {}, 'auto', largeWaves(2));
      expect([run.notices.exposed, run.alerts]).toEqual([undefined, []]);
    }
  });
});

it('a wave beyond the highest steady one breaks, is not suspect for that, and is alerted', () => {
  const sea = steadySea({ depth: 3, height: 1.9, period: 10 }, siteFrom());
  const feed = sample((seconds) => 3 + 1.6 * (sea.headAt(seconds) - 3), { noise: 0.001 });
  const run = runPipeline(feed, {}, 'auto', largeWaves(2));
  const waves = run.waves.slice(1, -1);
  expect(waves.length).toBeGreaterThan(20);
  expect(waves.every(({ height, breaking, quality }) => height > 2 && breaking && quality === 1)).toBe(true);
  expect(confirmed(run).length).toBeGreaterThanOrEqual(waves.length);
});

// These have no measured surface. The bands only say what is plausible: the head alone gives 1.26 m at Egmond.
it.for([
  ['egmond/pressure.csv', 1.45, [2.05, 2.5]],
  ['one-mile-beach/uq1.csv', 0, [0.65, 1]],
  ['one-mile-beach/tb9.csv', 0, [0.26, 0.34]],
])('real surf in %s is kept, with plausible crests', ([file, sensorHeight, [least, most]], context) => {
  const path = publicRecord(`surf/${file}`);
  if (!path) context.skip('CRESTLINE_PUBLIC_DATA does not have it');
  const rows = readCsv(path);
  const time = Float64Array.from(rows, (row) => START + 1000 * row.time_s);
  const pressure = Float64Array.from(rows, (row) => row.pressure_Pa);
  const run = runPipeline({ time, pressure, reference: 'gauge' }, { sensorHeight });

  const crests = run.waves.map(({ crest }) => crest).sort((a, b) => b - a);
  expect(flaggedShare(run.surface)).toBeLessThan(0.01);
  expect(mean(crests.slice(0, 30))).toBeGreaterThan(least);
  expect(mean(crests.slice(0, 30))).toBeLessThan(most);
  expect(highestWave(run)).toMatchObject({ quality: 1, breaking: true });
});
