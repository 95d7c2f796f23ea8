import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Intake } from '../../src/app/intake.ts';
import { LivePipeline } from '../../src/app/live-pipeline.ts';
import { siteFrom } from '../../src/records/site.ts';
import { Store } from '../../src/store/store.ts';
import { eventually } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { expectWithin, largest, range } from '../support/numbers.js';
import { ofType, runPipeline, START, samplesIn, simulatedCase, slice } from '../support/pipeline.js';

const newLog = () => ({ info: vi.fn(), warn: vi.fn(), error: vi.fn() });
const storedFor = (store, sensor) =>
  store.results
    .after(0, 1e6)
    .map(({ result }) => result)
    .filter((result) => result.sensor === sensor);

/** A live pipeline on a clock that the test moves. */
function start(store) {
  const clock = { now: 0, looks: 0 };
  const now = () => {
    clock.looks++;
    return clock.now;
  };
  const log = newLog();
  const pipeline = new LivePipeline({ store, log, now, siteOf: () => siteFrom(), onResults: () => {} });
  onTestFinished(() => pipeline.stop());

  const catchUp = async () => {
    pipeline.wake();
    let before;
    do {
      before = clock.looks;
      await new Promise(setImmediate);
    } while (clock.looks !== before);
  };
  const fallSilent = async () => {
    await catchUp();
    clock.now += 3_600_000;
    await catchUp();
  };
  return { pipeline, log, catchUp, fallSilent };
}

function journal(store, sensor, readings) {
  store.transaction(() => {
    for (let i = 0; i < readings.time.length; i += 40) store.journal.append({ sensor, ...slice(readings, i, i + 40) });
  });
}

const storm = simulatedCase('seas/storm').readings;

describe('the live pipeline', () => {
  it('keeps sensors apart, and flushes each when it falls silent', async () => {
    const store = new Store(scratch());
    const feeds = { test: slice(storm, 0, 800), other: slice(simulatedCase('seas/calm').readings, 0, 800) };
    for (let i = 0; i < 800; i += 200) {
      for (const [sensor, feed] of Object.entries(feeds)) journal(store, sensor, slice(feed, i, i + 200));
    }
    const live = start(store);
    await live.catchUp();
    expect(samplesIn(storedFor(store, 'test')).length).toBeLessThan(800);

    await live.fallSilent();
    expect(storedFor(store, 'test')).toEqual(runPipeline(feeds.test).records);
    expect(samplesIn(storedFor(store, 'other'))).toEqual(samplesIn(runPipeline(feeds.other).records));
    expect(store.sensors().map(({ flushed }) => flushed)).toEqual([true, true]);
  });

  it('gives the same records across a restart, even from a record longer than its memory', async () => {
    const long = {
      ...storm,
      time: Float64Array.from(range(21_600), (i) => START + 250 * i),
      pressure: Float64Array.from(range(21_600), (i) => storm.pressure[i % 4800] * 0.2 + 70_000 + i / 5),
    };
    const store = new Store(scratch());
    journal(store, 'test', slice(long, 0, 19_200));
    const first = start(store);
    await first.catchUp();
    first.pipeline.stop();

    journal(store, 'test', slice(long, 19_200));
    await start(store).fallSilent();

    const [stored, expected] = [storedFor(store, 'test'), runPipeline(long).records];
    expect(stored.map(({ id }) => id).sort()).toEqual(expected.map(({ id }) => id).sort());
    const expectedSamples = samplesIn(expected);
    expect(largest(samplesIn(stored).map(({ eta }, i) => eta - expectedSamples[i].eta))).toBeLessThan(1e-3);
    const expectedStates = ofType(expected, 'sea-state');
    for (const [i, { hm0 }] of ofType(stored, 'sea-state').entries()) expectWithin(hm0, expectedStates[i].hm0, 1e-4);
    const expectedSegments = ofType(expected, 'segment');
    for (const [i, segment] of ofType(stored, 'segment').entries()) {
      if (segment.converged) expectWithin(segment.bernoulliSurface, expectedSegments[i].bernoulliSurface, 1e-3);
    }
  });

  it('takes up a feed after a silence with no gap and no repeat', async () => {
    const store = new Store(scratch());
    const live = start(store);
    for (const part of [slice(storm, 0, 700), slice(storm, 700, 1400)]) {
      journal(store, 'test', part);
      await live.fallSilent();
    }
    const [stored, unbroken] = [storedFor(store, 'test'), runPipeline(slice(storm, 0, 1400))];
    expect(samplesIn(stored).map(({ time }) => time)).toEqual(unbroken.surface.map(({ time }) => time));
    expect(samplesIn(stored).slice(700)).toEqual(samplesIn(unbroken.records).slice(700));
    expect(new Set(stored.map(({ id }) => id)).size).toBe(stored.length);
    expect(ofType(stored, 'segment').map(({ id }) => id)).toEqual(unbroken.segments.map(({ id }) => id));
  });

  it('says why readings give nothing, once and not for each', async () => {
    const store = new Store(scratch());
    journal(store, 'deep', { ...simulatedCase('seas/calm').readings, reference: undefined });
    const live = start(store);
    await live.catchUp();
    expect(live.log.warn.mock.calls).toEqual([
      [expect.anything(), expect.stringMatching(/^deep: .*set the reference/)],
    ]);
  });
});

describe('the intake', () => {
  const message = Buffer.from(JSON.stringify({ time: START, pressure: 1 }));

  it('holds acknowledgements while the journal cannot be written, and then lets them go', async () => {
    const folder = scratch();
    const [store, rival] = [new Store(folder), new Store(folder)];
    const intake = new Intake(store, newLog(), () => {});
    const acknowledged = vi.fn();

    rival.database.exec('BEGIN IMMEDIATE');
    const received = intake.receive('crestline/a/pressure', message).then(acknowledged);
    await eventually(() => expect(intake.problem).toMatch(/locked/));
    expect(acknowledged).not.toHaveBeenCalled();

    rival.database.exec('COMMIT');
    await received;
    expect(rival.journal.after(0, 10)).toHaveLength(1);
    expect(intake.problem).toBeUndefined();
  });

  it('sets aside thousands of bad messages without flooding the log', async () => {
    const store = new Store(scratch());
    const log = newLog();
    const intake = new Intake(store, log, () => {});
    const bad = range(3000).map((i) => intake.receive('crestline/a/pressure', Buffer.from(`bad ${i}`)));
    await Promise.all([...bad, intake.receive('crestline/a/pressure', message)]);
    intake.close();

    expect(store.rejections.latest(1)).toMatchObject({
      count: 3000,
      rejections: [{ reason: 'the message is not JSON' }],
    });
    expect(store.journal.after(0, 10)).toHaveLength(1);
    expect(log.warn.mock.calls.map(([{ count }]) => count)).toEqual([1, 2999]);
  });
});
