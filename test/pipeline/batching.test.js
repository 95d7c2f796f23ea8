import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runPipeline, simulatedCase, slice } from '../support/pipeline.js';

/** Cuts readings into batches of the given sizes, over and over. */
function batched(readings, sizes) {
  const batches = [];
  for (let first = 0, turn = 0; first < readings.time.length; turn++) {
    const end = first + sizes[turn % sizes.length];
    batches.push(slice(readings, first, end));
    first = end;
  }
  return batches;
}

/** Adds a missing value, a long gap, a swap, a repeat and a late reading. */
function damaged({ time, pressure, ...rest }) {
  const order = [...time.keys()].filter((i) => i < 700 || i >= 740);
  order.splice(300, 2, 301, 300);
  order.splice(400, 0, 398);
  order.splice(500, 0, 450);
  return {
    ...rest,
    time: Float64Array.from(order, (i) => time[i]),
    pressure: Float64Array.from(order, (i) => (i === 200 ? Number.NaN : pressure[i])),
  };
}

const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 600 })), { minLength: 1 });

describe.each(['seas/steep-swell', 'trains/stokes-train', 'trains/solitary-waves'])('%s', (name) => {
  const { readings, facts: site } = simulatedCase(name);
  const facts = { ...site, seaStateSpan: 100, seaStateEvery: 30 };
  const clean = slice(readings, 0, 1500);

  it.each([
    ['clean', clean],
    ['damaged', damaged(clean)],
  ])('gives the same records however a %s feed is batched', (_, feed) => {
    const whole = runPipeline(feed, facts);
    for (const found of [whole.segments, whole.waves, whole.seaStates]) expect(found.length).toBeGreaterThan(0);
    expect(whole.surface.length).toBeGreaterThan(1400);

    fc.assert(
      fc.property(sizes, (batchSizes) => {
        const { records, notices } = runPipeline(batched(feed, batchSizes), facts);
        expect(JSON.stringify(records)).toBe(JSON.stringify(whole.records));
        expect(notices).toEqual(whole.notices);
      }),
      { numRuns: 8, examples: [[[1]]] },
    );
  });
});

it('gives the records of a clean feed when readings are shuffled and repeated within the wait', () => {
  const clean = slice(simulatedCase('seas/storm').readings, 0, 600);
  const expected = JSON.stringify(runPipeline(clean).records);
  const delays = fc.array(fc.integer({ min: 0, max: 1900 }), { minLength: 700, maxLength: 700 });

  fc.assert(
    fc.property(delays, (delay) => {
      const arrivals = delay.map((wait, i) => ({ index: i % 600, at: clean.time[i % 600] + wait }));
      const feed = arrivals.sort((a, b) => a.at - b.at).map(({ index }) => slice(clean, index, index + 1));
      const { records, notices } = runPipeline(feed);
      expect(JSON.stringify(records)).toBe(expected);
      expect((notices.repeated ?? 0) + (notices.late ?? 0)).toBe(100);
    }),
    { numRuns: 8 },
  );
});
