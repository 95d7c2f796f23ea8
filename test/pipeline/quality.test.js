import fc from 'fast-check';
import { of } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { checkQuality } from '../../src/pipeline/quality/check-quality.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea, steadySea } from '../../src/simulation/seas.ts';
import { mean } from '../../src/solver/numerics/arrays.ts';
import { expectWithin, largest, range } from '../support/numbers.js';
import { runPipeline, START, sample, simulatedCase, slice, through } from '../support/pipeline.js';

const swell = (seconds) => 10 + 0.4 * Math.cos(0.7 * seconds);
const constant = (value, extra) => ({ ...sample(() => value, { seconds: 20 }), ...extra });
const between = (surface, from, to) => surface.filter(({ seconds }) => seconds >= from && seconds <= to);
const storm = simulatedCase('seas/storm');
const WEIGHT = 1025 * 9.81;
const cleanStorm = runPipeline(storm.readings, storm.facts);
/** The storm, with each pressure changed by a function of it and its index. */
const stormWith = (change) =>
  runPipeline({ ...storm.readings, pressure: storm.readings.pressure.map(change) }, storm.facts);
const states = ({ statuses }) => statuses.map(({ state }) => state);
const wavesOver = ({ waves, segments }, from, to) =>
  [...waves, ...segments].filter(({ start, end }) => end > START + 1000 * from && start < START + 1000 * to);
const tallest = ({ waves }) => Math.max(...waves.map(({ height }) => height));

describe('pressure to head', () => {
  it.each([
    ['Pa', 50_000],
    ['hPa', 500],
    ['mbar', 500],
    ['kPa', 50],
    ['dbar', 5],
    ['bar', 0.5],
    ['psi', 7.251887],
    ['m', 5],
    ['cm', 500],
    ['mm', 5000],
    ['ft', 16.4042],
    ['cmH2O', 509.858],
    ['mmHg', 375.031],
  ])('reads %s', (unit, value) => {
    const { surface } = runPipeline(constant(value, { unit }), { density: 1000, gravity: 10, sensorHeight: 0.5 });
    expect(surface[0].depth).toBeCloseTo(5.5, 4);
  });

  it("takes the air off absolute pressure, and lets a message's unit and reference overrule the settings", () => {
    const facts = { density: 1000, gravity: 10, barometer: 100_000, unit: 'bar', reference: 'absolute' };
    const depthOf = (readings) => runPipeline(readings, facts).surface[0].depth;
    expect(depthOf(constant(1.5, { unit: undefined, reference: undefined }))).toBeCloseTo(5, 6);
    expect(depthOf(constant(150, { unit: 'kPa', reference: 'gauge' }))).toBeCloseTo(15, 6);
  });

  it.each([
    ['unknown-reference', 85_000, { unit: 'Pa', reference: undefined }],
    ['out-of-water', 100_000, { unit: 'Pa', reference: 'absolute' }],
    ['impossible-depth', 100_000, { unit: 'dbar' }],
    ['missing', Number.NaN, {}],
    ['missing', 9999, {}],
  ])('makes no surface of readings that are %s', (notice, value, extra) => {
    const run = runPipeline(constant(value, extra));
    expect([run.notices, states(run), run.waves]).toEqual([{ [notice]: 80 }, [notice], []]);
    expect(run.surface.every(({ eta, depth, quality }) => eta === null && depth === null && quality >= 4)).toBe(true);
  });

  it('believes 9999 Pa in a metre of water', () => {
    const readings = { ...sample((seconds) => Math.round(9900 + 300 * Math.cos(seconds))), unit: 'Pa' };
    readings.pressure[readings.pressure.findIndex((value) => Math.abs(value - 9999) < 5)] = 9999;
    expect([readings.pressure.includes(9999), runPipeline(readings).notices]).toEqual([true, {}]);
  });

  it('takes a pressure under 85 kPa for gauge', () => {
    const { surface } = runPipeline(constant(84_000, { unit: 'Pa', reference: undefined }));
    expect(surface[0].depth).toBeCloseTo(84_000 / 1025 / 9.81, 5);
  });
});

describe('order', () => {
  const feed = sample(swell, { seconds: 100 });
  const stray = (time) => ({ ...feed, time: Float64Array.of(time), pressure: Float64Array.of(12) });
  const withStray = (time) => runPipeline([slice(feed, 0, 200), stray(time), slice(feed, 200)]);

  it.each([
    ['repeated', feed.time[199]],
    ['late', feed.time[100] + 1],
  ])('counts a %s reading, and keeps the first', (notice, time) => {
    expect(withStray(time)).toMatchObject({ records: runPipeline(feed).records, notices: { [notice]: 1 } });
  });

  it('sets aside one time far ahead, which makes no other late', () => {
    const { surface, notices } = withStray(START + 3_600_000);
    expect(notices).toEqual({ stray: 1 });
    expect(surface).toHaveLength(400);
  });
});

describe('gaps', () => {
  const feed = sample(swell);
  const clean = runPipeline(feed, {}, 'linear').surface;

  it('bridges a short one closely, and flags the surface and the segment over it', () => {
    const { surface, segments, notices } = runPipeline([slice(feed, 0, 600), slice(feed, 603)], {}, 'linear');
    expect(notices).toEqual({ bridged: 3 });
    expect(largest(surface.map(({ eta }, i) => eta - clean[i].eta))).toBeLessThan(0.002);
    expect(between(surface, 149, 152).every(({ quality }) => quality === 3)).toBe(true);
    expect(between(surface, 20, 140).every(({ quality }) => quality === 1)).toBe(true);
    expect(segments.filter(({ quality }) => quality === 3)).toHaveLength(1);
  });

  it('never bridges a long one, and flags the ends on both sides', () => {
    const { surface, segments } = runPipeline([slice(feed, 0, 600), slice(feed, 640)]);
    expect(between(surface, 150, 159.9)).toEqual([]);
    expect(between(surface, 148, 162).every(({ quality }) => quality === 3)).toBe(true);
    expect(segments.some(({ start, end }) => start < START + 155_000 && end > START + 155_000)).toBe(false);
  });

  it.each([2, 5, 8])('follows a change of rate from 4 Hz to %d Hz', (rate) => {
    const second = sample((seconds) => swell(seconds + 300), { rate, start: START + 300_000 });
    const { segments, notices } = runPipeline([feed, second]);
    expect(notices).toEqual({});
    expect(segments.length).toBeGreaterThan(60);
    expect(largest(segments.map(({ height }) => height / segments[10].height - 1))).toBeLessThan(0.02);
  });

  it.each([1, 2, 3, 17, 100])('gives a sample for each reading of a record of %d', (count) => {
    const { surface } = runPipeline(slice(feed, 0, count));
    expect(surface.map(({ time }) => time)).toEqual([...feed.time.slice(0, count)]);
    expect(surface.every(({ depth }) => Math.abs(depth - 10) < 0.41)).toBe(true);
  });

  it.each([Number.NaN, 9999, -9999])('bridges %d', (value) => {
    const { surface, notices } = runPipeline({ ...feed, pressure: feed.pressure.with(600, value) }, {}, 'linear');
    expect([notices, surface[600].quality]).toEqual([{ bridged: 1 }, 3]);
    expect(surface[600].eta).toBeCloseTo(clean[600].eta, 3);
  });

  it('carries the level over a short gap', () => {
    const tidal = sample((seconds) => swell(seconds) + 2e-4 * seconds, { seconds: 1500 });
    const { surface } = runPipeline([slice(tidal, 0, 5000), slice(tidal, 5040)], {}, 'linear');
    expect(largest(between(surface, 1260, 1400).map(({ depth, seconds }) => depth - 10 - 2e-4 * seconds))).toBeLessThan(
      0.005,
    );
  });

  it('gives each burst its own sea state on the tide, and a level only for one too short for waves', () => {
    const tide = (hour) => Math.sin(hour / 2);
    const burst = (hour, seconds) =>
      sample((at) => swell(at) + tide(hour), { seconds, start: START + hour * 3_600_000 });
    const run = runPipeline([burst(0, 300), burst(1, 300), burst(2, 18), burst(3, 300)]);
    expect(run.seaStates.map(({ scope }) => scope)).toEqual(['burst', 'burst', 'burst']);
    for (const [i, hour] of [0, 1, 3].entries()) expect(run.seaStates[i].depth).toBeCloseTo(10 + tide(hour), 2);

    const short = between(run.surface, 7200, 7300);
    expect([short.length, wavesOver(run, 7200, 7300), states(run)]).toEqual([72, [], ['ok', 'too-short', 'ok']]);
    expect(
      short.every(({ eta, depth, quality }) => eta === null && quality === 2 && Math.abs(depth - 10 - tide(2)) < 0.01),
    ).toBe(true);
  });
});

describe('clocks', () => {
  const feedAt = (rate) => sample(swell, { rate, noise: 0.001 });
  const restamped = (feed, stamp) => ({ ...feed, time: feed.time.map(stamp) });
  const random = new Random(2);

  it.each([
    ['jitter of a tenth of the step', 4, (time) => time + 50 * (random.uniform() - 0.5), 10],
    ['jitter of most of the step', 4, (time) => time + 200 * (random.uniform() - 0.5), 40],
    ['stamps of 167 and 166 ms', 6, Math.round, 0.2],
    ['whole seconds', 4, (time) => 1000 * Math.floor(time / 1000), 0],
  ])('have the true rate found through %s', (_, rate, stamp, allowed) => {
    const feed = slice(feedAt(rate), 2, -1);
    const [found, clean] = [restamped(feed, stamp), feed].map((readings) => runPipeline(readings));
    expect(found.notices).toEqual({});
    expect(found.surface).toHaveLength(clean.surface.length);
    expect(
      largest(found.surface.slice(8, -8).map(({ time }, i) => time - clean.surface[i + 8].time)),
    ).toBeLessThanOrEqual(allowed);
    expectWithin(found.seaStates[0].hm0, clean.seaStates[0].hm0, 0.005);
  });

  it('have the true rate found under any rounding of their stamps', () => {
    const rates = fc.constantFrom(1.28, 1.5, 2, 2.56, 3, 4, 6, 8, 9, 12, 15, 16, 24, 25, 32, 64, 128);
    const roundings = fc.record({
      tick: fc.constantFrom(1, 10, 100, 1000),
      round: fc.constantFrom(Math.round, Math.floor),
    });
    fc.assert(
      fc.property(rates, roundings, fc.nat(999), (rate, { tick, round }, phase) => {
        const feed = sample(swell, { rate, seconds: Math.max(60, 1500 / rate), noise: 0.001, start: START + phase });
        const rounded = restamped(feed, (time) => tick * round(time / tick));
        const found = through(checkQuality(siteFrom(), vi.fn()), [rounded]).flat();
        // The first tick and the last may be part full, which cannot be told from a lost sample.
        const ends = Math.ceil(rate) + 8;
        const middle = found.slice(ends, -ends);
        expect(Math.abs(found.length - feed.time.length)).toBeLessThanOrEqual(2);
        expect(middle.filter(({ condition, limit, opens }) => condition !== 'ok' || limit || opens)).toEqual([]);
        expect(largest(middle.slice(1).map(({ time }, i) => ((time - middle[i].time) * rate) / 1000 - 1))).toBeLessThan(
          0.03,
        );
      }),
      { numRuns: 200 },
    );
  });

  it('that round to hundredths still show a lost sample', () => {
    const feed = restamped(feedAt(16), (time) => 10 * Math.round(time / 10));
    for (const at of [30, 2000]) {
      expect(runPipeline([slice(feed, 0, at), slice(feed, at + 1)], {}, 'hydrostatic').notices).toEqual({ bridged: 1 });
    }
  });

  it('at 10 Hz that lose each fifth sample are not taken for 8 Hz', () => {
    const feed = sample(swell, { rate: 10, seconds: 100, noise: 0.001 });
    const pieces = range(200).map((i) => slice(feed, 5 * i, 5 * i + 4));
    expect(runPipeline(pieces, {}, 'hydrostatic').notices).toEqual({ bridged: 199 });
  });

  it('that give two values for one time now and then are not taken to run faster', () => {
    const feed = feedAt(10);
    const conflict = (at) => ({ ...slice(feed, at, at + 1), pressure: Float64Array.of(11) });
    const pieces = [slice(feed, 0, 500), conflict(499), slice(feed, 500, 505), conflict(504), slice(feed, 505)];
    expect(runPipeline(pieces)).toMatchObject({ records: runPipeline(feed).records, notices: { repeated: 2 } });
  });

  it('of whole seconds may be corrected by a fraction of one', () => {
    const feed = restamped(feedAt(4), (time) => 1000 * Math.floor(time / 1000));
    const { notices, surface } = runPipeline(feed, { clockOffset: 0.3 });
    expect([notices, surface[601].time]).toEqual([{}, START + 150_550]);
  });

  it.each([2.5, 3.9, 4.02, 4.3])('of whole seconds may have a rate of %d Hz', (rate) => {
    const found = runPipeline(restamped(feedAt(rate), (time) => 1000 * Math.floor(time / 1000)));
    const inner = between(found.surface, 100, 280);
    expect(new Set(inner.map(({ quality }) => quality))).toEqual(new Set([1]));
    expectWithin(found.seaStates.at(-1).hm0, runPipeline(feedAt(rate)).seaStates[0].hm0, 0.01);
    expectWithin(found.seaStates.at(-1).tz, (2 * Math.PI) / 0.7, 0.005);
  });

  it('of whole seconds show a lost sample', () => {
    const feed = restamped(feedAt(4), (time) => 1000 * Math.floor(time / 1000));
    expect(runPipeline([slice(feed, 0, 603), slice(feed, 604)]).notices).toEqual({ bridged: 1 });
  });

  it('may drift', () => {
    const drifting = restamped(feedAt(4), (time) => START + (time - START) * (1 + 2e-9 * (time - START)));
    const { notices, surface } = runPipeline(drifting);
    expect(notices).toEqual({});
    expect(largest(surface.map(({ time }, i) => time - drifting.time[i]))).toBeLessThan(2);
  });

  it('show a gap through their jitter', () => {
    const feed = restamped(feedAt(4), (time) => time + 100 * (random.uniform() - 0.5));
    expect(runPipeline([slice(feed, 0, 600), slice(feed, 602)]).notices).toEqual({ bridged: 2 });
  });

  it('that tick once a second, with each reading sent twice, are not taken for 2 Hz', () => {
    const feed = feedAt(1);
    const twice = range(600).map((i) => slice(feed, i >> 1, (i >> 1) + 1));
    expect(runPipeline(twice)).toMatchObject({ records: runPipeline(feed).records, notices: { repeated: 300 } });
  });

  it('that are missing leave every record flagged', () => {
    const run = runPipeline({ ...feedAt(4), stampedOnArrival: true });
    expect(
      new Set([...run.surface, ...run.waves, ...run.segments, ...run.seaStates].map(({ quality }) => quality)),
    ).toEqual(new Set([3]));
    expect(states(run)).toEqual(['arrival-time']);
  });
});

describe('spikes', () => {
  it('are removed and flagged, wherever they fall and however large', () => {
    const sizes = fc.array(fc.constantFrom(-3, -0.3, 0.08, 0.5, 20), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(fc.integer({ min: 300, max: 700 }), sizes, (at, spike) => {
        const clean = slice(storm.readings, 0, 1000);
        const feed = { ...clean, pressure: clean.pressure.map((value, i) => value + WEIGHT * (spike[i - at] ?? 0)) };
        const [found, expected] = [feed, clean].map((readings) => runPipeline(readings, storm.facts));
        expect(Object.keys(found.notices)).toEqual(['spike']);
        expect(largest(found.surface.map(({ eta }, i) => eta - expected.surface[i].eta))).toBeLessThan(0.05);
        expect(found.waves.find(({ end }) => end >= feed.time[at]).quality).toBe(3);
      }),
      { numRuns: 25 },
    );
  });

  it.each([1, 2, 4, 16])('spare the steepest waves and a freak in a calm, at %d Hz', (rate) => {
    const site = siteFrom();
    const seas = [
      steadySea({ depth: 3, height: 2, period: 12 }, site),
      steadySea({ depth: 10, height: 4.5, period: 5 }, site),
      steadySea({ depth: 1, height: 0.7, solitary: true }, site),
      steadySea({ depth: 8, height: 5.5, solitary: true }, site),
    ];
    for (const sea of seas) {
      const feed = sample((seconds) => sea.headAt(seconds - 100), { rate, seconds: 200, noise: 0.001 });
      expect(runPipeline(feed, {}, 'hydrostatic').notices).toEqual({});
    }
  });

  it('are not found in a clean storm, nor in the flicker of a coarse sensor', () => {
    expect(cleanStorm.notices).toEqual({});
    const coarse = sample((seconds) => Math.round(3000 + Math.sin(seconds / 40)) / 100, { seconds: 600 });
    expect(runPipeline(coarse).notices).toEqual({});
  });

  it('are removed from slow readings, where a tsunami is kept', () => {
    const tsunami = (seconds) => 1.8 * Math.exp(-(((seconds - 12_000) / 200) ** 2));
    const feed = sample((seconds) => 4000 + 0.5 * Math.sin(seconds / 7000) + tsunami(seconds), {
      rate: 1 / 60,
      seconds: 14_400,
      noise: 0.002,
    });
    feed.pressure[150] -= 1;
    feed.pressure[151] -= 1.5;
    const { surface, notices } = runPipeline(feed);
    expect(notices).toEqual({ spike: 2, 'too-slow': 240 });
    expect(largest(surface.slice(70, 190).map(({ eta }) => eta))).toBeLessThan(0.02);
    expectWithin(surface[200].eta, 1.8, 0.02);
  });
});

describe('a faulty sensor', () => {
  const stuck = storm.readings.pressure[1999];

  it.each([
    ['is stuck', () => stuck],
    ['is stuck, with gaps', (i) => (i % 7 === 0 ? Number.NaN : stuck)],
    ['is stuck at the top of its range', () => 300_000],
    ['gives zeros', () => 0],
  ])('that %s gives no wave, and says so', (name, valueAt) => {
    const run = stormWith((value, i) => (i >= 2000 && i < 2100 ? valueAt(i) : value));
    expect(wavesOver(run, 500.5, 524.5)).toEqual([]);
    expect(between(run.surface, 500.5, 524.5).every(({ eta, quality }) => eta === null && quality >= 4)).toBe(true);
    expect(states(run)).toEqual(['ok', name === 'gives zeros' ? 'out-of-water' : 'flat', 'ok']);
    expect(tallest(run)).toBeLessThan(1.02 * tallest(cleanStorm));
    expect(wavesOver(run, 560, 600).length).toBeGreaterThan(4);
  });

  it('that clips its crests gives no good wave of them', () => {
    const top = Math.max(...storm.readings.pressure) - 0.3 * WEIGHT;
    const run = stormWith((value) => Math.min(value, top));
    const clipped = range(4800).filter((i) => [0, 1, 2, 3].every((later) => storm.readings.pressure[i + later] >= top));
    expect(clipped.length).toBeGreaterThan(3);
    for (const i of clipped)
      expect(wavesOver(run, (i + 1) / 4, (i + 3) / 4).filter(({ quality }) => quality === 1)).toEqual([]);
  });

  it('is known to clip at once, if the top of its range is given', () => {
    const { notices } = runPipeline(sample(swell), { maxPressure: 10.399 * WEIGHT });
    expect(notices['out-of-range']).toBe(sample(swell).pressure.filter((head) => head >= 10.399).length);
  });

  it.each([-0.15, 0.6])('that slides by %d m has its level start afresh, and no wave of the step', (step) => {
    const run = stormWith((value, i) => value + (i >= 2000 ? step * WEIGHT : 0));
    expect([run.notices, states(run), wavesOver(run, 499.8, 500)]).toEqual([{ step: 1 }, ['ok', 'step', 'ok'], []]);
    const [after, expected] = [run, cleanStorm].map(({ surface }) => between(surface, 560, 1100));
    expect(mean(after.map(({ depth }, i) => depth - expected[i].depth))).toBeCloseTo(step, 1);
  });

  it('that gives garbage for a while gives no good wave of it', () => {
    const random = new Random(5);
    const run = stormWith((value, i) => (i >= 2000 && i < 2040 ? value + 3 * WEIGHT * random.normal() : value));
    expect(wavesOver(run, 500, 510).filter(({ quality }) => quality === 1)).toEqual([]);
    expect(Math.max(...run.waves.filter(({ quality }) => quality === 1).map(({ height }) => height))).toBeLessThan(
      1.02 * tallest(cleanStorm),
    );
  });
});

describe('out of the water', () => {
  const absolute = (headAt, seconds) => ({
    ...sample((at) => 101_325 + 1400 + WEIGHT * headAt(at), { seconds, noise: 30, rate: 2 }),
    unit: 'Pa',
    reference: 'absolute',
  });
  const ramp = (seconds, from, length) => Math.min(1, Math.max(0, (seconds - from) / length));

  it('on deck, on the way down and at a pause on it, a sensor gives no waves', () => {
    const depthAt = (seconds) => 6 * ramp(seconds, 200, 60) + 4 * ramp(seconds, 800, 90);
    const run = runPipeline(absolute((seconds) => depthAt(seconds) * (1 + 0.03 * Math.cos(0.7 * seconds)), 2600));
    expect(states(run)).toEqual(['out-of-water', 'moving', 'ok']);
    expect(run.statuses[0].message).toMatch(/out of the water. It reads 1[34].\d mbar over the air/);
    expect(wavesOver(run, 0, 900)).toEqual([]);
    expect(wavesOver(run, 1150, 2600).length).toBeGreaterThan(300);
  });

  it('at low tide it gives none, and on the flood it gives them at once', () => {
    const tide = (seconds) => 0.5 * Math.abs(seconds / 1800 - 1) ** 1.2 * 2 - 0.2;
    const run = runPipeline(
      absolute((seconds) => Math.max(0, tide(seconds)) * (1 + 0.25 * Math.cos(1.2 * seconds)), 3600),
    );
    expect(run.notices.moving).toBeUndefined();
    expect([states(run)[0], states(run).includes('out-of-water'), states(run).at(-1)]).toEqual(['ok', true, 'ok']);
    expect(wavesOver(run, 1100, 2500)).toEqual([]);
    expect(wavesOver(run, 2800, 2900).length).toBeGreaterThan(15);
  });

  it.each(['seas/storm', 'seas/steep-swell', 'seas/swell-shallow'])('is not seen in %s, wherever it begins', (name) => {
    const { readings, facts } = simulatedCase(name);
    const falseStarts = [];
    for (let from = 0; from + 400 < readings.time.length; from += 7) {
      const notify = (notice) => notice === 'moving' && falseStarts.push(from);
      const [time, pressure] = [readings.time, readings.pressure].map((column) => column.slice(from, from + 400));
      of({ ...readings, time, pressure })
        .pipe(checkQuality(siteFrom(facts), notify))
        .subscribe();
    }
    expect([...new Set(falseStarts)]).toEqual([]);
  });

  it('is not how a flood of metres in a minute is taken', () => {
    const { notices } = runPipeline(
      sample((seconds) => swell(seconds) + 4 * ramp(seconds, 200, 60), { seconds: 400, noise: 0.001 }),
    );
    expect(notices).toEqual({});
  });
});

describe('what a sensor cannot see', () => {
  it.each([
    ['too-slow', 10, 0.1, /too slow for waves/],
    ['too-deep', 2000, 1, /too deep for waves/],
  ])('leaves a level and long waves if it is %s', (state, depth, rate, message) => {
    const tide = (seconds) => depth + Math.sin(seconds / 7116);
    const longWave = (seconds) => (seconds > 9000 ? 0.3 * Math.sin((seconds - 9000) / 100) : 0);
    const run = runPipeline(
      sample((seconds) => tide(seconds) + longWave(seconds), { rate, seconds: 9600, noise: 0.001 }),
    );
    expect([run.waves, run.segments, run.seaStates]).toEqual([[], [], []]);
    expect(run.statuses).toMatchObject([{ state, message: expect.stringMatching(message) }]);
    const known = between(run.surface, 4000, 9600);
    expect(largest(known.map(({ depth: found, seconds }) => found - tide(seconds)))).toBeLessThan(0.01);
    expect(largest(known.map(({ eta, seconds }) => eta - longWave(seconds)))).toBeLessThan(0.01);
    expect(run.surface[0]).toMatchObject({ eta: null, quality: 2 });
  });
});

describe("a deployment's life", () => {
  const feed = sample(swell, { seconds: 600, noise: 0.001 });
  const clean = runPipeline(feed);

  it('takes in a gain, an offset and a clock offset', () => {
    const miscalibrated = {
      ...feed,
      time: feed.time.map((time) => time + 90_000),
      pressure: feed.pressure.map((head) => (head - 0.5) / 1.25),
    };
    const { surface } = runPipeline(miscalibrated, { gain: 1.25, offset: 0.5 * WEIGHT, clockOffset: -90 });
    expect(surface.map(({ time }) => time)).toEqual(clean.surface.map(({ time }) => time));
    expect(
      largest(surface.map(({ eta, depth }, i) => eta + depth - clean.surface[i].eta - clean.surface[i].depth)),
    ).toBeLessThan(1e-4);
  });

  it('gives levels on the datum, across a swap of the sensor', () => {
    const swapped = { ...feed, pressure: feed.pressure.map((head, i) => (i < 1200 ? head : head - 0.5)) };
    const changes = [{ from: START + 300_000, sensorHeight: 0.5, elevation: -7.5 }];
    const { records, waves, seaStates, notices } = runPipeline(swapped, { elevation: -8, changes });
    expect(notices).toEqual({});
    expect(
      largest(records.flatMap(({ type, level }) => (type === 'surface' ? level : [])).map((level) => level - 2)),
    ).toBeLessThan(0.02);
    expect(largest(waves.map(({ crestLevel, crest }) => crestLevel - crest - 2))).toBeLessThan(0.02);
    expect(seaStates.map(({ depth, level }) => [depth, level].map(Math.round))).toEqual([
      [10, 2],
      [10, 2],
    ]);
  });

  it('follows a current that turns, and flags where it is unknown', () => {
    const seaIn = (current) =>
      irregularSea({ depth: 8, significantHeight: 0.5, peakPeriod: 6 }, siteFrom({ current }), new Random(1));
    const [flood, ebb] = [seaIn(0.8), seaIn(-0.8)];
    const readings = [
      sample(flood.headAt),
      sample(ebb.headAt, { start: START + 3_600_000 }),
      sample(ebb.headAt, { start: START + 7_200_000 }),
    ];
    const currentAt = (time) => [0.8, -0.8, Number.NaN][Math.floor((time - START) / 3_600_000)];
    const found = runPipeline(readings, { ...siteFrom(), currentAt });
    for (const [i, current] of [0.8, -0.8].entries()) {
      expect(found.seaStates[i]).toEqual(runPipeline(readings[i], { current }).seaStates[0]);
    }
    expect([found.seaStates[2].quality, states(found)]).toEqual([3, ['ok', 'no-current']]);
  });
});
