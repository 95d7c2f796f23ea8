import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { median, smoothRamp } from '../../src/solver/numerics/arrays.ts';
import { readCsv, simulated } from '../support/files.js';
import { expectWithin, rms } from '../support/numbers.js';
import { runPipeline, START, sample, simulatedCase, slice } from '../support/pipeline.js';

const cosine = (amplitude, period, seconds, phase = 0) =>
  amplitude * Math.cos((2 * Math.PI * seconds) / period + phase);
/** The hydrostatic method gives the head back, so the surface is known exactly. */
const onSurface = (etaAt, options, facts) =>
  runPipeline(
    sample((seconds) => 10 + etaAt(seconds), { seconds: 1500, ...options }),
    facts,
    'hydrostatic',
  );

describe('single waves', () => {
  it('have their crests and troughs found between samples', () => {
    const { waves } = onSurface((seconds) => cosine(0.1, 4.3, seconds), { seconds: 300 });
    expect(waves).toHaveLength(69);
    // By the second half the level has settled.
    for (const wave of waves.slice(35, -5)) {
      expectWithin(wave.height, 0.2, 1e-3);
      expect(wave.crest - wave.trough).toBeCloseTo(wave.height, 5);
      expect(wave.period).toBeCloseTo(4.3, 2);
      const periods = (wave.time - START) / 4300;
      expect(periods).toBeCloseTo(Math.round(periods), 3);
      // From one down-crossing to the next, the crest comes last.
      expect((wave.time - wave.start) / 4300).toBeCloseTo(0.75, 1);
    }
  });

  it('name the method at their crest, and have the height of a steep train', () => {
    const { waves } = runPipeline(sample(steadySea({ depth: 6, height: 3, period: 8.1 }, siteFrom()).headAt));
    expect(new Set(waves.slice(1, -1).map(({ method }) => method))).toEqual(new Set(['steady']));
    expectWithin(median(waves.map(({ height }) => height)), 3, 0.003);
  });

  it('include solitary waves in still water, and no noise', () => {
    const { readings, truth, facts } = simulatedCase('trains/solitary-waves');
    const { waves } = runPipeline(readings, facts);
    expect(waves.map(({ time }) => Math.round((time - START) / 100))).toEqual(
      truth.crestTimes.map((time) => Math.round(10 * time)),
    );
    for (const { height } of waves) expectWithin(height, truth.height, 0.01);
  });
});

describe('a sea state', () => {
  it('has the figures that two swells and a long wave must give', () => {
    const { seaStates } = onSurface(
      (seconds) => cosine(1, 10, seconds) + cosine(0.5, 6.1, seconds) + cosine(0.1, 70, seconds),
    );
    const moment = (order) => 0.5 / 10 ** order + 0.125 / 6.1 ** order;
    const expected = {
      hm0: 4 * Math.sqrt(moment(0)),
      tp: 10,
      tm01: moment(0) / moment(1),
      tm02: Math.sqrt(moment(0) / moment(2)),
      tmMinus10: moment(-1) / moment(0),
      hm0Infragravity: 4 * Math.sqrt(0.005),
      // Linear theory's group velocities in 10 m of water.
      energyFlux: 1025 * 9.81 * (0.5 * 8.07 + 0.125 * 5.71),
      depth: 10,
      goodShare: 1,
    };
    for (const [name, value] of Object.entries(expected)) expectWithin(seaStates.at(-1)[name], value, 0.02);

    const { frequency, density } = seaStates.at(-1).spectrum;
    expectWithin(frequency[1] * density.reduce((sum, value) => sum + value), 0.63, 0.01);
  });

  it.each([
    ['sharp crests', 0, 1, 0],
    ['steep fronts', Math.PI / 2, 0, -1],
  ])('tells %s', (_, phase, skewness, asymmetry) => {
    const state = onSurface((seconds) => cosine(1, 10, seconds) + cosine(0.2, 5, seconds, phase)).seaStates.at(-1);
    const size = (0.75 * 0.2) / 0.52 ** 1.5;
    expect(state.skewness).toBeCloseTo(skewness * size, 2);
    expect(state.asymmetry).toBeCloseTo(asymmetry * size, 2);
  });

  it("takes its heights from the measured waves, and has a simulated storm's Hm0", () => {
    const { waves, seaStates } = runPipeline(simulatedCase('seas/storm').readings);
    const heights = waves.map(({ height }) => height).sort((a, b) => b - a);
    const meanOfTop = (count) => heights.slice(0, count).reduce((sum, height) => sum + height) / count;
    const state = seaStates.at(-1);

    expect(state.waveCount).toBe(waves.length);
    expectWithin(state.hmax, heights[0], 1e-5);
    expectWithin(state.crestMax, Math.max(...waves.map(({ crest }) => crest)), 1e-5);
    expectWithin(state.h13, meanOfTop(Math.floor(waves.length / 3)), 1e-5);
    expectWithin(state.h110, meanOfTop(Math.floor(waves.length / 10)), 1e-5);
    expectWithin(state.hm0, 4 * rms(readCsv(simulated('seas/storm/surface.csv')).map((row) => row.eta_m)), 0.05);
  });

  it('rolls over the span that is set, on the clock, and closes the record', () => {
    const { seaStates } = onSurface(
      (seconds) => cosine(0.5 + 0.5 * smoothRamp((seconds - 595) / 10), 10, seconds),
      { seconds: 1300 },
      { seaStateSpan: 600 },
    );
    const spans = seaStates.map(({ scope, start, time }) => [scope, (start - START) / 1000, (time - START) / 1000]);
    expect(spans).toEqual([
      ['rolling', 0, 480],
      ['rolling', 0, 600],
      ['rolling', 300, 900],
      ['rolling', 600, 1200],
      ['rolling', 699.75, 1299.75],
    ]);
    expectWithin(seaStates[3].hm0 / seaStates[1].hm0, 2, 0.01);
  });

  it('first comes within ten minutes, states its span, and is suspect until that is nearly full', () => {
    const { seaStates } = onSurface((seconds) => cosine(0.5, 9, seconds), { seconds: 1900 });
    expect(
      seaStates.slice(0, 6).map(({ start, time, quality }) => [start - START, (time - START) / 1000, quality]),
    ).toEqual([
      [0, 480, 3],
      [0, 600, 3],
      [0, 900, 3],
      [0, 1200, 3],
      [0, 1500, 1],
      [0, 1800, 1],
    ]);
  });

  it('hardly moves when one reading is dropped from its end', () => {
    const { readings } = simulatedCase('seas/storm');
    const heights = [1198, 1199, 1200, 1201].map(
      (count) => runPipeline(slice(readings, 0, count)).seaStates.at(-1).hm0,
    );
    for (const hm0 of heights) expectWithin(hm0, heights[0], 0.005);
  });

  it('describes each burst once, and none that is too short', () => {
    const feed = sample((seconds) => 10 + cosine(0.5, 9, seconds), { seconds: 4000 });
    const { seaStates } = runPipeline([slice(feed, 0, 4096), slice(feed, 7200, 11_296), slice(feed, 14_400, 14_500)]);
    // Until the first has ended, nothing shows that it is a burst.
    const later = seaStates.filter(({ time }) => time > START + 1_000_000);
    expect(later.map(({ scope, start, time }) => [scope, time - start])).toEqual(Array(2).fill(['burst', 1_023_750]));
  });
});
