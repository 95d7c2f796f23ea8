import { of } from 'rxjs';
import { siteFrom } from '../dist/model/site.js';
import { detrend } from '../dist/pipeline/detrend/detrend.js';
import { LevelMemory } from '../dist/pipeline/detrend/level.js';
import { segment } from '../dist/pipeline/segment/segment.js';
import { smooth } from '../dist/pipeline/segment/smooth.js';
import { mean } from '../dist/solver/numerics/arrays.js';
import { solveSegment } from '../dist/solver/steady/stream/solve-segment.js';
import { bestTimes, printTable } from './measure.mjs';
import { simulatedRecord } from './records.mjs';

const RECORDS = ['seas/storm', 'seas/swell-shallow', 'trains/stokes-train', 'trains/cnoidal-train'];

function segmentsIn(record, site) {
  const segments = [];
  const head = record.pressure.map((pascals) => pascals / site.density / site.gravity);
  of({ time: record.time, head, quality: head.map(() => 1) })
    .pipe(detrend(new LevelMemory()), smooth(site.gravity), segment(site))
    .subscribe(({ waves }) => segments.push(...waves.map(({ samples }) => samples)));
  return segments;
}

function solveAll(segments, site, warm) {
  let previous;
  return segments.map((samples) => {
    const solution = solveSegment(samples, site, previous);
    if (warm && solution.converged) previous = solution.asPrevious;
    return solution;
  });
}

export function benchmarkSolve() {
  const rows = RECORDS.map((name) => {
    const record = simulatedRecord(name);
    const site = siteFrom(record.facts);
    const segments = segmentsIn(record, site);
    const runs = [true, false].map((isWarm) => () => solveAll(segments, site, isWarm));
    const [warm, cold] = bestTimes(runs, 20).map((time, i) => ({
      time: time / segments.length,
      iterations: mean(runs[i]().map(({ iterations }) => iterations)),
    }));
    const cell = ({ time, iterations }) => `${time.toFixed(2)} ms, ${iterations.toFixed(1)} iterations`;
    return [name, cell(warm), cell(cold), `${Math.round(100 * (1 - warm.time / cold.time))} %`];
  });
  printTable('Solving one segment, on average', ['Recording', 'Warm', 'Cold', 'Time saved'], rows);
}
