// The simulated lines of gauges, and how their warnings are scored. It imports nothing from the source, so that the benchmark can use it too.
import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(new URL(`../data/beaches/${path}`, import.meta.url), 'utf8');

function columnsOf(path) {
  const [names, ...rows] = read(path)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return Object.fromEntries(names.map((name, i) => [name, Float64Array.from(rows, (row) => Number(row[i]))]));
}

/** The settings that forecast one gauge from gauge `a`, and the readings of both, with their times in ms from `start`. */
export function beach(name, target, start = 0) {
  const { gauges } = JSON.parse(read(`${name}/case.json`));
  const columns = columnsOf(`${name}/pressure.csv`);
  const time = columns.time_s.map((seconds) => start + 1000 * seconds);
  const factsOf = (id) => ({ position: { x: gauges[id].x, y: 0 }, sensorHeight: gauges[id].sensorHeight });
  const crests = columnsOf(`${name}/crests-${target}.csv`);
  return {
    gauges,
    settings: {
      defaults: { reference: 'gauge' },
      sensors: { a: factsOf('a'), [target]: { ...factsOf(target), forecastFrom: 'a' } },
    },
    readings: ['a', target].map((sensor) => ({ sensor, time, pressure: columns[sensor] })),
    /** Of the true surface's down-crossing waves. */
    crests: Array.from(crests.crest_m, (crest, i) => ({
      crest,
      start: start + 1000 * crests.start_s[i],
      time: start + 1000 * crests.time_s[i],
    })),
  };
}

/** In ms: the start of a record, in which the forecast has yet to measure its skill. */
const LEARNING = 300_000;
/** The threshold is at the crest of this rank. */
const RANK = 10;
const MARGIN = 0.1;

/** `alertsAt` gives the alerts of a crest rule with `ahead` and a threshold. */
export function warningScores(crests, alertsAt) {
  const scored = crests.filter(({ time }) => time > LEARNING);
  const threshold = scored.map(({ crest }) => crest).sort((a, b) => b - a)[RANK - 1];
  const warnings = alertsAt(threshold)
    .filter(({ state, time }) => state === 'expected' && time > LEARNING && time < crests.at(-1).time)
    .map((alert) => ({ ...alert, wave: crests.findLast(({ start }) => start <= alert.time) }));
  const isWarned = (crest) => warnings.some(({ wave }) => wave === crest);
  const misses = scored.filter((wave) => wave.crest >= threshold && !isWarned(wave));
  const hits = warnings.filter(({ wave }) => wave.crest >= threshold);
  const falseOnes = warnings.filter(({ wave }) => wave.crest < threshold);
  return {
    threshold,
    hits: scored.filter((wave) => wave.crest >= threshold && isWarned(wave)).length,
    misses: misses.length,
    clearMisses: misses.filter(({ crest }) => crest >= (1 + MARGIN) * threshold).length,
    falseWarnings: falseOnes.length,
    clearlyFalse: falseOnes.filter(({ wave }) => wave.crest <= (1 - MARGIN) * threshold).length,
    leads: hits.map(({ wave, seenUntil }) => (wave.time - seenUntil) / 1000),
  };
}
