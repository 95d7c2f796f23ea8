import { expect, it } from 'vitest';
import { rememberingRows } from '../../src/ingest/files/remembered-rows.ts';

const BATCHES = [0, 3, 6].map((first) => ({ time: [first, first + 1], value: [5, 5], unreadable: ['line 3: empty'] }));

/** A file of nine rows, which counts how often it is parsed. */
function fileWithin(allowance) {
  const file = { parsings: 0 };
  file.read = rememberingRows(async function* () {
    file.parsings++;
    yield* BATCHES;
  }, allowance);
  return file;
}

async function readWhole({ read }) {
  const batches = [];
  for await (const batch of read()) batches.push(batch);
  return batches;
}

it('parses a file once while the allowance lasts, and any other each time', async () => {
  const allowance = { rows: 17 };
  const files = [fileWithin(allowance), fileWithin(allowance)];
  for (const file of [...files, ...files, ...files]) expect(await readWhole(file)).toEqual(BATCHES);
  expect(files.map(({ parsings }) => parsings)).toEqual([1, 3]);
});

it('does not take a part of a file for the whole', async () => {
  const file = fileWithin({ rows: 99 });
  for await (const _ of file.read()) break;
  expect(await readWhole(file)).toEqual(BATCHES);
});
