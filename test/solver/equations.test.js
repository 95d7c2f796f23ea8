import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate, linearise } from '../../src/solver/steady/equations.ts';
import { linearGuess } from '../../src/solver/steady/guess.ts';
import { FIRST_MODE, withModes } from '../../src/solver/steady/shape.ts';
import { between } from '../support/numbers.js';

const outputs = (equations) => [
  ...equations.constraints,
  ...equations.pressure.harmonics,
  equations.pressure.meanDeficit,
  equations.surface.height,
  equations.frequency,
];

describe('the analytic Jacobian', () => {
  const water = fc.record({ sensorHeight: between(0, 0.6), vorticity: between(-1, 1), current: between(-0.2, 0.2) });
  const extent = fc.constantFrom({ kind: 'periodic', period: 9 }, { kind: 'solitary', length: 20 });
  const slopes = fc.array(between(-0.05, 0.05), { minLength: 8, maxLength: 8 });

  it('agrees with central differences, at any shape', () => {
    fc.assert(
      fc.property(fc.record({ water, extent }), between(0.3, 2), slopes, (branch, wavenumber, modes) => {
        const shape = withModes(linearGuess(wavenumber, 0.1, branch.water.vorticity), 8);
        for (const [n, slope] of modes.entries()) shape[FIRST_MODE + n] += (wavenumber * slope) / (n + 2);
        const gradients = outputs(linearise(shape, branch)).map(({ gradient }) => gradient.slice());

        const step = 1e-6;
        for (const unknown of shape.keys()) {
          const valuesAt = (change) =>
            outputs(evaluate(shape.with(unknown, shape[unknown] + change), branch)).map(({ value }) => value);
          const [above, below] = [valuesAt(step), valuesAt(-step)];
          const errors = gradients.map((gradient, row) => {
            const difference = (above[row] - below[row]) / (2 * step);
            return Math.abs(gradient[unknown] - difference) / (1 + Math.abs(difference));
          });
          expect(Math.max(...errors)).toBeLessThan(1e-6);
        }
      }),
    );
  });
});
