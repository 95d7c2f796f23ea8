import fc from 'fast-check';
import { expect } from 'vitest';

/** Evenly spread, where `fc.double` would crowd around zero. */
export const between = (least, greatest) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => least + ((greatest - least) * step) / 1e6);

export const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
export const largest = (values) => values.reduce((top, value) => Math.max(top, Math.abs(value)), 0);
export const range = (count) => Array.from({ length: count }, (_, i) => i);

export function expectWithin(actual, expected, share) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThanOrEqual(share);
}

/** A record's value at any index. It is played forward and backward in turn, so that it has no jumps. */
export function endless(values) {
  const last = values.length - 1;
  return (index) => values[last - Math.abs((index % (2 * last)) - last)];
}
