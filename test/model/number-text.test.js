import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isoTime, secondsText, TextBuilder } from '../../src/model/number-text.ts';

const lengthText = (value) => new TextBuilder().addNumber(value).take();
const millionths = fc.oneof(
  fc.integer({ min: -2e6, max: 2e6 }),
  fc.integer({ min: -11e6, max: 11e6 }).map((count) => 1000 * count),
  fc.integer({ min: -11e9, max: 11e9 }),
);

it('writes lengths and seconds as JavaScript would', () => {
  fc.assert(
    fc.property(millionths, (count) => {
      expect(lengthText(count / 1e6)).toBe(String(count / 1e6));
      expect(secondsText(count / 1000)).toBe(String(count / 1e6));
    }),
    { numRuns: 1000, examples: [[0], [1], [-1], [1e6], [-999_999]] },
  );
  expect(lengthText(null)).toBe('');
});

it('builds a text of any length, and then another', () => {
  const builder = new TextBuilder();
  for (const count of [5000, 3]) {
    const values = Array.from({ length: count }, (_, i) => (-1) ** i * i ** 3 + 0.25);
    for (const value of values) builder.addNumber(value).add(',');
    expect(builder.take()).toBe(`${values},`);
  }
});

it('writes times as Date would, in any order, with microseconds where there are any', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: -70_000, max: 70_000 }), fc.oneof(fc.constant(0), fc.nat(999))));
  fc.assert(
    fc.property(fc.integer({ min: -1e11, max: 4e12 }), steps, (start, offsets) => {
      for (const [milliseconds, microseconds] of offsets) {
        const more = microseconds === 0 ? '' : String(microseconds).padStart(3, '0');
        const expected = new Date(start + milliseconds).toISOString().replace('Z', `${more}Z`);
        expect(isoTime(start + milliseconds + microseconds / 1000)).toBe(expected);
      }
    }),
  );
});
