import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { wavenumberAt } from '../../src/solver/dispersion.ts';
import { mean } from '../../src/solver/numerics/arrays.ts';
import { solveSegment } from '../../src/solver/steady/stream/solve-segment.ts';
import { headAnomalyAt, surfaceAt } from '../../src/solver/steady/wave.ts';
import { toUnitWater } from '../../src/solver/water.ts';
import { inRepository } from '../support/files.js';
import { between, expectWithin } from '../support/numbers.js';

const still = siteFrom();
const documented = readFileSync(inRepository('docs/records.md'), 'utf8');

function periodicSegment(headAt, period, count = 48) {
  const time = new Float64Array(count).map((_, i) => period * (i / count - 0.5));
  const head = time.map(headAt);
  const level = mean(head);
  return { kind: 'periodic', period, time, level, anomaly: head.map((value) => value - level) };
}

function segmentUnder(request, water, crestTime = 0) {
  const { wave, headAt } = steadySea(request, water);
  return { wave, segment: periodicSegment((time) => headAt(time - crestTime), request.period) };
}

/** A site in any depth, drawn in units of that depth. */
const sites = fc
  .record({ depth: between(0.05, 50), height: between(0, 0.5), shear: between(-0.4, 0.4), drift: between(-0.1, 0.1) })
  .map(({ depth, height, shear, drift }) => {
    const unit = Math.sqrt(depth / 9.81);
    const water = siteFrom({ sensorHeight: height * depth, vorticity: shear / unit, current: (drift * depth) / unit });
    return { depth, unit, water };
  });

describe('fitting a segment', () => {
  it('recovers a periodic wave at any depth, sensor height, shear and current', () => {
    fc.assert(
      fc.property(sites, between(10, 30), between(0.02, 0.35), between(-0.2, 0.2), (site, period, height, phase) => {
        const { depth, unit, water } = site;
        const request = { depth, height: height * depth, period: period * unit };
        // The strongest shear and current together block the shortest of these.
        fc.pre(wavenumberAt((2 * Math.PI) / period, toUnitWater(water, depth)) !== undefined);
        const { wave, segment } = segmentUnder(request, water, phase * request.period);

        const fit = solveSegment(segment, water);
        expect(fit.converged).toBe(true);
        for (const figure of ['height', 'crest', 'depth', 'celerity', 'bernoulliSurface']) {
          expectWithin(fit.wave[figure], wave[figure], 1e-3);
        }
        expect(fit.crest / request.period).toBeCloseTo(phase, 3);
      }),
    );
  });

  it('recovers a solitary wave likewise', () => {
    fc.assert(
      fc.property(sites, between(0.01, 0.45), ({ depth, unit, water }, height) => {
        const { wave, headAt } = steadySea({ depth, height: height * depth, solitary: true }, water);
        const level = depth - water.sensorHeight;
        const time = new Float64Array(81).map((_, i) => (i / 4 - 10.1) * unit);
        const anomaly = time.map((at) => headAt(at) - level);
        const segment = { kind: 'solitary', time, anomaly, level, peakTime: time[40], peak: anomaly[40] };

        const fit = solveSegment(segment, water);
        expectWithin(fit.wave.height, wave.height, 1e-3);
        expectWithin(fit.wave.bernoulliSurface, wave.bernoulliSurface, 1e-3);
      }),
      { numRuns: 12 },
    );
  });

  it('recovers a steep wave on a shear that would block a linear one of its period', () => {
    const water = siteFrom({ vorticity: 1.4007141035914503 });
    const { wave, segment } = segmentUnder({ depth: 5, height: 3, period: 12.13 }, water);
    expectWithin(solveSegment(segment, water).wave.bernoulliSurface, wave.bernoulliSurface, 1e-3);
  });

  it('uses more modes for a steep wave than for a gentle one', () => {
    const pointsFor = (height) =>
      solveSegment(segmentUnder({ depth: 3, height, period: 12 }, still).segment, still).wave.profile.x.length;
    expect(pointsFor(1.7)).toBeGreaterThan(2 * pointsFor(0.05));
  });
});

describe('the warm start', () => {
  const steep = segmentUnder({ depth: 3, height: 1.5, period: 9 }, still);
  const cold = solveSegment(steep.segment, still);

  it('reaches the same wave in fewer iterations', () => {
    const { segment } = segmentUnder({ depth: 3, height: 1.45, period: 9.1 }, still);
    const warm = solveSegment(steep.segment, still, solveSegment(segment, still).asPrevious);
    expect([cold.warmStart, warm.warmStart]).toEqual([false, true]);
    expect(warm.iterations).toBeLessThan(cold.iterations / 2);
    expectWithin(warm.wave.height, cold.wave.height, 1e-3);
  });

  it('gives way to a cold start when it leads nowhere', () => {
    const useless = {
      ...cold.asPrevious,
      shape: { ...cold.shape, unknowns: cold.shape.unknowns.map(() => Number.NaN) },
    };
    const fit = solveSegment(steep.segment, still, useless);
    expect(fit).toMatchObject({ converged: true, warmStart: false });
    expectWithin(fit.wave.height, 1.5, 1e-3);
  });
});

describe('a segment that no wave fits', () => {
  const sinusoid = (depth, amplitude, period, count) =>
    periodicSegment((time) => depth + amplitude * Math.cos((2 * Math.PI * time) / period), period, count);

  it.each([
    ['too-few-samples', sinusoid(5, 0.2, 8, 3), still],
    ['no-wave', sinusoid(5, 0, 8), still],
    ['too-short', sinusoid(30, 0.01, 2), still],
    ['blocked', sinusoid(5, 0.2, 4), siteFrom({ current: -3 })],
    ['too-steep', sinusoid(10, 2.5, 5), still],
    ['sensor-exposed', sinusoid(0.1, 0.3, 8), siteFrom({ sensorHeight: 5 })],
  ])('is named %s, and has no figures', (reason, segment, water) => {
    const result = solveSegment(segment, water);
    expect(result).toMatchObject({ converged: false, reason });
    expect(result.wave).toBeUndefined();
  });

  it('never comes back as a wave with two crests, whatever the samples', () => {
    const harmonics = fc.array(between(-0.4, 0.4), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(harmonics, between(4, 20), (amplitudes, period) => {
        const headAt = (time) =>
          amplitudes.reduce((head, size, n) => head + size * Math.cos((2 * Math.PI * (n + 1) * time) / period + n), 4);
        const result = solveSegment(periodicSegment(headAt, period), still);
        if (!result.converged) return void expect(documented).toContain(`| \`${result.reason}\` |`);

        const { height, profile } = result.wave;
        const fromCrest = profile.eta.slice(profile.eta.length >> 1);
        expect(height).toBeGreaterThan(0);
        expect(fromCrest.every((eta, i) => i === 0 || eta < fromCrest[i - 1] + 0.005 * height)).toBe(true);
      }),
    );
  });
});

describe('a long steep wave that fits badly', () => {
  /** An exact wave, and an odd harmonic that no symmetric wave can explain. */
  function pitchedForward(request, water, pitch) {
    const { wave, headAt } = steadySea(request, water);
    const odd = (time) => pitch * request.height * Math.sin((6 * Math.PI * time) / request.period);
    return { wave, segment: periodicSegment((time) => headAt(time) + odd(time), request.period) };
  }

  it("comes from the table, with the figures and errors of Newton's method", () => {
    const mountings = fc.record({ sensorHeight: between(-0.5, 1), current: between(-0.5, 0.5) });
    fc.assert(
      fc.property(mountings, between(0.7, 1.7), between(8, 16), (facts, height, period) => {
        const { segment } = pitchedForward({ depth: 3, height, period }, siteFrom(facts), 0.06);
        const tabled = solveSegment(segment, siteFrom(facts));
        // The table has no wave with any vorticity at all.
        const solved = solveSegment(segment, siteFrom({ ...facts, vorticity: 1e-9 }));

        expect([tabled.iterations, solved.iterations > 0]).toEqual([0, true]);
        expect(Math.abs(tabled.wave.height - solved.wave.height)).toBeLessThan(solved.errors.height / 5);
        expectWithin(tabled.wave.bernoulliSurface, solved.wave.bernoulliSurface, 0.005);
        expectWithin(tabled.wave.wavelength / tabled.wave.celerity, period, 0.005);
        expectWithin(tabled.wave.wavelength, solved.wave.wavelength, 0.005);
        for (const time of [0, 0.1, 0.25, 0.5].map((share) => share * period)) {
          for (const at of [surfaceAt, headAnomalyAt]) {
            expect(Math.abs(at(tabled.wave, time) - at(solved.wave, time))).toBeLessThan(0.02 * height);
          }
        }
        expectWithin(tabled.errors.height, solved.errors.height, 0.15);
        expect(Math.abs(tabled.crest - solved.crest)).toBeLessThan(0.02);
      }),
      { numRuns: 40 },
    );
  });

  it('is the same whatever the table was asked for before', async () => {
    const [first, second] = [1, 1.8].map((height) => pitchedForward({ depth: 3, height, period: 10 }, still, 0.06));
    const solveAfresh = async (...cases) => {
      vi.resetModules();
      const fresh = await import('../../src/solver/steady/stream/solve-segment.ts');
      return cases.map(({ segment }) => fresh.solveSegment(segment, still).wave);
    };
    expect(await solveAfresh(first, second)).toEqual((await solveAfresh(second, first)).reverse());
  });
});
