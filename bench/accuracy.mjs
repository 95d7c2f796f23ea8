// Prints the tables of docs/accuracy.md. The public records are read from CRESTLINE_PUBLIC_DATA, where it is set.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { of } from 'rxjs';
import { rulesSchema } from '../dist/model/rule.js';
import { siteFrom } from '../dist/model/site.js';
import { METHOD_CHOICES } from '../dist/pipeline/method-choices.js';
import { sensorPipeline } from '../dist/pipeline/sensor-pipeline.js';
import { Random } from '../dist/simulation/random.js';
import { HeadWindow } from '../dist/solver/head-window.js';
import { mean, standardDeviation } from '../dist/solver/numerics/arrays.js';
import { scaled } from '../dist/solver/numerics/fourier.js';
import { alertScores } from '../test/support/alert-scores.js';
import { surfaceScores } from '../test/support/surface-scores.js';
import { printTable } from './measure.mjs';
import { simulatedRecord } from './records.mjs';
import { printWarnings } from './warnings.mjs';

const SIMULATED = fileURLToPath(new URL('../test/data', import.meta.url));
const PUBLIC = join(process.env.CRESTLINE_PUBLIC_DATA ?? '', 'field');
const WEIGHT = 1025 * 9.81;
/** In seconds. A record's start has no preview. */
const PREVIEW_ENDS = 120;
const METHODS = Object.keys(METHOD_CHOICES);

function columnsOf(path, skip = 1) {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(skip)
    .map((line) => line.split(',').map(Number));
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

function run({ time, pressure, facts }, method, rules = [], surroundings = {}) {
  const records = [];
  const site = siteFrom({ reference: 'gauge' }, facts);
  of({ time, pressure })
    .pipe(sensorPipeline({ sensor: 'a', site, method, rules, members: [] }, surroundings))
    .subscribe((record) => records.push(record));
  return (type) => records.filter((record) => record.type === type);
}

function recordIn(path, facts) {
  const [seconds, pressure] = columnsOf(path);
  return { time: Float64Array.from(seconds, (at) => 1000 * at), pressure: Float64Array.from(pressure), facts };
}

const evenRecord = (pressure, rate, facts) => ({
  time: Float64Array.from(pressure, (_, i) => (1000 * i) / rate),
  pressure: Float64Array.from(pressure),
  facts,
});

function errorsOf(record, method, truthPath, { lead = 0, ends, withCrests = true } = {}) {
  const [time, value] = columnsOf(truthPath);
  const blocks = run(record, method)('surface');
  const recovered = {
    time: blocks.flatMap((block) => block.time.map((at) => at / 1000 - lead)),
    value: blocks.flatMap(({ eta, depth }) => eta.map((height, i) => height + depth[i])),
  };
  const { surface, crests } = surfaceScores(recovered, { time, value }, ends);
  return (withCrests ? [surface, crests] : [surface])
    .map((percent) => percent.toFixed(percent < 9.95 ? 1 : 0))
    .join(' / ');
}

function surfaceRow(name, record, truthPath, options) {
  return [name, ...METHODS.map((method) => errorsOf(record, method, truthPath, options))];
}

function withNoise(record, metres) {
  const random = new Random(1);
  return { ...record, pressure: record.pressure.map((pascals) => pascals + metres * WEIGHT * random.normal()) };
}

function thinned(record, every) {
  const [time, pressure] = [record.time, record.pressure].map((column) => column.filter((_, i) => i % every === 0));
  return { ...record, time, pressure };
}

const WORSE_SENSORS = {
  '1 cm of noise': (record) => withNoise(record, 0.01),
  '2 cm of noise': (record) => withNoise(record, 0.02),
  '2 Hz': (record) => thinned(record, 2),
  '1 Hz': (record) => thinned(record, 4),
};

function worseSensorRow(name) {
  const record = simulatedRecord(`surf/${name}`);
  const truthPath = join(SIMULATED, 'surf', name, 'surface.csv');
  const height = 4 * standardDeviation(columnsOf(truthPath)[1]);
  const errors = Object.values(WORSE_SENSORS).map((worsen) => errorsOf(worsen(record), 'auto', truthPath));
  return [name, (height / record.depth).toFixed(2), ...errors];
}

function realSurfRow([name, file, sensorHeight]) {
  const record = recordIn(join(PUBLIC, '../surf', file), { sensorHeight });
  const [recovered, hydrostatic] = ['auto', 'hydrostatic'].map((method) => run(record, method));
  const percent = (flags) => (100 * mean(flags.map(Number))).toFixed(1);
  const column = (field) => recovered('surface').flatMap((block) => block[field]);
  const highCrests = (records) => {
    const crests = records('wave').map(({ crest }) => crest);
    return mean(crests.sort((a, b) => b - a).slice(0, 30)).toFixed(2);
  };
  return [
    name,
    percent(column('quality').map((flag) => flag !== 1)),
    percent(column('method').map((method) => method === 'local')),
    percent(recovered('wave').map(({ breaking }) => breaking)),
    ...[recovered, hydrostatic].map(highCrests),
  ];
}

function surfaceRows(group, options) {
  return readdirSync(join(SIMULATED, group)).map((name) =>
    surfaceRow(name, simulatedRecord(`${group}/${name}`), join(SIMULATED, group, name, 'surface.csv'), options),
  );
}

function alertRow(name) {
  const [time, value] = columnsOf(join(SIMULATED, name, 'surface.csv'));
  const alertsAt = (crest) => run(simulatedRecord(name), 'auto', rulesSchema.parse([{ name: 'high', crest }]))('alert');
  const { threshold, high, inTime, longestDelay, highConfirmed, lowConfirmed, early, retracted } = alertScores(
    { time, value },
    alertsAt,
  );
  const share = `${retracted} of ${early} (${Math.round((100 * retracted) / early)} %)`;
  return [
    basename(name),
    threshold.toFixed(2),
    high,
    inTime,
    longestDelay.toFixed(2),
    highConfirmed,
    lowConfirmed,
    share,
  ];
}

function previewRow(name) {
  const [time, value] = columnsOf(join(SIMULATED, name, 'surface.csv'));
  const recordsOf = run(simulatedRecord(name), 'auto', [], { wantsPreview: () => true });
  const errorsIn = (blocks) => {
    const seconds = blocks.flatMap((block) => block.time.map((at) => at / 1000));
    const heights = blocks.flatMap(({ eta, depth }) => eta.map((height, i) => height + (depth[i] ?? depth)));
    const { surface, crests } = surfaceScores({ time: seconds, value: heights }, { time, value }, PREVIEW_ENDS);
    return `${surface.toFixed(1)} / ${crests.toFixed(1)}`;
  };
  return [basename(name), errorsIn(recordsOf('preview')), errorsIn(recordsOf('surface'))];
}

function measuredSurfaces() {
  const [awac, tank] = ['awac-costarica', 'pennstate-tank'].map((name) => join(PUBLIC, name));
  return [
    // The acoustic track leads the pressure by 0.118 s.
    surfaceRow('AWAC, 17.7 m', recordIn(join(awac, 'pressure.csv'), { sensorHeight: 0.9 }), join(awac, 'surface.csv'), {
      lead: 0.118,
    }),
    surfaceRow(
      'Tank, cnoidal',
      recordIn(join(tank, 'cnoidal.pressure.csv'), { density: 1000 }),
      join(tank, 'cnoidal.surface.csv'),
      { ends: 1 },
    ),
  ];
}

function solitaryHeights() {
  const gauged = { '01': 0.01376, '04': 0.01462, '06': 0.00904, '09': 0.01462 };
  return Object.entries(gauged).map(([name, height]) => {
    const record = recordIn(join(PUBLIC, 'pennstate-tank', `soliton-${name}.pressure.csv`), { density: 1000 });
    const crests = METHODS.map((method) => Math.max(...run(record, method)('surface').flatMap(({ eta }) => eta)));
    return [`Run ${name}`, ...crests.map((crest) => (100 * (crest / height - 1)).toFixed(0))];
  });
}

/** H1/3 by linear theory, corrected up to a frequency and left as it is above. */
function h13CorrectedUpTo(limit, { pressure, facts }, rate) {
  const site = siteFrom(facts);
  const head = pressure.map((pascals) => pascals / (site.density * site.gravity));
  const level = mean(head);
  const samples = {
    anomaly: head.map((value) => value - level),
    interval: 1 / rate,
    margin: 0,
    depth: level + site.sensorHeight,
  };
  const window = new HeadWindow(samples, site);
  const eta = window.coreOf(
    scaled(window.head, (bin) => (bin * window.step <= limit ? window.freeWaves.gain[bin] : 1)),
    1,
  );

  const downs = [...eta.keys()].filter((i) => eta[i - 1] > 0 && eta[i] <= 0);
  const waves = downs.slice(1).map((end, i) => eta.subarray(downs[i], end));
  const heights = waves.map((wave) => Math.max(...wave) - Math.min(...wave)).sort((a, b) => b - a);
  return mean(heights.slice(0, Math.floor(heights.length / 3)));
}

function publishedFigures() {
  const row = (name, record, published, limited = '') => {
    const { hm0, tp, h13 } = run(record, 'auto')('sea-state').at(-1);
    return [name, ...[hm0, tp, h13].map((figure, i) => `${figure.toPrecision(3)} (${published[i]})`), limited];
  };
  const reef = columnsOf(join(PUBLIC, 'oceanwaves-wavedata/wavedata.csv'))[2];
  const [bursts] = columnsOf(join(PUBLIC, 'oceanlyz/waterpressure_5burst.csv'), 0);
  const burstFigures = [
    [0.32, 2.84, 0.29],
    [0.33, 2.84, 0.3],
    [0.35, 2.84, 0.32],
    [0.35, 3.01, 0.31],
    [0.36, 3.01, 0.33],
  ];
  return [
    row(
      'Marguerite Reef',
      evenRecord(reef, 4, { unit: 'mbar', sensorHeight: 0.1, density: 1026.7 }),
      [0.565, 10.9, 0.531],
    ),
    ...burstFigures.map((published, i) => {
      const record = evenRecord(bursts.slice(10_240 * i, 10_240 * (i + 1)), 10, { sensorHeight: 0.05, density: 1024 });
      return row(`OCEANLYZ burst ${i + 1}`, record, published, h13CorrectedUpTo(0.55, record, 10).toPrecision(3));
    }),
  ];
}

const methodHeader = ['Recording', ...METHODS.map((method) => `\`${method}\``)];
printTable('Simulated seas: surface / crests, in %', methodHeader, surfaceRows('seas'));
printTable('Simulated surf: surface / crests, in %', methodHeader, surfaceRows('surf'));
printTable(
  'Simulated surf with a worse sensor: surface / crests, in %',
  ['Recording', 'Hs/d', ...Object.keys(WORSE_SENSORS)],
  readdirSync(join(SIMULATED, 'surf')).map(worseSensorRow),
);
const seasAndSurf = ['seas', 'surf'].flatMap((group) =>
  readdirSync(join(SIMULATED, group)).map((name) => `${group}/${name}`),
);
printTable('Previews: surface / crests, in %', ['Sea', 'Preview', 'Final'], seasAndSurf.map(previewRow));
printTable(
  'Alerts on the simulated seas',
  [
    'Sea',
    'Threshold (m)',
    'Crests 10 % above',
    'Alerted in 3 s',
    'Longest delay (s)',
    'Confirmed',
    '10 % below, confirmed',
    'Early, retracted',
  ],
  seasAndSurf.map(alertRow),
);
printWarnings();
printTable('Simulated trains: surface, in %', methodHeader, surfaceRows('trains', { withCrests: false }));
if (process.env.CRESTLINE_PUBLIC_DATA && existsSync(PUBLIC)) {
  printTable(
    'Real surf',
    ['Recording', 'Flagged (%)', '`local` (%)', 'Breaking (%)', '30 highest crests (m)', 'By the head alone (m)'],
    [
      ['Egmond, 3.8 m', 'egmond/pressure.csv', 1.45],
      ['One Mile Beach, 1.1 m', 'one-mile-beach/uq1.csv', 0],
      ['One Mile Beach, 0.5 m', 'one-mile-beach/tb9.csv', 0],
    ].map(realSurfRow),
  );
  printTable('Measured surfaces: surface / crests, in %', methodHeader, measuredSurfaces());
  printTable('Solitary waves in a tank: error of the crest, in %', methodHeader, solitaryHeights());
  printTable(
    'Beside published figures',
    ['Recording', 'Hm0 (m)', 'Tp (s)', 'H1/3 (m)', 'H1/3, corrected to 0.55 Hz'],
    publishedFigures(),
  );
} else {
  console.log('\nThe public records are left out, as CRESTLINE_PUBLIC_DATA does not have them.');
}
