import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { linearGuess } from '../../src/solver/steady/guess.ts';
import { evaluate, linearise } from '../../src/solver/steady/model/equations.ts';
import { FIRST_MODE, withModes } from '../../src/solver/steady/model/shape.ts';
import { RecoveryEquation } from '../../src/solver/steady/recover/recovery-equation.ts';
import { between } from '../support/numbers.js';

const outputs = (equations) => [
  ...equations.surfaceEquation.residuals(),
  ...new RecoveryEquation(equations.flow).residuals(Float64Array.of(0, 0.03, 0.01)),
  equations.level,
  equations.extent,
  equations.vorticity,
  equations.bernoulliSurface,
  ...equations.pressure.harmonics,
  equations.pressure.meanDeficit,
  equations.surface.height,
  equations.frequency,
];

describe('the analytic Jacobian', () => {
  const water = fc.record({ sensorHeight: between(0, 0.6), vorticity: between(-1, 1), current: between(-0.2, 0.2) });
  const kind = fc.constantFrom('periodic', 'solitary');
  const extent = fc.constantFrom({ period: 9 }, { length: 20 });
  const spacings = fc.record({ gathering: between(-0.6, 0.8), stretch: between(0, 3) });
  const slopes = fc.array(between(-0.05, 0.05), { minLength: 8, maxLength: 8 });

  it('agrees with central differences, at any shape', () => {
    fc.assert(
      fc.property(
        fc.record({ kind, water, extent }),
        between(0.3, 2),
        slopes,
        spacings,
        (branch, wavenumber, modes, spacing) => {
          const { unknowns } = withModes(linearGuess(wavenumber, 0.1, branch.water.vorticity), 8);
          for (const [n, slope] of modes.entries()) unknowns[FIRST_MODE + n] += (wavenumber * slope) / (n + 2);
          const gradients = outputs(linearise({ unknowns, spacing }, branch)).map(({ gradient }) => gradient.slice());

          const step = 1e-6;
          for (const unknown of unknowns.keys()) {
            const valuesAt = (change) =>
              outputs(evaluate({ unknowns: unknowns.with(unknown, unknowns[unknown] + change), spacing }, branch)).map(
                ({ value }) => value,
              );
            const [above, below] = [valuesAt(step), valuesAt(-step)];
            const errors = gradients.map((gradient, row) => {
              const difference = (above[row] - below[row]) / (2 * step);
              return Math.abs(gradient[unknown] - difference) / (1 + Math.abs(difference));
            });
            expect(Math.max(...errors)).toBeLessThan(1e-6);
          }
        },
      ),
    );
  });
});
