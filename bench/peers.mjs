import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { computeWave } from '../dist/solver/index.js';
import { endless } from '../test/support/numbers.js';
import { bestTimes, onOneCore, printTable, runCommand } from './measure.mjs';
import { writeDays } from './records.mjs';

const PYTHON = process.env.PYTHON ?? 'python3';
/** The relative error allowed in both the crest and the celerity. */
const ACCURACY = 1e-6;
const TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
const WAVES = {
  Gentle: { depth: 10, height: 1, length: 70 },
  Steep: { depth: 10, height: 4, length: 75 },
  'Long and steep': { depth: 5, height: 2.5, length: 100 },
  'Deep and steep': { depth: 30, height: 5, length: 50 },
};

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

function python(script, ...args) {
  const [program, ...rest] = onOneCore(PYTHON, path(`peers/${script}`), ...args);
  return execFileSync(program, rest, { encoding: 'utf8', stdio: 'pipe' });
}

export const runOceanlyz = (file, folder) => python('day.py', file, folder);

export function isInstalled(peer) {
  const found = spawnSync(PYTHON, ['-c', `import ${peer}`]).status === 0;
  if (!found) console.log(`\n${peer} is left out, as ${PYTHON} cannot import it.`);
  return found;
}

function besideRaschii() {
  const rows = Object.entries(WAVES).map(([name, request]) => {
    const { crest, celerity } = computeWave({ ...request, tolerance: 1e-12 });
    const tolerance = TOLERANCES.find((tolerance) => {
      const wave = computeWave({ ...request, tolerance });
      return [wave.crest / crest, wave.celerity / celerity].every((ratio) => Math.abs(ratio - 1) <= ACCURACY);
    });
    const [own] = bestTimes([() => computeWave({ ...request, tolerance })], 200);
    const peer = JSON.parse(python('forward.py', JSON.stringify({ ...request, crest, celerity, accuracy: ACCURACY })));
    const ratio = (peer.milliseconds / own).toFixed(1);
    return [name, `${own.toFixed(2)} ms`, `${peer.milliseconds.toFixed(0)} ms, ${peer.terms} terms`, ratio];
  });
  printTable(`A forward wave to ${ACCURACY}`, ['Wave', 'Crestline', 'Raschii', 'Times faster'], rows);
}

function columnOf(file, index, isKept = () => true) {
  const [, ...lines] = readFileSync(file, 'utf8').trim().split('\n');
  return lines.filter(isKept).map((line) => Number.parseFloat(line.split(',')[index]));
}

/** In shallow water the surface has samples between the sensor's own. */
const isAtReading = (line) => /\.(000|250|500|750)Z/.test(line);

/** The root mean square error, as a share of the true surface's own. */
function errorOf(surface, truthAt) {
  const sumOfSquares = (valueAt) => surface.reduce((sum, _, i) => sum + valueAt(i) ** 2, 0);
  return `${(100 * Math.sqrt(sumOfSquares((i) => surface[i] - truthAt(i)) / sumOfSquares(truthAt))).toFixed(1)} %`;
}

function besideOceanlyz() {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const file = join(folder, 'record.csv');
  const rows = ['seas/storm', 'seas/steep-swell'].map((name) => {
    writeDays(file, name, 1);
    // The true surface is sampled twice as fast as the pressure.
    const truthAt = endless(columnOf(path(`../test/data/${name}/surface.csv`), 1).filter((_, i) => i % 2 === 0));
    const own = runCommand(['process', file, '--out', folder, '--reference', 'gauge', '--threads', 1]).seconds;
    const [peer] = bestTimes([() => runOceanlyz(file, folder)], 1);
    return [
      name,
      `${own.toFixed(1)} s, ${errorOf(columnOf(join(folder, 'surface.csv'), 1, isAtReading), truthAt)}`,
      `${(peer / 1000).toFixed(1)} s, ${errorOf(columnOf(join(folder, 'peer-surface.csv'), 0), truthAt)}`,
    ];
  });
  rmSync(folder, { recursive: true });
  printTable('A day at 4 Hz: time, and error of the surface', ['Recording', 'Crestline', 'OCEANLYZ'], rows);
}

export function benchmarkRaschii() {
  if (isInstalled('raschii')) besideRaschii();
}

export function benchmarkOceanlyz() {
  if (isInstalled('oceanlyz')) besideOceanlyz();
}
