import { concat, EMPTY, from, NEVER } from 'rxjs';
import { mapColumns, sampleTime } from '../../src/model/readings.ts';
import { siteFrom } from '../../src/model/site.ts';
import { sensorPipeline } from '../../src/pipeline/sensor-pipeline.ts';
import { Random } from '../../src/simulation/random.ts';
import { readCsv, readJson, simulated } from './files.js';
import { rms } from './numbers.js';
import { surfaceScores } from './surface-scores.js';

export const START = Date.UTC(2026, 0, 5, 12);

/** Readings of a head that is given in metres as a function of seconds. */
export function sample(headAt, { rate = 4, seconds = 300, noise = 0, start = START } = {}) {
  const random = new Random(1);
  const time = new Float64Array(Math.round(rate * seconds)).map((_, i) => sampleTime(start, i, rate));
  const pressure = time.map((_, i) => headAt(i / rate) + noise * random.normal());
  return { time, pressure, unit: 'm', reference: 'gauge' };
}

export const slice = (readings, first, end) => mapColumns(readings, (column) => column.slice(first, end));

export function simulatedCase(name) {
  const rows = readCsv(simulated(`${name}/pressure.csv`));
  const time = Float64Array.from(rows, (row) => START + 1000 * row.time_s);
  const readings = { time, pressure: Float64Array.from(rows, (row) => row.pressure_Pa), reference: 'gauge' };
  const truth = readJson(simulated(`${name}/case.json`));
  return { readings, truth, facts: { sensorHeight: truth.sensorHeight, vorticity: truth.vorticity } };
}

/** Runs an operator on a list: to its end, unless more might follow. */
export function through(operator, inputs, ends = true) {
  const outputs = [];
  const errors = [];
  concat(from(inputs), ends ? EMPTY : NEVER)
    .pipe(operator)
    .subscribe({ next: (output) => outputs.push(output), error: (error) => errors.push(error) });
  if (errors.length > 0) throw errors[0];
  return outputs;
}

export const ofType = (records, type) => records.filter((record) => record.type === type);

/** Only the order within each type is promised. */
export const byType = (records) => records.toSorted((a, b) => a.type.localeCompare(b.type));

/** Surface records as one list of samples. */
export const samplesIn = (records) =>
  ofType(records, 'surface').flatMap(({ time, eta, depth, method, quality }) =>
    time.map((at, i) => ({ time: at, eta: eta[i], depth: depth[i], method: method[i], quality: quality[i] })),
  );

/** `facts` may also be a whole site. */
export function runPipeline(batches, facts = {}, method = 'auto', rules = [], ends = true, surroundings = {}) {
  const notices = {};
  const notify = (notice) => {
    notices[notice] = (notices[notice] ?? 0) + 1;
  };
  const site = 'airPressureAt' in facts ? facts : siteFrom(facts);
  const records = byType(
    through(
      sensorPipeline({ sensor: 'test', site, method, rules, members: [] }, { notify, ...surroundings }),
      [batches].flat(),
      ends,
    ),
  );
  const surface = samplesIn(records).map((point) => ({ ...point, seconds: (point.time - START) / 1000 }));
  return {
    records,
    notices,
    surface,
    segments: ofType(records, 'segment'),
    alerts: ofType(records, 'alert'),
    statuses: ofType(records, 'status'),
    waves: ofType(records, 'wave'),
    seaStates: ofType(records, 'sea-state'),
  };
}

/** The true surface of a simulated case, with `time` in seconds. */
export function trueSurface(name) {
  const rows = readCsv(simulated(`${name}/surface.csv`));
  return { time: rows.map((row) => row.time_s), value: rows.map((row) => row.eta_m) };
}

export const scoresOf = (surface, truth) =>
  surfaceScores(
    { time: surface.map(({ seconds }) => seconds), value: surface.map(({ eta, depth }) => eta + depth) },
    truth,
  );

/** A surface less its ends, where a window is partly made up. */
export const inner = (surface) =>
  surface.filter(({ seconds }) => seconds > 40 && seconds < surface.at(-1).seconds - 40);

export const methodsIn = (surface) => [...new Set(inner(surface).map(({ method, quality }) => `${method} ${quality}`))];

/** The rms error of a surface, as a share of a simulated sea's own rms. */
export function errorAgainst(sea, surface) {
  const points = inner(surface);
  return (
    rms(points.map(({ seconds, eta }) => eta - sea.etaAt(seconds))) /
    rms(points.map(({ seconds }) => sea.etaAt(seconds)))
  );
}
