// Directional spectra beside DIWASP's. Both are reduced to figures in the same way, so only the spectra differ.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { siteFrom } from '../dist/model/site.js';
import { Random } from '../dist/simulation/random.js';
import { irregularSea } from '../dist/simulation/seas.js';
import { arraySpreading, velocitySpreading } from '../dist/solver/array/directional-spectrum.js';
import { DIRECTIONS } from '../dist/solver/array/maximum-likelihood.js';
import { mean, sum } from '../dist/solver/numerics/arrays.js';
import { scratchFolder } from '../scripts/servers/server.mjs';
import { DEPTH, degreesApart, LAYOUT, readingsUnder, SWELL, WIND_SEA } from '../test/support/directional-seas.js';
import { bestTimes, onOneCore, printTable } from './measure.mjs';

const PYTHON = process.env.PYTHON ?? 'python3';
const [RATE, SECONDS, SEEDS, SHORE_NORMAL] = [2, 1800, [1, 2, 3], 270];
const REFLECTED = { ...SWELL, significantHeight: SWELL.significantHeight / 2, direction: 2 * 180 - SWELL.direction };
/** Each simulated system is the sum of this many, so that every frequency has waves from many directions. */
const PARTS = 8;
const FREQUENCIES = Array.from({ length: 14 }, (_, i) => (i + 3) / 64);
const water = siteFrom();

function recordUnder(systems, seed) {
  const random = new Random(seed);
  const seas = systems.flatMap(({ significantHeight, ...system }) =>
    Array.from({ length: PARTS }, () =>
      irregularSea({ ...system, depth: DEPTH, significantHeight: significantHeight / Math.sqrt(PARTS) }, water, random),
    ),
  );
  return readingsUnder(seas, random, { seconds: SECONDS });
}

const SOURCES = {
  'Five sensors': {
    own: ({ array }) =>
      arraySpreading(
        array.map(({ sensor, pressure }) => ({
          east: LAYOUT[sensor].x,
          north: LAYOUT[sensor].y,
          heads: pressure,
          depth: DEPTH,
          water,
        })),
      ),
    channels: ({ array }) =>
      array.map(({ sensor, pressure }) => [sensor, { kind: 'pres', ...LAYOUT[sensor], values: [...pressure] }]),
  },
  Velocities: {
    own: ({ puv }) => velocitySpreading([puv.pressure, puv.velocityEast, puv.velocityNorth], DEPTH, water),
    channels: ({ puv }) =>
      Object.entries({ pres: puv.pressure, velx: puv.velocityEast, vely: puv.velocityNorth }).map(([kind, values]) => [
        kind,
        { kind, x: 0, y: 0, values: [...values] },
      ]),
  },
};

/** By method: the directions, a row of energies for each frequency, and the ms that it took. */
function spectraOf(record, source, hasPeer) {
  const spreadings = source.own(record);
  const density = FREQUENCIES.map((one) => spreadings.find(({ frequency }) => frequency === one)?.shares ?? []);
  const [milliseconds] = bestTimes([() => source.own(record)], 5);
  const spectra = { Crestline: { directions: DIRECTIONS, density, milliseconds } };
  if (!hasPeer) return spectra;

  const folder = scratchFolder('bench');
  const path = join(folder, 'record.json');
  const channels = Object.fromEntries(source.channels(record));
  writeFileSync(path, JSON.stringify({ rate: RATE, depth: DEPTH, frequencies: FREQUENCIES, channels }));
  const [program, ...args] = onOneCore(PYTHON, fileURLToPath(new URL('peers/directions.py', import.meta.url)), path);
  const found = JSON.parse(execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' }));
  rmSync(folder, { recursive: true });
  for (const [method, { cartesian, ...rest }] of Object.entries(found)) {
    // Its angles are those toward which the waves go, anticlockwise from east.
    spectra[`DIWASP ${method.toUpperCase()}`] = { ...rest, directions: cartesian.map((angle) => (630 - angle) % 360) };
  }
  return spectra;
}

/** At a system's peak: the incident waves' direction and spread, and the reflection. */
function figuresAt({ directions, density }, { peakPeriod }) {
  const row = density[Math.round(64 / peakPeriod) - 3];
  const incident = directions.map((direction, i) => (degreesApart(direction, SHORE_NORMAL) < 90 ? row[i] : 0));
  const [a, b] = [Math.cos, Math.sin].map(
    (wave) => sum(incident.map((energy, i) => energy * wave((Math.PI * directions[i]) / 180))) / sum(incident),
  );
  return {
    direction: (180 * Math.atan2(b, a)) / Math.PI,
    spread: (180 * Math.sqrt(2 * (1 - Math.hypot(a, b)))) / Math.PI,
    reflection: Math.sqrt(sum(row) / sum(incident) - 1),
  };
}

export function benchmarkDiwasp() {
  const hasPeer = spawnSync(PYTHON, ['-c', 'import diwasp']).status === 0;
  if (!hasPeer) console.log(`\ndiwasp is left out, as ${PYTHON} cannot import it.`);
  const records = [
    [SWELL, WIND_SEA],
    [SWELL, REFLECTED],
  ].map((systems) => SEEDS.map((seed) => recordUnder(systems, seed)));

  const rows = Object.entries(SOURCES).flatMap(([name, source]) => {
    const [crossing, reflected] = records.map((some) => some.map((record) => spectraOf(record, source, hasPeer)));
    return Object.keys(crossing[0]).map((method) => {
      const meanOver = (runs, system, measure) => mean(runs.map((run) => measure(figuresAt(run[method], system))));
      const errorsOf = (system) =>
        [({ direction }) => degreesApart(direction, system.direction), ({ spread }) => Math.abs(spread - system.spread)]
          .map((error) => meanOver(crossing, system, error).toFixed(1))
          .join(' / ');
      const reflections = [crossing, reflected].map((runs) =>
        meanOver(runs, SWELL, ({ reflection }) => reflection).toFixed(2),
      );
      const time = mean(crossing.map((run) => run[method].milliseconds));
      return [name, method, errorsOf(SWELL), errorsOf(WIND_SEA), ...reflections, `${time.toFixed(0)} ms`];
    });
  });
  printTable(
    'Directional spectra: error of the direction / of the spread, in degrees',
    ['From', 'Method', 'Swell', 'Wind sea', 'Reflection of 0', 'Reflection of 0.5', 'Time'],
    rows,
  );
}
