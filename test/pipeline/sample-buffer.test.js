import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SampleBuffer } from '../../src/pipeline/sample-buffer.ts';
import { range } from '../support/numbers.js';

it('holds what a list would, and leaves every earlier view as it was', () => {
  const steps = fc.array(fc.record({ added: fc.nat(150), dropped: fc.nat(150) }), { maxLength: 30 });
  fc.assert(
    fc.property(steps, (all) => {
      const buffer = new SampleBuffer(['head'], ['twice']);
      const views = [];
      let [first, end] = [0, 0];
      for (const { added, dropped } of all) {
        const time = Float64Array.from(range(added + 2), (i) => end + i - 1);
        buffer.append({ columns: { time, head: time.map((at) => -at) }, from: 1, to: added + 1 });
        const { columns, from, to } = buffer.rows(buffer.length - added);
        for (let i = from; i < to; i++) columns.twice[i] = 2 * columns.time[i];
        end += added;
        first = Math.min(end, first + dropped);
        buffer.dropBefore(first);
        views.push({ view: buffer.view(), times: range(end).slice(first) });
      }
      for (const { view, times } of views) {
        expect([...view.time]).toEqual(times);
        expect([...view.head]).toEqual(times.map((at) => -at));
        expect([...view.twice]).toEqual(times.map((at) => 2 * at));
      }
    }),
    { numRuns: 40 },
  );
});
