import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rulesSchema } from '../../src/model/rule.ts';
import { mean, standardDeviation } from '../../src/solver/numerics/arrays.ts';
import { range } from '../support/numbers.js';
import { ofType, runPipeline, START, sample, simulatedCase, slice, trueSurface } from '../support/pipeline.js';
import { keeping, swell } from '../support/seas.js';
import { SimulatedService } from '../support/simulated-service.js';

const withPreviews = (feed, { facts = {}, rules = [], ends = true } = {}) =>
  runPipeline(feed, facts, 'auto', rules, ends, { wantsPreview: () => true }).records;
const previewsOf = (...run) => ofType(withPreviews(...run), 'preview');
const timesIn = (previews) => previews.flatMap(({ time }) => time);

it.each([
  ['seas/steep-swell', 0.05],
  ['surf/swell-d', 0.07],
])('the preview of %s has each sample once, within 3 s and %d of the true surface', (name, limit) => {
  const { readings, facts } = simulatedCase(name);
  const previews = previewsOf(slice(readings, 0, 1600), { facts }).slice(100);
  const times = timesIn(previews);
  expect(new Set(times.slice(1).map((time, i) => time - times[i]))).toEqual(new Set([125]));
  expect(Math.max(...previews.map(({ seenUntil, time }) => seenUntil - time[0]))).toBeLessThan(3000);

  const { value } = trueSurface(name);
  const truth = times.map((time) => value[(time - START) / 125]);
  const errors = previews.flatMap(({ eta, depth }) => eta.map((height) => height + depth)).map((v, i) => v - truth[i]);
  expect(standardDeviation(errors) / standardDeviation(truth)).toBeLessThan(limit);
});

describe('in a swell', () => {
  const waves = swell(1, 8);
  const feed = sample((second) => 8 + waves(second), { seconds: 240, noise: 0.002 });
  const whole = previewsOf(feed);

  it('previews use no later reading than they say, however the readings are batched', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 200 }), fc.integer({ min: 300, max: 500 }), (size, end) => {
        const batches = range(Math.ceil(end / size)).map((i) => slice(feed, i * size, Math.min(end, (i + 1) * size)));
        const known = whole.filter(({ seenUntil }) => seenUntil <= feed.time[end - 1]);
        expect(previewsOf(batches, { ends: false })).toEqual(known);
      }),
      { numRuns: 3 },
    );
  });

  it('an early alert has the crest that the preview shows, whether or not that is published', () => {
    const rules = rulesSchema.parse([{ name: 'high', crest: 0.4 }]);
    const alerts = ofType(withPreviews(feed, { rules }), 'alert');
    expect(runPipeline(feed, {}, 'auto', rules).alerts).toEqual(alerts);
    const shown = alerts
      .filter(({ state }) => state === 'early')
      .map(({ seenUntil, value }) => Math.max(...whole.find((one) => one.seenUntil === seenUntil).eta) / value);
    expect(shown.length).toBeGreaterThan(1);
    expect(mean(shown)).toBeCloseTo(1, 1);
  });

  it('a gap has no preview, and those that follow it are suspect at first', () => {
    const previews = previewsOf(keeping(feed, (second) => second < 150 || second >= 160));
    expect(timesIn(previews).filter((time) => time >= START + 150_000 && time < START + 160_000)).toEqual([]);
    const after = previews.filter(({ time }) => time[0] >= START + 160_000);
    expect([after[0].time[0], after[0].quality, after.at(-1).quality]).toEqual([START + 160_000, 3, 2]);
  });

  it('a sensor can have none', () => {
    expect(previewsOf(feed, { facts: { preview: false } })).toEqual([]);
  });

  it('the service gives none for a backlog, none twice after a restart, and keeps them for minutes only', () => {
    const long = sample((second) => 8 + waves(second), { seconds: 500, noise: 0.002 });
    const service = new SimulatedService({ defaults: { preview: true } });
    const kept = () => timesIn(service.records('a', 'preview')).map((time) => (time - START) / 1000);
    service.receive('a', slice(long, 0, 1200), START + 300_000);
    expect(kept()[0]).toBeGreaterThan(275);

    service.stream('a', slice(long, 1200, 1800), 4);
    service.restart();
    service.stream('a', slice(long, 1800), 4);
    const seconds = kept();
    expect(seconds[0]).toBeGreaterThan(340);
    expect(seconds).toEqual(range(4 * (497.75 - seconds[0]) + 1).map((i) => seconds[0] + i / 4));
  });

  it("a worker that has fallen behind on one sensor leaves out every sensor's, until it has caught up", () => {
    const readings = sample((second) => 8 + waves(second), { seconds: 130, noise: 0.002 });
    const service = new SimulatedService({ defaults: { preview: true } });
    const second = (i) => slice(readings, 4 * i, 4 * i + 4);
    const previewsOfB = () => service.records('b', 'preview').length;
    for (const i of range(120)) for (const sensor of ['a', 'b']) service.receive(sensor, second(i));
    const before = previewsOfB();
    expect(before).toBeGreaterThan(0);

    service.journal('a', second(120));
    service.now += 2000;
    service.receive('a', second(121));
    service.receive('b', second(120));
    expect(previewsOfB()).toBe(before);
    service.receive('b', second(121), service.now + 1500);
    expect(previewsOfB()).toBeGreaterThan(before);
  });
});
