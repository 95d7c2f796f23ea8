import fc from 'fast-check';
import { expect, it } from 'vitest';
import { groupVelocity, linearCelerity, wavenumberAt } from '../../src/solver/dispersion.ts';
import { quantile } from '../../src/solver/numerics/arrays.ts';
import { RunningMedian } from '../../src/solver/numerics/running-median.ts';

it('a quantile is what a sort would give, and leaves its values alone', () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double());
  fc.assert(
    fc.property(
      fc.array(value, { minLength: 1, maxLength: 99 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      (values, share) => {
        const given = new Float64Array(values);
        // Adding zero makes −0 and 0 alike, as they are in any comparison.
        expect(quantile(given, share) + 0).toBe(given.toSorted()[Math.round(share * (values.length - 1))] + 0);
        expect(given).toEqual(new Float64Array(values));
      },
    ),
  );
});

it('still water has the wavenumber and the group velocity of water that barely moves', () => {
  const [still, moving] = [0, 1e-13].map((vorticity) => ({ vorticity, current: 0, sensorHeight: 0 }));
  fc.assert(
    fc.property(fc.double({ min: 1e-6, max: 10, noNaN: true }), (frequency) => {
      const k = wavenumberAt(frequency, still);
      expect((k * linearCelerity(k, still)) / frequency).toBeCloseTo(1, 11);
      expect(groupVelocity(k, still) / groupVelocity(k, moving)).toBeCloseTo(1, 5);
    }),
  );
});

it('a running median is the median of the latest values', () => {
  const values = fc.array(fc.oneof(fc.nat(3), fc.double({ min: 0, noNaN: true })), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), values, (width, all) => {
      const running = new RunningMedian(width);
      for (const [i, value] of all.entries()) {
        running.add(value);
        expect(running.value).toBe(quantile(all.slice(0, i + 1).slice(-width), 0.5));
      }
    }),
  );
});
