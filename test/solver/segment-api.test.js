import fc from 'fast-check';
import { expect, it } from 'vitest';
import { computeWave, solveSegment, WaveInputError } from '../../src/solver/index.ts';
import { between, expectWithin, largest, range } from '../support/numbers.js';

const ORIGIN = 1_767_614_400;

/** What a sensor reads at 4 Hz while a crest passes at `crestAt` seconds. */
function passing(wave, { seconds, crestAt, sensorHeight = 0 }) {
  const time = range(Math.ceil(4 * seconds)).map((i) => i / 4);
  const pressure = time.map((at) => wave.flowAt(wave.celerity * (crestAt - at), sensorHeight - wave.depth).pressure);
  return { kind: wave.kind, time: time.map((at) => ORIGIN + at), pressure, sensorHeight };
}

it('recovers any periodic wave, with its B_s and the time of its crest, and again from itself', () => {
  fc.assert(
    fc.property(
      between(0.3, 3.5),
      between(7, 12),
      between(0.3, 0.7),
      between(0, 1),
      (height, period, phase, sensorHeight) => {
        const wave = computeWave({ depth: 10, height, period });
        const segment = { ...passing(wave, { seconds: period, crestAt: phase * period, sensorHeight }), period };
        const cold = solveSegment(segment);
        expectWithin(cold.height, height, 0.002);
        expectWithin(cold.bernoulliSurface, wave.bernoulliSurface, 0.002);
        expect(cold.crestTime - ORIGIN).toBeCloseTo(phase * period, 2);
        expectWithin(Math.max(...cold.surface), wave.crest, 0.02);

        const warm = solveSegment(segment, cold);
        expect([cold.warmStart, warm.warmStart]).toEqual([false, true]);
        expect(largest(warm.surface.map((eta, i) => eta - cold.surface[i]))).toBeLessThan(0.002 * height);
      },
    ),
    { numRuns: 20 },
  );
});

it('recovers a solitary wave over still water', () => {
  const wave = computeWave({ depth: 5, height: 2, solitary: true });
  const solved = solveSegment({ ...passing(wave, { seconds: 12, crestAt: 6.1 }), basePressure: 1025 * 9.81 * 5 });
  expectWithin(solved.height, 2, 0.002);
  expectWithin(solved.celerity, wave.celerity, 0.002);
});

const swell = { ...passing(computeWave({ depth: 10, height: 2, period: 8 }), { seconds: 8, crestAt: 4 }), period: 8 };

it('gives the reason where there is no wave, and keeps the start for the next segment', () => {
  const flat = solveSegment({ ...swell, pressure: swell.pressure.map(() => 1e5) }, solveSegment(swell));
  expect(flat).toEqual({ converged: false, reason: 'no-wave' });
  expect(solveSegment(swell, flat).warmStart).toBe(true);
});

it.each([
  [{ period: undefined }, /period must be/],
  [{ period: 16 }, /shorter than its period/],
  [{ kind: 'solitary' }, /basePressure must be/],
  [{ time: swell.time.toReversed() }, /time must increase/],
  [{ pressure: swell.pressure.with(3, null) }, /pressure\[3\]/],
])('refuses a malformed segment, case %#', (change, cause) => {
  expect(() => solveSegment({ ...swell, ...change })).toThrow(cause);
  expect(() => solveSegment({ ...swell, ...change })).toThrow(WaveInputError);
});
