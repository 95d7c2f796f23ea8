import { describe, expect, it } from 'vitest';
import { eventfulRecord } from '../support/eventful.js';
import { runPipeline, START, slice } from '../support/pipeline.js';

describe('in a glassy calm under a tide', () => {
  const calm = eventfulRecord([['calm', 5]]);

  it("the tide's remainder is no wave", () => {
    expect(runPipeline(calm).waves).toEqual([]);
  });

  it.each([0.5, 1.5, 1.501, 3.249, 3.3])('a solitary wave after %f h is counted within ten minutes', (hours) => {
    const crestTime = START + 3_600_000 * hours;
    const pulse = (time) => (1025 * 9.81 * 0.5) / Math.cosh((time - crestTime) / 4000) ** 2;
    const readings = { ...calm, pressure: calm.pressure.map((value, i) => value + pulse(calm.time[i])) };
    const [first, end] = [-0.5, 0.25].map((offset) => Math.round(7200 * (hours + offset)));
    const large = runPipeline(slice(readings, first, end)).waves.filter(({ height }) => height > 0.1);
    expect(large).toHaveLength(1);
    expect(Math.abs(large[0].time - crestTime)).toBeLessThan(500);
    expect(large[0].period).toBeLessThanOrEqual(600);
  });
});
