import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/simulation/random.ts';
import { bedPressureUnder, computeWave, recoverWave, WaveInputError } from '../../src/solver/index.ts';
import { Budget } from '../../src/solver/steady/budget.ts';
import { linearGuess } from '../../src/solver/steady/guess.ts';
import { evaluate } from '../../src/solver/steady/model/equations.ts';
import { solveHybrid } from '../../src/solver/steady/recover/hybrid.ts';
import { harmonicsOf } from '../../src/solver/steady/recover/symmetry.ts';
import { readJson, simulated } from '../support/files.js';
import { between, expectWithin, range } from '../support/numbers.js';
import { surfaceError } from '../support/surface-error.js';

const exactCase = (name) => ['input', 'truth'].map((part) => readJson(simulated(`steady/${name}/${part}.json`)));
const shifted = (wave, x, crestX) => x.map((at) => wave.flowAt(at - crestX, -wave.depth).pressure);

describe('exact waves from conformal mapping', () => {
  it.each(readdirSync(simulated('steady')))('%s is recovered within its limits', (name) => {
    const [input, truth] = exactCase(name);
    const wave = recoverWave(input);
    expect(wave).toMatchObject({ converged: true, overhanging: name === 'overhanging', warnings: [] });
    expect(surfaceError(wave, truth) / truth.depth).toBeLessThan(truth.limits.eta);
    expect(Math.abs(wave.bernoulliSurface - truth.bernoulliSurface) / 9.81 / truth.depth).toBeLessThan(
      truth.limits.bernoulli,
    );
    expect(wave.vorticity).toBeCloseTo(truth.vorticity, 8);
    expectWithin(wave.celerity, truth.celerity, 1e-8);

    if (name !== 'overhanging') return;
    const points = wave.stagnationPoints.map(({ x, y, kind }) => [(x - wave.crestX).toFixed(8), y.toFixed(2), kind]);
    expect(points).toEqual([
      ['-0.79338164', '-1.00', 'saddle'],
      ['0.79338164', '-1.00', 'saddle'],
      ['0.00000000', '-0.17', 'centre'],
    ]);
  });

  it('the hybrid equation alone, with the surface equation, gives the wave', () => {
    const [input, { depth, height }] = exactCase('shear-negative');
    const head = Float64Array.from(input.pressure, (pascals) => pascals / (1025 * 9.81 * depth));
    const { cosine } = harmonicsOf(Float64Array.from(input.x), head, input.wavelength, 40);
    const branch = {
      kind: 'periodic',
      extent: { length: 2 * Math.PI },
      water: { sensorHeight: 0, vorticity: -0.6, current: 0 },
    };
    const effort = { resolution: { tolerance: 1e-9, maxModes: 48 }, budget: new Budget({ iterations: 50, modes: 48 }) };

    const shape = solveHybrid({ branch, pressure: cosine }, linearGuess(1, 0.2, -0.6), effort);
    const { surface } = evaluate(shape, branch);
    expectWithin(surface.height.value * depth, height, 1e-8);
  });
});

describe('a round trip', () => {
  const extents = fc.oneof(between(2, 30), between(2, 30), fc.constant('solitary'));
  const shares = fc.oneof(between(0.02, 0.85), fc.constant(0.85));

  it('gives the wave back, up to 85 % of the highest, with either sign of vorticity and the crest anywhere', () => {
    fc.assert(
      fc.property(
        between(0.1, 50),
        extents,
        between(-1, 1),
        shares,
        between(-0.4, 0.4),
        (depth, extent, shear, share, place) => {
          const solitary = extent === 'solitary';
          const request = {
            depth,
            solitary,
            length: solitary ? undefined : extent * depth,
            vorticity: shear * Math.sqrt(9.81 / depth),
          };
          const tallest = computeWave({ ...request, height: (solitary ? 1.2 : 3) * depth, tolerance: 1e-3 });
          const wave = computeWave({ ...request, height: share * (tallest.height ?? tallest.heightReached) });

          const record = bedPressureUnder(wave);
          const crestX = place * (wave.wavelength ?? 20 * depth);
          const back = recoverWave({ ...record, pressure: shifted(wave, record.x, crestX) });
          for (const figure of ['depth', 'height', 'celerity', 'bernoulliSurface'])
            expectWithin(back[figure], wave[figure], 1e-6);
          expect(Math.abs(back.crestX - crestX) / depth).toBeLessThan(1e-6);
        },
      ),
      { numRuns: 24, endOnFailure: true, examples: [[1, 'solitary', 0, 0.005, 0.3]] },
    );
  });

  it('warns near the highest wave, where two waves give nearly the same pressure', () => {
    const back = recoverWave(bedPressureUnder(computeWave({ depth: 1, length: 2, height: 0.272 })));
    expect(back.warnings).toContainEqual(expect.stringMatching(/near the highest/));
  });
});

describe('noisy pressure at uneven steps', () => {
  function trials(wave, count, noise, vorticity) {
    const random = new Random(7);
    const span = wave.wavelength ?? 40 * wave.depth;
    return range(count).map(() => {
      const x = range(80)
        .map(() => span * (random.uniform() - 0.5))
        .sort((a, b) => a - b);
      const pressure = shifted(wave, x, 20 * random.uniform()).map((pascals) => pascals + noise * random.normal());
      return recoverWave({ kind: wave.kind, wavelength: wave.wavelength, vorticity, x, pressure });
    });
  }

  it.each([
    [{ length: 40 }, 200, 50, 0, ['height', 'bernoulliSurface']],
    [{ length: 40, vorticity: 0.5 }, 200, 10, 'unknown', ['height', 'bernoulliSurface', 'vorticity']],
    [{ solitary: true }, 60, 50, 0, ['height', 'bernoulliSurface']],
  ])(
    'has the truth within two standard errors about 19 times in 20: %j',
    (request, count, noise, vorticity, figures) => {
      const wave = computeWave({ depth: 5, height: 2, ...request });
      const results = trials(wave, count, noise, vorticity);
      for (const figure of figures) {
        const scores = results.map((result) => (result[figure] - wave[figure]) / result[`${figure}Error`]);
        // Three standard deviations of the count, and of the scores' spread, that chance allows.
        const covered = scores.filter((score) => Math.abs(score) < 2).length / count;
        expect(Math.abs(covered - 0.95), figure).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / count));
        expectWithin(Math.hypot(...scores) / Math.sqrt(count), 1, 3 / Math.sqrt(2 * count));
      }
    },
  );

  it('says so where a low wave cannot fix the vorticity', () => {
    const results = trials(computeWave({ depth: 5, height: 0.1, length: 40 }), 3, 20, 'unknown');
    expect(results.map(({ reason }) => reason)).toEqual(Array(3).fill('vorticity-undetermined'));
  });
});

describe('bad input', () => {
  const x = range(64);
  const recordOf = (anomalyAt) => ({
    kind: 'periodic',
    wavelength: 64,
    x,
    pressure: x.map((at) => 50_000 + anomalyAt((at * Math.PI) / 32)),
  });
  const good = recordOf((phase) => 100 * Math.cos(phase));

  it.each([
    [{ x: [0, 1, 2], pressure: [1, 2, 3] }, /x has 3 points. Give from 12/],
    [{ x: range(20_001) }, /to 20000/],
    [{ pressure: good.pressure.slice(1) }, /pair up/],
    [{ pressure: good.pressure.map((value) => -value) }, /depth of zero or less/],
    [{ pressure: good.pressure.with(5, Number.NaN) }, /pressure\[5\] must be a finite number, but is NaN/],
    [{ x: x.with(9, 3) }, /x must increase, but x\[9\] is 3/],
    [{ wavelength: undefined }, /wavelength .* is missing/],
    [{ wavelength: 640 }, /90 % of the wavelength bare/],
    [{ kind: 'standing' }, /kind must be/],
    [{ vorticity: 'strong' }, /vorticity must be/],
    [{ x: undefined }, /x must be an array/],
  ])('is refused with its cause (case %#)', (change, message) => {
    expect(() => recoverWave({ ...good, ...change })).toThrow(WaveInputError);
    expect(() => recoverWave({ ...good, ...change })).toThrow(message);
  });

  const random = new Random(2);
  it.each([
    ['a flat record', 'flat-record', () => 0],
    ['noise alone', 'flat-record', () => 20 * random.normal()],
    ['a sawtooth', 'no-steady-wave', (phase) => 1000 * phase],
    ['two crests to a wavelength', 'no-steady-wave', (phase) => 3000 * Math.cos(2 * phase)],
    ['more pressure than any wave gives', 'no-steady-wave', (phase) => 40_000 * Math.cos(phase)],
  ])('%s gives no wave', (_, reason, anomalyAt) => {
    expect(recoverWave(recordOf(anomalyAt))).toEqual({ converged: false, reason, message: expect.any(String) });
  });
});
