import { expect } from 'vitest';
import { eventually } from '../support/cli.js';
import { endless, largest, range } from '../support/numbers.js';
import { runPipeline, START, simulatedCase } from '../support/pipeline.js';

/** In metres, and as a share. A restart rebuilds all that the pipeline remembers, so only rounding is left. */
const TOLERANCE = 1e-9;

/** A simulated record of any length. */
export function longRecord(name, seconds, rate = 4) {
  const pressureAt = endless(simulatedCase(name).readings.pressure);
  const indices = range(seconds * rate);
  return {
    time: Float64Array.from(indices, (i) => START + (1000 * i) / rate),
    pressure: Float64Array.from(indices, (i) => pressureAt((i * 4) / rate)),
    reference: 'gauge',
  };
}

/** The records of feeds that nothing disturbed, by their ids. */
export function undisturbed(feeds) {
  const records = Object.entries(feeds).flatMap(([sensor, feed]) =>
    runPipeline(feed).records.map((record) => ({ ...record, sensor, id: record.id.replace('test', sensor) })),
  );
  return new Map(records.map((record) => [record.id, record]));
}

/** Waits until a growing list has just the expected ids, and checks every record in it, repeats too. */
export async function expectSameRecords(found, expected) {
  await eventually(() => {
    const ids = new Set(found.map(({ id }) => id));
    expect([...expected.keys()].filter((id) => !ids.has(id)).slice(0, 5)).toEqual([]);
  });
  expect(found.map(({ id }) => id).filter((id) => !expected.has(id))).toEqual([]);

  for (const record of found) {
    const wanted = expected.get(record.id);
    if (record.type === 'surface') expect([record.time, record.quality]).toEqual([wanted.time, wanted.quality]);
    const differences = ['eta', 'depth', 'height', 'crest', 'hm0'].flatMap((name) =>
      [record[name] ?? []].flat().map((value, i) => value - [wanted[name]].flat()[i]),
    );
    if (record.converged) differences.push(record.bernoulliSurface / wanted.bernoulliSurface - 1);
    expect(largest(differences), record.id).toBeLessThan(TOLERANCE);
  }
}
