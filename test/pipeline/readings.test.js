import { describe, expect, it } from 'vitest';
import { largest } from '../support/numbers.js';
import { runPipeline, START, sample, slice } from '../support/pipeline.js';

const swell = (seconds) => 10 + 0.4 * Math.cos(0.7 * seconds);
const constant = (value, extra) => ({ ...sample(() => value, { seconds: 20 }), ...extra });
const between = (surface, from, to) => surface.filter(({ seconds }) => seconds >= from && seconds <= to);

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
    ['dry', 100_000, { unit: 'Pa', reference: 'absolute' }],
    ['impossible-depth', 100_000, { unit: 'dbar' }],
    ['missing', Number.NaN, {}],
  ])('makes no surface of readings that are %s', (notice, value, extra) => {
    expect(runPipeline(constant(value, extra))).toMatchObject({ records: [], notices: { [notice]: 80 } });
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

  it('does not let one time far ahead make the others late', () => {
    const { surface, notices } = withStray(START + 3_600_000);
    expect(notices).toEqual({});
    expect(surface).toHaveLength(401);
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
    expect(surface.every(({ eta, depth }) => Number.isFinite(eta + depth))).toBe(true);
  });
});
