import fc from 'fast-check';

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
