import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, it } from 'vitest';
import { Store } from '../../src/store/store.ts';
import { scratch } from '../support/files.js';

const readings = (sensor, time) => ({
  sensor,
  time: Float64Array.of(0, time - 0.001, time).subarray(1),
  pressure: Float64Array.of(1 / 3, Number.NaN),
  unit: 'mbar',
});

describe('the store', () => {
  it('gives back readings exactly, after it is opened again', () => {
    const folder = scratch();
    const first = new Store(folder);
    first.journal.append(readings('a', 1767614400000.25));
    first.moveCursor('reader', 1);
    first.close();

    const second = new Store(folder);
    expect(second.journal.after(0, 10)).toEqual([{ seq: 1, ...readings('a', 1767614400000.25) }]);
    expect([second.cursor('reader'), second.cursor('other')]).toEqual([1, 0]);
  });

  it("gives one sensor's history, from a time and up to an entry", () => {
    const { journal } = new Store(scratch());
    for (const time of [10, 20, 30]) for (const sensor of ['a', 'b']) journal.append(readings(sensor, time));
    expect([...journal.history('a', 15, 4)]).toEqual([{ seq: 3, ...readings('a', 20) }]);
  });

  it('keeps nothing of a transaction that fails', () => {
    const store = new Store(scratch());
    const work = () => {
      store.journal.append(readings('a', 10));
      throw new Error('halfway');
    };
    expect(() => store.transaction(work)).toThrow('halfway');
    expect(store.journal.after(0, 10)).toEqual([]);
  });

  it('refuses a format that is newer than it knows', () => {
    const folder = scratch();
    new Libsql(join(folder, 'crestline.db')).exec('PRAGMA user_version = 99');
    expect(() => new Store(folder)).toThrow(/format 99.*Upgrade/);
  });
});
