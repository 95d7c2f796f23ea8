import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { detrend } from '../../src/pipeline/detrend/detrend.ts';
import { LevelMemory } from '../../src/pipeline/detrend/level.ts';
import { steadySea } from '../../src/simulation/seas.ts';
import { largest } from '../support/numbers.js';
import { sample, through } from '../support/pipeline.js';

/** The level less what it should be, at each second. */
function levelErrors(headAt, levelAt, seconds) {
  const { time, pressure } = sample(headAt, { seconds, noise: 0.001 });
  const blocks = through(detrend(new LevelMemory()), [{ time, head: pressure, quality: time.map(() => 1) }]);
  const level = blocks.flatMap(({ columns, from, to }) => [...columns.level.subarray(from, to)]);
  expect(level).toHaveLength(time.length);
  return level.map((value, i) => value - levelAt(i / 4)).filter((_, i) => i % 4 === 0);
}

describe('the level', () => {
  it('follows a tide of 2 m amplitude under waves, to a centimetre once it has settled', () => {
    const tide = (seconds) => 8 + 2 * Math.sin((2 * Math.PI * seconds) / 44_712);
    const errors = levelErrors((seconds) => tide(seconds) + Math.cos(0.7 * seconds), tide, 4 * 3600);
    expect(largest(errors.slice(600))).toBeLessThan(0.01);
    expect(largest(errors)).toBeLessThan(0.04);
  });

  it.each([60, 150, 250])('takes under 3 %% of a long wave of %d s', (period) => {
    const headAt = (seconds) => 5 + Math.sin((2 * Math.PI * seconds) / period);
    expect(largest(levelErrors(headAt, () => 5, 2400).slice(1200))).toBeLessThan(0.03);
  });

  it('is not raised by a solitary wave', () => {
    const { headAt } = steadySea({ depth: 4, height: 1.6, solitary: true }, siteFrom());
    const errors = levelErrors(
      (seconds) => headAt(seconds - 130),
      () => 4,
      400,
    );
    expect(largest(errors)).toBeLessThan(0.001);
  });

  it('is the mean of a cnoidal train, and not its long flat trough', () => {
    const { headAt } = steadySea({ depth: 2, height: 0.9, period: 17 }, siteFrom());
    expect(largest(levelErrors(headAt, () => 2, 600).slice(120))).toBeLessThan(0.002);
  });
});
