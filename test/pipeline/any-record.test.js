import fc from 'fast-check';
import { expect, it } from 'vitest';
import { METHOD_CHOICES } from '../../src/pipeline/method-choices.ts';
import { Random } from '../../src/simulation/random.ts';
import { between } from '../support/numbers.js';
import { runPipeline, sample } from '../support/pipeline.js';

/** Spells of things that no sea does, one after another. */
const spells = fc.array(
  fc.record({
    level: fc.constantFrom(0.006, 0.1, 2, 10, 5000),
    swing: fc.constantFrom(0, 0, 0.01, 0.3, 2),
    period: between(0.5, 60),
    noise: fc.constantFrom(0, 0, 0.001, 0.3),
  }),
  { minLength: 1, maxLength: 4 },
);
const sites = fc.record({
  sensorHeight: fc.constantFrom(0, 0, 20, -0.05, -20),
  current: fc.constantFrom(0, 0, -3, 3),
  vorticity: fc.constantFrom(0, 0, -2, 2, 'unknown'),
  seaStateSpan: fc.constantFrom(10, 1800),
});

/** The paths of values that JSON cannot hold, and that InfluxDB would refuse. */
function notFinite(value, path = '') {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [path];
  return typeof value === 'object' && value
    ? Object.entries(value).flatMap(([key, item]) => notFinite(item, `${path}.${key}`))
    : [];
}

it('any record at all ends in finite records, in order and with distinct ids', () => {
  const methods = fc.constantFrom('auto', ...Object.keys(METHOD_CHOICES));
  fc.assert(
    fc.property(spells, sites, fc.constantFrom(0.01, 1, 4, 25), methods, (parts, facts, rate, method) => {
      const random = new Random(3);
      const seconds = 600 / rate;
      const headAt = (time) => {
        const { level, swing, period, noise } = parts[Math.floor((parts.length * time) / seconds)];
        return level * (1 + swing * Math.cos((2 * Math.PI * time) / period) + noise * random.normal());
      };
      const { records, surface } = runPipeline(sample(headAt, { rate, seconds }), facts, method);

      expect(records.flatMap((record) => notFinite(record, record.type)).slice(0, 3)).toEqual([]);
      expect(new Set(records.map(({ id }) => id)).size).toBe(records.length);
      expect(surface.every(({ time }, i) => i === 0 || time > surface[i - 1].time)).toBe(true);
    }),
    { numRuns: 100, endOnFailure: true },
  );
});
