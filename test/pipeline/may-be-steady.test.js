import fc from 'fast-check';
import { expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { sensorPipeline } from '../../src/pipeline/sensor-pipeline.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { between } from '../support/numbers.js';
import { sample, samplesIn, through } from '../support/pipeline.js';

function methodsOf(readings, withoutSegments) {
  const options = { sensor: 'test', site: siteFrom(), method: 'auto', rules: [], members: [], withoutSegments };
  return samplesIn(through(sensorPipeline(options), [readings])).map(({ method }) => method);
}

it('the same waves are steady whether or not the segments are wanted, up to the most lopsided that pass', () => {
  const trains = fc.record({
    height: between(0.1, 1.6),
    period: between(5, 14),
    lopsided: between(0, 0.025),
    rate: fc.constantFrom(1, 2, 4),
    noise: fc.constantFrom(0, 0.002, 0.01),
  });
  const seen = new Set();
  fc.assert(
    fc.property(trains, ({ height, period, lopsided, rate, noise }) => {
      const { headAt } = steadySea({ depth: 4, height, period }, siteFrom());
      const odd = (time) => lopsided * height * Math.sin((4 * Math.PI * time) / period);
      const readings = sample((time) => headAt(time) + odd(time), { seconds: 200, rate, noise });
      const methods = methodsOf(readings, false);
      expect(methodsOf(readings, true)).toEqual(methods);
      seen.add(methods[methods.length >> 1]);
    }),
    { numRuns: 30 },
  );
  expect([...seen]).toEqual(expect.arrayContaining(['steady', 'irregular']));
});
