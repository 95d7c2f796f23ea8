import { once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
// Workers run built files, so this part is taken from the build.
import { Supervisor } from '../../dist/service/workers/supervisor.js';
import { siteFrom } from '../../src/model/site.ts';
import { Metrics } from '../../src/service/metrics.ts';
import { SiteRegistry } from '../../src/service/site-registry.ts';
import { Scheduler } from '../../src/service/workers/scheduler.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { Store } from '../../src/store/store.ts';
import { eventually } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { storedIn } from '../support/live.js';
import { expectWithin, largest, range } from '../support/numbers.js';
import { ofType, runPipeline, START, sample, samplesIn, simulatedCase, slice } from '../support/pipeline.js';

function newStore() {
  const path = scratch();
  const store = Store.openExclusive(path);
  onTestFinished(() => store.close());
  return Object.assign(store, { path });
}

/** A live pipeline whose sensors can fall silent only when the test says so. */
function start(store, { defaults, ...settings } = {}, behind = undefined) {
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const pipeline = new Supervisor({
    store,
    log,
    sites: new SiteRegistry({
      files: [],
      settings: settingsSchema.parse({
        store: { path: store.path },
        workers: 2,
        defaults: { silenceAfter: 0.1, ...defaults },
        ...settings,
      }),
    }),
    metrics: new Metrics(),
    behind,
    makeRoom: () => {},
    onResults: () => {},
    beforeRevision: async () => true,
  });
  onTestFinished(() => pipeline.stop());

  const catchUp = () => {
    pipeline.wake(store.journal.sensors());
    return pipeline.caughtUp(AbortSignal.timeout(90_000));
  };
  const fallSilent = async () => {
    await catchUp();
    pipeline.setListening(true);
    const isDone = ({ sensor, flushed }) => flushed && store.progress.backlog(sensor).length === 0;
    await eventually(() => expect(store.progress.sensors().every(isDone)).toBe(true));
    pipeline.setListening(false);
  };
  return { pipeline, log, catchUp, fallSilent };
}

function journal(store, sensor, readings, size = 2) {
  store.transaction(() => {
    for (let i = 0; i < readings.time.length; i += size)
      store.journal.append({ sensor, ...slice(readings, i, i + size) }, 0);
  });
}

const storm = simulatedCase('seas/storm').readings;
const swell = (seconds) => 10 + 0.4 * Math.cos(0.7 * seconds);
const timesIn = (records) => samplesIn(records).map(({ time }) => time);

describe('the live pipeline', () => {
  it('keeps sensors apart, and flushes each when it falls silent', async () => {
    const store = newStore();
    const feeds = { test: slice(storm, 0, 800), other: slice(simulatedCase('seas/calm').readings, 0, 800) };
    for (let i = 0; i < 800; i += 200) {
      for (const [sensor, feed] of Object.entries(feeds)) journal(store, sensor, slice(feed, i, i + 200));
    }
    const live = start(store);
    await live.catchUp();
    expect(samplesIn(storedIn(store, 'test')).length).toBeLessThan(800);

    await live.fallSilent();
    expect(storedIn(store, 'test')).toEqual(runPipeline(feeds.test).records);
    expect(samplesIn(storedIn(store, 'other'))).toEqual(samplesIn(runPipeline(feeds.other).records));
  });

  it('gives the same records across a restart, even with jitter and a record longer than its memory', async () => {
    const long = {
      ...storm,
      time: Float64Array.from(range(26_400), (i) => START + 500 * i + ((i * 7919) % 40)),
      pressure: Float64Array.from(
        range(26_400),
        (i) => storm.pressure[Math.abs(((2 * i) % 9596) - 4798)] * 0.2 + 70_000 + i / 5,
      ),
    };
    const store = newStore();
    journal(store, 'test', slice(long, 0, 24_000), 8);
    const first = start(store);
    await first.catchUp();
    await first.pipeline.stop();

    journal(store, 'test', slice(long, 24_000), 1);
    await start(store).fallSilent();

    const [stored, expected] = [storedIn(store, 'test'), runPipeline(long).records];
    expect(stored.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    const expectedSamples = samplesIn(expected);
    expect(largest(samplesIn(stored).map(({ eta }, i) => eta - expectedSamples[i].eta))).toBeLessThan(1e-3);
    for (const [i, record] of stored.entries()) {
      if (record.type === 'sea-state') expectWithin(record.hm0, expected[i].hm0, 1e-4);
      if (record.converged) expectWithin(record.bernoulliSurface, expected[i].bernoulliSurface, 1e-3);
    }
  });

  it('takes up a feed after a silence with no gap and no repeat, and corrects its status', async () => {
    const store = newStore();
    const live = start(store);
    for (const part of [slice(storm, 0, 20), slice(storm, 20, 700), slice(storm, 700, 1400)]) {
      journal(store, 'test', part);
      await live.fallSilent();
    }
    const [stored, unbroken] = [storedIn(store, 'test'), runPipeline(slice(storm, 0, 1400))];
    expect(timesIn(stored)).toEqual(timesIn(unbroken.records));
    expect(samplesIn(stored).slice(700)).toEqual(samplesIn(unbroken.records).slice(700));
    expect(new Set(stored.map(({ id }) => id)).size).toBe(stored.length);
    expect(ofType(stored, 'segment').map(({ id }) => id)).toEqual(unbroken.segments.map(({ id }) => id));
    expect(ofType(stored, 'status').map(({ state }) => state)).toEqual(['too-short', 'ok']);
  });

  it('says why readings give nothing, once and not for each', async () => {
    const store = newStore();
    journal(store, 'deep', { ...simulatedCase('seas/calm').readings, reference: undefined });
    const live = start(store);
    await live.catchUp();
    expect(live.log.warn.mock.calls).toEqual([
      [expect.anything(), expect.stringMatching(/^deep: .*set the reference/)],
    ]);
    expect(ofType(storedIn(store, 'deep'), 'status')).toMatchObject([{ state: 'unknown-reference' }]);
  });

  it('says so when readings are acknowledged and not processed', async () => {
    const store = newStore();
    const live = start(store, {}, { after: 50, lookEvery: 10 });
    journal(store, 'test', slice(storm, 0, 40));
    await eventually(() => expect(live.pipeline.problem).toMatch(/acknowledged, and are not processed/));
    await live.catchUp();
    await eventually(() => expect(live.pipeline.problem).toBeUndefined());
  });

  it('replaces a worker that dies, says so meanwhile, and leaves no mark on the records', async () => {
    const store = newStore();
    journal(store, 'test', storm);
    const started = once(process, 'worker');
    const live = start(store);
    const [worker] = await started;
    await vi.waitFor(() => expect(store.results.lastSeq()).toBeGreaterThan(0), { timeout: 60_000, interval: 5 });
    await worker.terminate();
    await vi.waitFor(() => expect(live.pipeline.problem).toMatch(/a worker has died/), {
      timeout: 60_000,
      interval: 5,
    });
    await live.fallSilent();
    await eventually(() => expect(live.pipeline.problem).toBeUndefined());
    expect(live.log.error.mock.calls).toEqual([[expect.stringMatching(/A worker died, and is replaced/)]]);
    expect(storedIn(store, 'test')).toEqual(runPipeline(storm).records);
  });
});

describe('a backlog', () => {
  it.each([
    ['oldest first', (pieces) => pieces],
    ['newest first, with repeats', (pieces) => [...pieces, ...pieces.slice(3, 9)].toReversed()],
  ])('that comes %s between live readings is processed too, even across a restart', async (_, arrange) => {
    const store = newStore();
    const [before, missed, after] = [slice(storm, 0, 800), slice(storm, 800, 3200), slice(storm, 3200)];
    journal(store, 'test', before);
    journal(store, 'test', slice(after, 0, 40));
    const pieces = arrange(range(60).map((i) => slice(missed, 40 * i, 40 * i + 40)));
    for (const [i, piece] of pieces.entries()) {
      journal(store, 'test', piece, 40);
      journal(store, 'test', slice(after, 40 + 4 * i, 44 + 4 * i));
    }
    const first = start(store, { defaults: { silenceAfter: 1000 } });
    await first.catchUp();
    await first.pipeline.stop();

    journal(store, 'test', slice(after, 40 + 4 * pieces.length));
    await start(store).fallSilent();
    const stored = storedIn(store, 'test');
    expect(timesIn(stored).sort((a, b) => a - b)).toEqual([...storm.time]);
    const inHole = ({ peakTime }) => peakTime >= missed.time[0] && peakTime < after.time[0];
    expect(ofType(stored, 'wave').filter(inHole)).toEqual(runPipeline(missed).waves);
  });

  it('of single readings at whole seconds, each between two live ones, is processed whole', async () => {
    const store = newStore();
    const feed = sample(swell, { rate: 1, seconds: 600, noise: 0.001 });
    journal(store, 'test', slice(feed, 290, 300), 1);
    for (const i of range(290)) for (const at of [i, 300 + i]) journal(store, 'test', slice(feed, at, at + 1));
    await start(store).fallSilent();
    const apart = [slice(feed, 0, 290), slice(feed, 290, 590)].flatMap((part) => samplesIn(runPipeline(part).records));
    expect(samplesIn(storedIn(store, 'test')).sort((a, b) => a.time - b.time)).toEqual(apart);
  });

  it('of readings that were used or bridged gives nothing more', async () => {
    const store = newStore();
    const feed = [slice(storm, 0, 400), slice(storm, 402, 800)];
    for (const part of [...feed, slice(storm, 300, 500)]) journal(store, 'test', part);
    await start(store).fallSilent();
    expect(storedIn(store, 'test')).toEqual(runPipeline(feed).records);
  });
});

describe("other sensors' readings", () => {
  const WEIGHT = 1025 * 9.81;
  const air = (seconds) => 100_000 + seconds / 2;
  const absolute = {
    ...sample((seconds) => air(seconds) + WEIGHT * swell(seconds), { seconds: 900, noise: 5 }),
    unit: 'Pa',
    reference: 'absolute',
  };
  const barometer = { ...sample((seconds) => air(seconds) / 100, { rate: 1 / 300, seconds: 1200 }), unit: undefined };
  const sensors = { test: { barometer: { sensor: 'air' } }, air: { unit: 'hPa' } };

  it.each([
    ['interpolated where they are known ahead', 1, 0.001],
    ['held, and eased in, where they are not', 0, 0.015],
  ])('give the air, %s', async (_, ahead, allowed) => {
    const store = newStore();
    journal(store, 'air', slice(barometer, 0, ahead));
    for (const i of range(3)) {
      journal(store, 'air', slice(barometer, i + ahead, i + ahead + 1));
      journal(store, 'test', slice(absolute, 1200 * i, 1200 * (i + 1)));
    }
    await start(store, { sensors }).fallSilent();
    const [found, truth] = [
      samplesIn(storedIn(store, 'test')),
      runPipeline(sample(swell, { seconds: 900, noise: 5 / WEIGHT })).surface,
    ];
    expect(largest(found.map(({ eta, depth }, i) => eta + depth - truth[i].eta - truth[i].depth))).toBeLessThan(
      allowed + 0.002,
    );
    expect([ofType(storedIn(store, 'test'), 'status').length, storedIn(store, 'air')]).toEqual([1, []]);
  });

  it('give the current', async () => {
    const store = newStore();
    const feed = slice(storm, 0, 800);
    journal(store, 'meter/current', { time: Float64Array.of(START), pressure: Float64Array.of(0.5) });
    journal(store, 'test', feed);
    await start(store, { sensors: { test: { current: { sensor: 'meter' } } } }).fallSilent();
    expect(storedIn(store, 'test')).toEqual(runPipeline(feed, { current: 0.5 }).records);
  });
});

describe('one sensor', () => {
  function schedulerOn(store, siteOf = () => siteFrom()) {
    let ticks = 0;
    const optionsOf = (sensor) => ({ sensor, site: siteOf(sensor), method: 'auto', rules: [], members: [] });
    const scheduler = new Scheduler(store, () => ({ optionsOf, expected: new Set() }), {
      steady: () => ticks++,
      date: () => START,
    });
    for (const sensor of store.journal.sensors()) scheduler.wake(sensor);
    return scheduler;
  }

  it.each([2, 4800])('that floods, %d readings to a message, holds up no other', (size) => {
    const store = newStore();
    journal(store, 'flood', storm, size);
    journal(store, 'quiet', slice(storm, 0, 4));
    const scheduler = schedulerOn(store);
    const [flood, quiet] = range(2).flatMap(() => [...scheduler.work(0).steps.values()]);
    expect(quiet.seq).toBe(store.journal.lastSeq());
    expect(flood.results.at(-1).time).toBeLessThan(START + 100_000);
  });

  it('whose pipeline throws starts afresh, and the others go on', () => {
    const store = newStore();
    for (const sensor of ['faulty', 'test']) journal(store, sensor, slice(storm, 0, 1600));
    const currentAt = (time) => {
      if (time === START + 100_000) throw new Error('a fault of ours');
      return 0;
    };
    const scheduler = schedulerOn(store, (sensor) => ({ ...siteFrom(), ...(sensor === 'faulty' && { currentAt }) }));
    const [faulty, sound] = scheduler.work(Infinity).steps.values();
    expect([faulty.failure, sound.failure]).toEqual(['a fault of ours', undefined]);
    expect(faulty.results.at(-1).time).toBeGreaterThan(START + 300_000);
    expect(sound.results.filter(({ type }) => type === 'wave').length).toBeGreaterThan(30);
  });
});
