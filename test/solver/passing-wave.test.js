import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/records/site.ts';
import { passingWave } from '../../src/solver/steady/passing-wave.ts';
import { readJson, simulated } from '../support/files.js';
import { expectWithin } from '../support/numbers.js';

describe('the forward problem', () => {
  it("gives the values of Fenton's Fourier method", () => {
    const { wave } = passingWave({ depth: 1, height: 0.3, period: 10 }, { ...siteFrom(), gravity: 1 });
    expect(wave.wavelength).toBeCloseTo(9.6896899, 6);
    expect(wave.celerity).toBeCloseTo(0.96896899, 7);
    expect(wave.bernoulliSurface / 2 + 1).toBeCloseTo(1.4730149, 6);
  });

  it.each(['cnoidal-train', 'sheared-train', 'solitary-waves', 'stokes-train'])(
    'matches conformal mapping: %s',
    (name) => {
      const truth = readJson(simulated(`trains/${name}/case.json`));
      const { wave } = passingWave(truth, siteFrom({ vorticity: truth.vorticity }));
      for (const figure of ['crest', 'celerity', 'bernoulliSurface']) expectWithin(wave[figure], truth[figure], 1e-5);
    },
  );

  it('finds no wave beyond the highest', () => {
    expect(passingWave({ depth: 10, height: 6, period: 5 }, siteFrom())).toBeUndefined();
  });
});
