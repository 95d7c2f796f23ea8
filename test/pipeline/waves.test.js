import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { repeated, steadySea } from '../../src/simulation/seas.ts';
import { median } from '../../src/solver/numerics/arrays.ts';
import { readCsv, simulated } from '../support/files.js';
import { expectWithin, largest, rms } from '../support/numbers.js';
import { runPipeline, START, sample, simulatedCase, slice } from '../support/pipeline.js';

const still = siteFrom();
const kindsOf = (segments) => segments.map(({ kind }) => kind);

describe.each(readdirSync(simulated('trains')))('the train %s', (name) => {
  const { readings, truth, facts } = simulatedCase(`trains/${name}`);
  const { segments, surface } = runPipeline(readings, facts);

  it('has each wave found, of the right kind, with its height and B_s', () => {
    const count = truth.crestTimes?.length ?? Math.floor(600 / truth.period) - 1;
    expect(kindsOf(segments)).toEqual(Array(count).fill(truth.kind));
    expect(segments.every(({ steady }) => steady)).toBe(true);
    for (const figure of ['height', 'crest', 'celerity', 'bernoulliSurface']) {
      expectWithin(median(segments.map((segment) => segment[figure])), truth[figure], 0.005);
    }
    expect(segments.slice(1).every(({ warmStart, iterations }) => warmStart && iterations <= 3)).toBe(true);
  });

  it('has its surface to within 1.5 %', () => {
    const trueEta = new Map(readCsv(simulated(`trains/${name}/surface.csv`)).map((row) => [row.time_s, row.eta_m]));
    const inner = surface.filter(({ seconds }) => seconds > 40 && seconds < 560);
    const errors = inner.map(({ seconds, eta, depth }) => depth + eta - truth.depth - trueEta.get(seconds));
    expect(rms(errors) / rms(inner.map(({ eta }) => eta))).toBeLessThan(0.015);
  });
});

describe.each(readdirSync(simulated('seas')))('the irregular sea %s', (name) => {
  const { segments } = runPipeline(simulatedCase(`seas/${name}`).readings);

  it('has 97 % of its segments converge to a wave with one crest and a positive height', () => {
    const isTrueWave = ({ converged, height, profile }) => {
      const crests = profile?.eta.filter(
        (eta, i, all) => eta > all[i - 1] && eta > all[i + 1] && eta > all[0] + 0.002 * height,
      );
      return converged && height > 0 && crests.length === 1;
    };
    expect(segments.length).toBeGreaterThan(70);
    expect(segments.filter(isTrueWave).length / segments.length).toBeGreaterThanOrEqual(0.97);
  });

  it('is not taken for a steady train, or for solitary waves', () => {
    expect(segments.filter(({ steady }) => steady).length / segments.length).toBeLessThan(0.03);
    expect(kindsOf(segments)).not.toContain('solitary');
  });
});

describe.each([
  [0.05, 500],
  [50, 2],
])('%d m of water at %d Hz, with no tuning', (depth, rate) => {
  const unit = Math.sqrt(depth / 9.81);
  const run = ({ headAt }) => runPipeline(sample(headAt, { rate, seconds: 400 * unit, noise: 0.001 * depth }));

  it('gives a train', () => {
    const { segments } = run(steadySea({ depth, height: 0.3 * depth, period: 10 * unit }, still));
    expect(kindsOf(segments)).toEqual(Array(39).fill('periodic'));
    expectWithin(median(segments.map(({ height }) => height)), 0.3 * depth, 0.005);
  });

  it('gives solitary waves', () => {
    const { segments } = run(repeated(steadySea({ depth, height: 0.3 * depth, solitary: true }, still), 200 * unit));
    expect(kindsOf(segments)).toEqual(['solitary', 'solitary']);
    for (const { height } of segments) expectWithin(height, 0.3 * depth, 0.01);
    expectWithin(segments[0].crestTime - START, 100_000 * unit, 1e-3);
  });
});

describe('segmentation', () => {
  it('takes long swell in shallow water for a train, though each crest looks solitary', () => {
    const { segments } = runPipeline(sample(steadySea({ depth: 2, height: 0.9, period: 20 }, still).headAt));
    expect(kindsOf(segments)).toEqual(Array(14).fill('periodic'));
  });

  it('finds a solitary wave among ripples, and keeps the ripples in the surface', () => {
    const wave = steadySea({ depth: 4, height: 1.2, solitary: true }, still);
    const ripple = steadySea({ depth: 4, height: 0.05, period: 5.3 }, still);
    const { segments, surface } = runPipeline(sample((time) => wave.headAt(time - 150) + ripple.headAt(time) - 4));
    expect(segments.filter(({ kind }) => kind === 'solitary')).toMatchObject([{ steady: true }]);

    const inner = surface.filter(({ seconds }) => seconds > 100 && seconds < 200);
    const errors = inner.map(({ seconds, eta }) => eta - wave.etaAt(seconds - 150) - ripple.etaAt(seconds));
    expect(largest(errors)).toBeLessThan(0.03);
  });

  it('finds no waves in still water with noise', () => {
    expect(runPipeline(sample(() => 5, { seconds: 3600, noise: 0.002 })).segments).toEqual([]);
  });

  it('leaves a long wave in the surface, and makes no segment of it', () => {
    const hump = (seconds) => 0.5 / Math.cosh((seconds - 1300) / 30) ** 2;
    const { segments, surface } = runPipeline(sample((time) => 5 + hump(time), { seconds: 1500, noise: 0.001 }));
    expect(segments).toEqual([]);
    expectWithin(largest(surface.map(({ eta }) => eta)), 0.5, 0.03);
  });
});

describe('the joined surface', () => {
  const train = steadySea({ depth: 6, height: 2, period: 8 }, still);
  const feed = sample(train.headAt, { rate: 16, seconds: 100 });

  it('has no step where a steady profile begins or ends', () => {
    const { surface } = runPipeline(feed);
    const joins = [...surface.keys()].filter((i) => i > 0 && surface[i].method !== surface[i - 1].method);
    expect(joins).toHaveLength(2);
    for (const i of joins) {
      const bends = [-2, -1, 0, 1].map((k) => surface[i + k + 1].eta - 2 * surface[i + k].eta + surface[i + k - 1].eta);
      expect(largest(bends)).toBeLessThan(0.01);
    }
  });

  it.each(['irregular', 'linear', 'hydrostatic', 'bonneton-lannes', 'weakly-dispersive'])(
    'is %s throughout when that is asked for',
    (method) => {
      const { surface, segments } = runPipeline(feed, {}, method);
      expect(new Set(surface.map((point) => point.method))).toEqual(new Set([method]));
      expect(segments.every(({ converged, steady }) => converged && !steady)).toBe(true);
    },
  );

  it('has samples between those of a sensor that is too slow to draw a crest', () => {
    const { surface } = runPipeline(sample(train.headAt, { rate: 1, seconds: 200 }));
    expect(surface.slice(0, 5).map(({ seconds }) => seconds)).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expectWithin(
      largest(surface.filter(({ method }) => method === 'steady').map(({ eta }) => eta)),
      train.wave.crest,
      0.02,
    );
  });

  it('is suspect under waves too steep to be steady, whose segments give no figures', () => {
    const { surface, segments } = runPipeline(sample((time) => 10 + 2.5 * Math.cos(1.25 * time), { seconds: 40 }));
    expect(segments[0]).toMatchObject({ converged: false, reason: 'too-steep', height: null, bernoulliSurface: null });
    const under = surface.filter(({ time }) => time >= segments[0].start && time < segments.at(-1).end);
    expect(new Set(under.map(({ quality }) => quality))).toEqual(new Set([3]));
  });
});

describe('standard errors on segments', () => {
  const request = { depth: 5, height: 2, period: 9.13 };
  const site = { sensorHeight: 0.3, vorticity: 0.3 };
  const { wave, headAt } = steadySea(request, siteFrom(site));
  const feed = sample(headAt, { seconds: 2400, noise: 0.003 });
  const covered = (segments, figure) =>
    segments.filter((segment) => Math.abs(segment[figure] - wave[figure]) < 2 * segment[`${figure}Error`]).length /
    segments.length;

  it.each([
    [0.3, ['height', 'bernoulliSurface']],
    ['unknown', ['height', 'bernoulliSurface', 'vorticity']],
  ])('cover the truth about 19 times in 20, with the vorticity %s', (vorticity, figures) => {
    const segments = runPipeline(feed, { ...site, vorticity }).segments.filter((segment) => segment.vorticity !== null);
    expect(segments.length).toBeGreaterThan(240);
    for (const figure of figures) {
      expect(covered(segments, figure), figure).toBeGreaterThan(0.9);
      expect(covered(segments, figure), figure).toBeLessThan(0.995);
    }
  });

  it('leave an unknown vorticity null in an irregular sea, which cannot fix it', () => {
    const { segments } = runPipeline(slice(simulatedCase('seas/storm').readings, 0, 1200), { vorticity: 'unknown' });
    expect(segments.length).toBeGreaterThan(25);
    for (const segment of segments)
      expect(segment).toMatchObject({ converged: true, vorticity: null, vorticityError: null });
  });
});
