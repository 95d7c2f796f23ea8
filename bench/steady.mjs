import { readdirSync, readFileSync } from 'node:fs';
import { recoverWave } from '../dist/solver/index.js';
import { Budget } from '../dist/solver/steady/budget.js';
import { solveForward } from '../dist/solver/steady/forward.js';
import { respaced } from '../dist/solver/steady/model/respace.js';
import { tail, withModes } from '../dist/solver/steady/model/shape.js';
import { solveAtHeight } from '../dist/solver/steady/walk.js';
import { surfaceError } from '../test/support/surface-error.js';
import { bestTimes, printTable } from './measure.mjs';

const CASES = new URL('../test/data/steady/', import.meta.url);

export function benchmarkRecover() {
  const rows = readdirSync(CASES).map((name) => {
    const [input, truth] = ['input', 'truth'].map((part) =>
      JSON.parse(readFileSync(new URL(`${name}/${part}.json`, CASES))),
    );
    const wave = recoverWave(input);
    const bernoulliError = Math.abs(wave.bernoulliSurface - truth.bernoulliSurface) / input.gravity;
    const errors = [surfaceError(wave, truth), bernoulliError].map((metres) => (metres / truth.depth).toExponential(0));
    return [name, ...errors, `${(bestTimes([() => recoverWave(input)], 3)[0] / 1000).toFixed(2)} s`];
  });
  printTable('recover, from a cold start', ['Case', 'Error in η / d', 'Error in B_s / gd', 'Time'], rows);
}

const TOLERANCE = 1e-6;
const MODES = [16, 24, 32, 48, 64, 96, 128, 192];
const branchOf = (kind, length, vorticity) => ({
  kind,
  extent: { length },
  water: { sensorHeight: 0, current: 0, vorticity },
});

/** The fewest modes that take the series down to the tolerance with the nodes held in one spacing, and a Jacobian's time there. */
function costWith(spacing, exact, branch, height) {
  const moved = respaced(withModes(exact, MODES.at(-1)), spacing);
  const modes = MODES.find((count) => tail(moved, count) <= TOLERANCE);
  if (!modes) return `over ${MODES.at(-1)} modes`;
  const solveOnce = () => {
    const walk = {
      branch,
      resolution: { tolerance: 1, maxModes: modes },
      budget: new Budget({ iterations: 9, modes }),
    };
    return solveAtHeight(withModes(moved, modes), height, walk);
  };
  return `${modes} modes, ${Math.round(bestTimes([solveOnce], 3)[0])} ms`;
}

export function benchmarkNodes() {
  const rows = [
    ['Overhanging', branchOf('periodic', Math.PI, 3 * Math.SQRT2), 1.82],
    ['Solitary, H = 0.2 d, ω = √(g/d)', branchOf('solitary', 100, 1), 0.2],
    ['Solitary, H = 0.45 d', branchOf('solitary', 54, 0), 0.45],
    ['Solitary, H = 0.75 d', branchOf('solitary', 46, 0), 0.75],
  ].map(([name, branch, height]) => {
    const { shape } = solveForward(branch, height, 1e-10);
    const { gathering, stretch } = shape.spacing;
    const spacings = [
      { gathering: 0, stretch: 0 },
      { gathering: 0, stretch: 1 },
      { gathering, stretch: 0 },
      shape.spacing,
    ];
    return [
      name,
      ...spacings.map((spacing) => costWith(spacing, shape, branch, height)),
      `γ = ${gathering}, β = ${stretch}`,
    ];
  });
  printTable(
    `Modes for a tail of ${TOLERANCE}, and one iteration's time`,
    ['Wave', 'Even', 'β = 1', 'γ alone', 'As chosen', 'Choice'],
    rows,
  );
}
