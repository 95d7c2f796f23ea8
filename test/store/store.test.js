import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, it } from 'vitest';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { toStored } from '../../src/store/result-log.ts';
import { Retention } from '../../src/store/retention.ts';
import { Store } from '../../src/store/store.ts';
import { scratch } from '../support/files.js';
import { range } from '../support/numbers.js';

const readings = (sensor, time) => ({
  sensor,
  time: Float64Array.of(0, time - 0.001, time).subarray(1),
  pressure: Float64Array.of(1 / 3, Number.NaN),
  unit: 'mbar',
});
const record = (type, time, padding = '') => ({ type, id: `a/${type}/${time}`, sensor: 'a', time, padding });

describe('the store', () => {
  it('gives back readings exactly, after it is opened again', () => {
    const folder = scratch();
    const first = Store.openExclusive(folder);
    first.journal.append(readings('a', 1767614400000.25), 0);
    first.progress.moveCursor('reader', 1);
    first.close();

    const second = Store.openExclusive(folder);
    expect(second.journal.after('a', 0, 10)).toMatchObject([{ seq: 1, ...readings('a', 1767614400000.25) }]);
    expect([second.progress.cursor('reader'), second.progress.cursor('other')]).toEqual([1, 0]);
  });

  it("gives one sensor's entries by arrival, and by their own times", () => {
    const { journal } = Store.openExclusive(scratch());
    for (const time of [10, 30, 20]) for (const sensor of ['a', 'b']) journal.append(readings(sensor, time), 0);
    expect(journal.after('a', 1, 10).map(({ seq }) => seq)).toEqual([3, 5]);
    expect([...journal.from('a', 15, 1)].map(({ seq }) => seq)).toEqual([5, 3]);
    expect([journal.sensors(), journal.firstSince('b', 15).seq, journal.newestTime('a', 1)]).toEqual([
      ['a', 'b'],
      4,
      10,
    ]);
  });

  it('keeps nothing of a transaction that fails', () => {
    const store = Store.openExclusive(scratch());
    const work = () => {
      store.journal.append(readings('a', 10), 0);
      throw new Error('halfway');
    };
    expect(() => store.transaction(work)).toThrow('halfway');
    expect(store.journal.lastSeq()).toBe(0);
  });

  it('refuses a format that is newer than it knows', () => {
    const folder = scratch();
    new Libsql(join(folder, 'crestline.db')).exec('PRAGMA user_version = 99');
    expect(() => Store.openExclusive(folder)).toThrow(/format 99.*Upgrade/);
  });

  it('opens format 1 whole', () => {
    const folder = scratch();
    const old = new Libsql(join(folder, 'crestline.db'));
    old.exec(`${MIGRATIONS[0]} PRAGMA user_version = 1;
      INSERT INTO readings VALUES (7, 'a', 2, 'Pa', 'gauge', x'0000000000000040', x'000000000000f03f');
      INSERT INTO rejected VALUES (1, 5, 'crestline/a/pressure', x'6e6f', 'the reason');
      INSERT INTO results VALUES (3, 'a', 'sea-state', 2, '${JSON.stringify(record('sea-state', 2))}');
      INSERT INTO sensors VALUES ('a', 0);
      INSERT INTO cursors VALUES ('pipeline', 7), ('sink:kafka', 2);`);
    old.close();

    const { journal, deadLetters, results, progress } = Store.openExclusive(folder);
    expect(journal.entry(7)).toMatchObject({
      time: Float64Array.of(2),
      pressure: Float64Array.of(1),
      reference: 'gauge',
    });
    expect(deadLetters.messages(5)).toMatchObject({ count: 1, latest: [{ payload: 'no', reason: 'the reason' }] });
    expect(results.recordsAfter(progress.cursor('sink:kafka'), 5)).toEqual([{ seq: 3, item: record('sea-state', 2) }]);
    expect(progress.sensors()).toEqual([{ sensor: 'a', seq: 7, flushed: false }]);
  });
});

describe('retention', () => {
  const DAY = 86_400_000;
  function trimmed(store, limits, needs, now) {
    const retention = new Retention(store.database, { keepHistory: limits.keep, ...limits });
    let undelivered = 0;
    const all = { barometers: [], ...needs };
    while (retention.isCrowded) {
      const outcome = retention.evict(all, now);
      undelivered += outcome.undelivered;
      if (outcome.deleted === 0) break;
    }
    while (retention.expire(all, now));
    return { undelivered, size: retention.size };
  }
  const seqs = (rows) => rows.map(({ seq }) => seq);

  it('deletes what is old, but not what a sink or the pipeline has yet to get, nor the latest status', () => {
    const store = Store.openExclusive(scratch());
    for (const type of ['status', 'status', 'sea-state', 'sea-state'])
      store.results.append(toStored(record(type, store.results.lastSeq())), 0);
    for (const day of [0, 0, 9, 0]) store.journal.append(readings('a', 1), day * DAY);
    store.journal.append(readings('air', 1), 0);
    store.progress.saveSensor({ sensor: 'a', seq: 3, flushed: false });
    store.progress.addBacklog('a', { seq: 1, until: 1 });

    trimmed(store, { keep: 5 * DAY, maxSize: 1e9 }, { delivered: 3, barometers: ['air'] }, 10 * DAY);
    expect(seqs(store.results.recordsAfter(0, 9))).toEqual([2, 4]);
    expect([seqs(store.journal.after('a', 0, 9)), store.journal.lastSeq('air')]).toEqual([[1, 3, 4], 0]);
  });

  it('keeps the history for longer than the surface, by age and for lack of room', () => {
    const filled = () => {
      const store = Store.openExclusive(scratch());
      store.transaction(() => {
        for (const day of range(100)) {
          for (const [type, bytes] of Object.entries({ segment: 100_000, wave: 100, 'sea-state': 100, alert: 100 })) {
            store.results.append({ ...record(type, day), body: JSON.stringify('x'.repeat(bytes)) }, day * DAY);
          }
        }
      });
      return store;
    };
    const daysLeft = (limits) => {
      const store = filled();
      trimmed(store, limits, { delivered: 400 }, 100 * DAY);
      const countOf = (type) => store.results.latest('a', type, { limit: 100 }).length;
      return ['segment', 'wave', 'sea-state', 'alert'].map(countOf);
    };
    expect(daysLeft({ keep: 30 * DAY, keepHistory: 80 * DAY, maxSize: 1e9 })).toEqual([30, 80, 80, 80]);
    expect(daysLeft({ keep: 200 * DAY, keepHistory: 2000 * DAY, maxSize: 1e7 }).slice(1)).toEqual([100, 100, 100]);
  });

  it.each([
    ['delivered', 9000, 0],
    ['undelivered, and counts it', 1000, 1],
  ])('at its size deletes the oldest that is %s', (_, delivered, lost) => {
    const store = Store.openExclusive(scratch());
    store.transaction(() => {
      for (const i of range(10_000)) store.results.append(toStored(record('arming', i, 'x'.repeat(1000))), i);
    });
    const { undelivered, size } = trimmed(store, { keep: 30 * DAY, maxSize: 1e7 }, { delivered }, DAY);
    const [{ seq: oldest }] = store.results.recordsAfter(0, 1);
    expect(size).toBeLessThan(1e7);
    expect([oldest > 1000 && oldest < 5000, undelivered]).toEqual([true, lost * (oldest - 1 - delivered) + 0]);
  });
});

it('a history of over a week has its level from the sea states, and merged points keep the storm', () => {
  const { results, series } = Store.openExclusive(scratch());
  const DAY = 86_400_000;
  for (const day of range(10)) {
    const figures = { hm0: day === 3 ? 5 : 1, hmax: null, tp: 8 + day, depth: 7, level: day / 10 };
    results.append(toStored({ ...record('sea-state', day * DAY), ...figures }), 0);
  }
  const columns = { time: [9 * DAY, 9 * DAY + 1], eta: [0.5, null], depth: [7.2, null], level: [0.2, null] };
  results.append(toStored({ ...record('surface', 9 * DAY), ...columns }), 0);

  const levelsFrom = (from, to = Infinity) =>
    series.levels('a', { from, to }).map(({ level, highest }) => [level, highest]);
  expect([levelsFrom(0).length, levelsFrom(8 * DAY), levelsFrom(DAY, DAY)]).toEqual([10, [[0.2, 0.7]], [[0.1, null]]]);
  expect(series.heights('a', { from: 0, to: Infinity, every: 5 * DAY })).toEqual([
    { time: 4 * DAY, hm0: 5, hmax: null, tp: 10 },
    { time: 9 * DAY, hm0: 1, hmax: null, tp: 15 },
  ]);
});
