import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Recording } from '../../src/ingest/files/recording.ts';
import { InputError } from '../../src/model/errors.ts';
import { fileWith } from './files.js';
import { readAll } from './recordings.js';

const JUNK = [
  '',
  '\n',
  '\r',
  '"',
  ',',
  ';',
  ' ',
  '\0',
  '-',
  '.',
  ':',
  '/',
  '<',
  '=',
  '\\',
  '[',
  '}',
  '9',
  '1e999',
  'é',
];

/** The bytes of a sample, with a few cuts and insertions, and perhaps broken off. */
export function damaged(sample) {
  const bytes = Buffer.from(sample);
  const insert = fc.oneof(
    fc.constantFrom(...JUNK).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(bytes.length), fc.nat(6), insert), { maxLength: 4 });
  const edit = (whole, [at, cut, added]) => Buffer.concat([whole.subarray(0, at), added, whole.subarray(at + cut)]);
  return fc
    .tuple(edits, fc.nat(4 * bytes.length))
    .map(([changes, end]) => changes.reduce(edit, bytes).subarray(0, end));
}

/** The same with a few bytes changed in place, which a binary file's offsets survive. */
export function overwritten(sample) {
  const edits = fc.array(fc.tuple(fc.nat(sample.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  return edits.map((changes) => {
    const bytes = Buffer.from(sample);
    for (const [at, value] of changes) bytes[at] = value;
    return bytes;
  });
}

/** Each of these contents must give readings in order of time, or an InputError. */
export async function expectReadOrRefused(contents, { numRuns, name, options = {} }) {
  const path = fileWith('', name);
  await fc.assert(
    fc.asyncProperty(contents, async (content) => {
      writeFileSync(path, content);
      await Recording.open([path], options)
        .then(readAll)
        .then(
          ({ time }) => expect(time.every((at, i) => Number.isFinite(at) && at >= (time[i - 1] ?? at))).toBe(true),
          (error) => expect(error).toBeInstanceOf(InputError),
        );
    }),
    { numRuns },
  );
}
