import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compactJournal } from '../../src/store/compaction.ts';
import { packRecord, unpackRecord } from '../../src/store/packed-record.ts';
import { pack, unpack } from '../../src/store/packing.ts';
import { toStored } from '../../src/store/result-log.ts';
import { salvage } from '../../src/store/salvage.ts';
import { Store } from '../../src/store/store.ts';
import { scratch } from '../support/files.js';
import { range } from '../support/numbers.js';
import { runPipeline, START, simulatedCase, slice } from '../support/pipeline.js';

const HOUR = 3_600_000;

it('any column of numbers comes back exactly', () => {
  const decimals = fc
    .integer({ min: 0, max: 7 })
    .chain((places) =>
      fc.array(
        fc.oneof(fc.maxSafeInteger(), fc.integer(), fc.constant(Number.NaN)).map((whole) => whole / 10 ** places),
      ),
    );
  fc.assert(
    fc.property(fc.array(fc.oneof(decimals, fc.array(fc.double()))), fc.string(), (columns, text) => {
      expect(unpack(pack(text, columns))).toEqual({ text, columns: columns.map((column) => new Float64Array(column)) });
    }),
    { numRuns: 500 },
  );
});

describe('a packed record', () => {
  it('comes back as the same JSON, in under a quarter of its bytes', () => {
    const { readings } = simulatedCase('seas/storm');
    readings.pressure.fill(Number.NaN, 1000, 1100);
    const { records } = runPipeline(slice(readings, 0, 2400), { elevation: -8 });
    const packed = records.map(packRecord);
    expect(packed.map((bytes) => JSON.stringify(unpackRecord(bytes)))).toEqual(
      records.map((one) => JSON.stringify(one)),
    );
    expect(Buffer.concat(packed).length).toBeLessThan(JSON.stringify(records).length / 4);
  });

  it('that format 5 wrote can still be read', () => {
    const stored =
      'eLtNpFhdY+ZgaJyx68HHtK/MjGDAwXawxfZQiy3D0d7tjEwgAXaG0FCG0NUMq8H0KoZVBOmrTz98/cXAxGAPAg4OWDIjCXmvFgDIDDFO';
    expect(unpackRecord(Buffer.from(stored, 'base64'))).toEqual({
      type: 'surface',
      time: range(8).map((i) => START + 250 * i),
      eta: [0.5, -0.000001, null, 1, 2, 3, 4, 5],
      depth: range(8).map((i) => i / 3),
    });
  });
});

describe('a packed journal', () => {
  const message = fc.record({
    sensor: fc.constantFrom('a', 'b', 'air'),
    // Most follow the last, and some come late or twice.
    lateBy: fc.oneof({ weight: 9, arbitrary: fc.constant(0) }, { weight: 1, arbitrary: fc.nat(700) }),
    pressure: fc.array(fc.oneof(fc.integer(), fc.double()), { minLength: 1, maxLength: 3 }),
    unit: fc.constantFrom(undefined, 'mbar'),
    hasVelocity: fc.boolean(),
  });

  function journalOf(messages, { backlog = [] } = {}) {
    const store = Store.openExclusive(scratch());
    store.transaction(() => {
      for (const [i, { lateBy, hasVelocity, ...labels }] of messages.entries()) {
        const pressure = new Float64Array(labels.pressure);
        const time = pressure.map((_, sample) => START + 1000 * (i - lateBy) + 250 * sample);
        const velocities = hasVelocity && { velocityEast: pressure, velocityNorth: time };
        store.journal.append({ ...labels, time, pressure, ...velocities }, START + i, i > 900 ? i : null);
      }
      store.progress.saveSensor({ sensor: 'a', seq: messages.length, flushed: false });
      store.progress.saveSensor({ sensor: 'b', seq: messages.length - 20, flushed: false });
      for (const seq of backlog) store.progress.addBacklog(messages[seq - 1].sensor, { seq, until: 0 });
    });
    return store;
  }

  function compact(store, now = START + HOUR) {
    while (compactJournal(store, ['air'], now));
    return store.database.number('SELECT count(*) FROM readings');
  }

  it('answers each question as it did before', () => {
    const messages = fc.array(message, { minLength: 1000, maxLength: 1200 });
    fc.assert(
      fc.property(messages, fc.integer({ min: 1, max: 900 }), fc.integer({ min: 1, max: 70 }), (all, at, count) => {
        const store = journalOf(all, { backlog: [at] });
        const { journal } = store;
        const time = START + 1000 * at;
        const answers = () =>
          ['a', 'b', 'air'].map((sensor) => [
            journal.after(sensor, at, count).slice(0, count),
            [...journal.from(sensor, time, count)],
            journal.latest(sensor, count),
            journal.firstSince(sensor, time),
            [journal.newestTime(sensor, Infinity), journal.lastSeq(sensor), journal.entry(at), journal.sensors()],
          ]);
        const before = answers();
        expect(compact(store)).toBeLessThan(all.length / 10);
        expect(answers()).toEqual(before);
        store.close();
      }),
      { numRuns: 8 },
    );
  });

  const steady = (count) => range(count).map(() => ({ sensor: 'a', lateBy: 0, pressure: [1] }));

  it('gives each entry once to a reader that is partway through it', () => {
    const store = journalOf(steady(800));
    const reader = store.journal.from('a', 0, 64);
    const first = range(100).map(() => reader.next().value);
    compact(store);
    expect([...first, ...reader].map(({ seq }) => seq)).toEqual(range(800).map((i) => i + 1));
  });

  it('has only whole blocks at first, and the rest after a while', () => {
    const store = journalOf(steady(300));
    expect([compact(store, START + 1000), compact(store)]).toEqual([1 + 300 - 256, 2]);
  });

  it('names damage inside a packed row, and salvage leaves out that row alone', () => {
    const store = journalOf(steady(800));
    compact(store);
    store.results.append(toStored({ type: 'wave', id: 'a/wave/1', sensor: 'a', time: 1 }), 0);
    store.database.run(
      'UPDATE readings SET block = unhex(replace(hex(block), substr(hex(block), 41, 8), ?)) WHERE seq = 256',
      'FFFFFFFF',
    );
    expect(() => store.journal.after('a', 0, 1)).toThrow(/damaged.*salvage/);
    const folder = store.database.all('PRAGMA database_list')[0].file.replace(/\/crestline\.db$/, '');
    store.close();

    salvage(folder, new Date());
    const { journal, results } = Store.openExclusive(folder);
    expect([journal.after('a', 0, 1000).length, results.latest('a', 'wave').length]).toEqual([800 - 256, 1]);
  });
});
