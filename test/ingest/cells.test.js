import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseDecimal } from '../../src/ingest/numbers.ts';
import { DateReader } from '../../src/ingest/times.ts';

const textOf = (characters, maxLength) => fc.string({ unit: fc.constantFrom(...characters), maxLength });

it('reads a decimal to the last bit, and nothing else', () => {
  fc.assert(
    fc.property(fc.oneof(textOf('0123456789.', 20), textOf('0123456789.-+e', 8)), (text) => {
      expect(parseDecimal(text)).toBe(text !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined);
    }),
    { numRuns: 3000 },
  );
});

it.each([
  ['2026-01-05T12:07:', 'Z'],
  ['2026-01-05 12:07:', ''],
  ['2026-01-05T12:07:', '+01:30'],
  ['Jan 5, 2026 1:07:', ' PM'],
  ['20260105T12:07:', ''],
])('reads %s…%s the same after its neighbours as alone', (before, after) => {
  const seconds = fc.oneof(fc.stringMatching(/^[0-6]?\d([.,]\d{1,6})?$/), textOf('0569.,-Z ', 5));
  const text = fc.tuple(seconds, fc.constantFrom(after, after, '', 'Z')).map((parts) => before + parts.join(''));
  expect(new DateReader().read(`${before}30${after}`)).toBeGreaterThan(0);
  fc.assert(
    fc.property(fc.array(text, { minLength: 2 }), (texts) => {
      const reader = new DateReader();
      expect(texts.map((one) => reader.read(one))).toEqual(texts.map((one) => new DateReader().read(one)));
    }),
    { numRuns: 300 },
  );
});

it('reads or refuses a date in UTC as it does in a zone with no offset', () => {
  const digits = (greatest, width) => fc.nat(greatest).map((value) => String(value).padStart(width, '0'));
  const year = fc.oneof(digits(2100, 4), fc.constantFrom('2024', '2026', '2100'));
  const text = fc
    .tuple(year, digits(13, 2), digits(32, 2), digits(25, 2), digits(61, 2))
    .map(([y, month, day, hour, minute]) => `${y}-${month}-${day} ${hour}:${minute}:07`);
  fc.assert(
    fc.property(text, (one) => void expect(new DateReader().read(one)).toBe(new DateReader('UTC+0').read(one))),
    { numRuns: 2000, examples: [['2026-02-29 12:00:07'], ['2026-01-31 24:00:00'], ['2026-13-01 00:00:07']] },
  );
});
