// report.html, for one sensor and for several together.
import { greatest, sum } from 'd3-array';
import { element, escapeText, rounded } from '../../figures/svg.ts';
import { alertSummary } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import { entriesOf, SEA_STATE_QUANTITIES } from '../../model/quantities.ts';
import { fullest, type Transect } from '../../model/transect.ts';
import type { Job } from '../deployment.ts';
import type { Findings } from '../findings.ts';
import { percent, summaryRows, type Tally } from '../summary.ts';
import {
  colourOf,
  comparisonChart,
  largestWaveChart,
  seaStateChart,
  spectrumChart,
  surfaceChart,
  transectChart,
} from './charts.ts';
import { type Digest, LARGEST_WAVES } from './digest.ts';
import { type Cell, page, paragraph, section, table, timeText } from './html.ts';
import { TimeAxis } from './time-axis.ts';

/** What came of one sensor's recording. */
export interface Outcome {
  readonly job: Job;
  readonly findings: Findings;
  readonly tally: Tally;
  readonly digest: Digest;
}

/** These need a datum, an array or such a sea, and are left out where there is none. */
const NOT_ALWAYS_SET = /^(level|direction|spread|reflection|\w+Celerity|swell\w+|windSea\w+)$/;

export function sensorReport(outcome: Outcome): string {
  const { job, findings, tally, digest } = outcome;
  const axis = axisOf([outcome]);
  return page(`Waves at ${job.sensor}`, [
    section(
      'Surface',
      digest.buckets.length > 0 ? surfaceChart(digest, axis) : paragraph('No reading gives a surface.'),
    ),
    section('Sea state', seaStateChart(digest, axis), roughestSea(outcome)),
    digest.spectrumSum ? section('Spectrum', spectrumChart(digest)) : '',
    section('Largest waves', largestWaveChart(digest), largestWaves([outcome])),
    section('Alerts', ...alertList([outcome]), ...unarmedNotes(outcome)),
    section(
      'Quality of the data',
      table(
        [],
        summaryRows(job, findings, tally).filter(([label]) => label !== 'Unarmed'),
      ),
    ),
  ]);
}

/** It stands beside the sensors' folders. `lines` has the transects of each array that is a line. */
export function arrayReport(outcomes: readonly Outcome[], lines: readonly (readonly Transect[])[]): string {
  const { dated } = outcomes[0].job.recording;
  // A recording without dates has no place on an axis of dates.
  const comparable = outcomes.filter(({ job }) => job.recording.dated === dated);
  const series = comparable.map((outcome) => ({ digest: outcome.digest, colour: colourOf(outcomes.indexOf(outcome)) }));
  return page(`Waves at ${outcomes.length} sensors`, [
    section('Sensors', sensorTable(outcomes)),
    section('Sea state', comparisonChart(series, axisOf(comparable)) || paragraph('No sensor gives a sea state.')),
    ...lines.map((transects) => alongTheLine(transects, outcomes)),
    section('Largest waves', largestWaves(outcomes)),
    section('Alerts', ...alertList(outcomes), ...outcomes.flatMap(unarmedNotes)),
  ]);
}

function axisOf(outcomes: readonly Outcome[]): TimeAxis {
  const first = Math.min(...outcomes.map(({ tally }) => tally.surface.first));
  const last = Math.max(...outcomes.map(({ tally }) => tally.surface.last));
  return new TimeAxis(first, last, outcomes[0].job.recording.dated);
}

function figureText(value: number | null | undefined, digits = 3): string {
  return typeof value === 'number' ? rounded(value, digits) : '–';
}

/** A table whose rows each begin with a sensor. Where there is only one, that column is left out. */
function tableBySensor(outcomes: readonly Outcome[], header: readonly string[], rows: readonly string[][]): string {
  const start = outcomes.length > 1 ? 0 : 1;
  return table(
    ['Sensor', ...header].slice(start),
    rows.map((row) => row.slice(start)),
  );
}

function roughestSea({ job, tally: { roughest: state }, digest }: Outcome): string {
  if (!state) return paragraph('No stretch of the recording is long enough to describe.');
  const rows = entriesOf(SEA_STATE_QUANTITIES)
    .filter(([name]) => state[name] !== null || !NOT_ALWAYS_SET.test(name))
    .map(([name, { description, unit }]) => {
      const value = state[name] ?? null;
      return [
        description,
        value === null
          ? 'unknown'
          : `${rounded(value, name === 'waveCount' ? 9 : 3)} ${unit === '1' ? '' : unit.replace(/ (\w)-1/, '/$1')}`,
      ];
    });
  const span = [state.start, state.time].map((time) => timeText(time, job.recording.dated)).join(' to ');
  return table([digest.seaStates.length > 1 ? `At its roughest, ${span}` : span, ''], rows);
}

function largestWaves(outcomes: readonly Outcome[]): string {
  const waves = outcomes.flatMap(({ job, digest }) => digest.largestWaves.map((wave) => ({ job, wave })));
  if (waves.length === 0) return paragraph('No wave stands out from the noise.');
  const rows = waves
    .sort((a, b) => b.wave.height - a.wave.height)
    .slice(0, LARGEST_WAVES)
    .map(({ job, wave }) => [
      job.sensor,
      timeText(wave.time, job.recording.dated),
      ...[wave.height, wave.crest, wave.period].map((value) => value.toPrecision(3)),
      wave.method,
      wave.quality === QUALITY.good ? 'good' : 'suspect',
    ]);
  return tableBySensor(outcomes, ['Crest at', 'Height (m)', 'Crest (m)', 'Period (s)', 'Method', 'Quality'], rows);
}

function alertList(outcomes: readonly Outcome[]): string[] {
  const rules = [...new Set(outcomes.flatMap(({ job }) => job.rules.map(({ name }) => name)))];
  const judged = rules.length > 0 ? `The rules were: ${rules.join(', ')}.` : 'No rule applies.';
  const alerts = outcomes.flatMap(({ job, digest }) => [...digest.alerts.values()].map((alert) => ({ job, alert })));
  if (alerts.length === 0) return [paragraph(`${judged} No alert was confirmed.`)];

  const rows = alerts
    .sort((a, b) => a.alert.time - b.alert.time)
    .map(({ job: { sensor, recording }, alert }) => {
      const until = alert.clearedAt === undefined ? '' : `, until ${timeText(alert.clearedAt, recording.dated)}`;
      return [sensor, timeText(alert.time, recording.dated), alert.rule, alertSummary(alert) + until];
    });
  const count = sum(outcomes, ({ tally }) => sum(tally.alerts.values()));
  const listed =
    count > alerts.length
      ? `Of ${count} confirmed alerts, these are the ${alerts.length} furthest over their thresholds. alerts.jsonl has all.`
      : 'These alerts were confirmed.';
  return [paragraph(`${judged} ${listed}`), tableBySensor(outcomes, ['Time', 'Rule', 'What happened'], rows)];
}

function unarmedNotes({ job, tally }: Outcome): string[] {
  return tally.unarmed.rulesAt(tally.surface.last).map(({ rule, share, message }) => {
    return paragraph(`At ${job.sensor}, ${rule} was unarmed for ${percent(share, 1)} of the time. ${message}`);
  });
}

function sensorTable(outcomes: readonly Outcome[]): string {
  const rows = outcomes.map(({ job: { sensor }, tally: { roughest, waves, surface } }, i): Cell[] => {
    const key = element('span', { style: `color: ${colourOf(i)}` }, '●');
    return [
      { html: `${key} ${element('a', { href: `${sensor}/report.html` }, escapeText(sensor))}` },
      ...[roughest?.depth, roughest?.hm0, roughest?.tp, roughest?.direction].map((value) => figureText(value)),
      figureText(waves.count > 0 ? waves.highest : null),
      surface.samples > 0 ? percent(surface.suspect + surface.unknown, surface.samples) : '–',
    ];
  });
  const header = ['Sensor', 'Depth (m)', 'Hm0 (m)', 'Tp (s)', 'From (°)', 'Highest wave (m)', 'Suspect or missing'];
  const note = "The depth, Hm0, Tp and the direction are those of each sensor's roughest sea state.";
  return table(header, rows) + paragraph(note);
}

/** At the roughest of the times that have the most sensors. */
function alongTheLine(transects: readonly Transect[], outcomes: readonly Outcome[]): string {
  const roughest = greatest(fullest(transects), ({ stations }) => Math.max(...stations.map(({ hm0 }) => hm0 ?? 0)));
  if (!roughest) return '';
  const { time, stations } = roughest;
  const dated = outcomes.some(({ job }) => job.sensor === stations[0].sensor && job.recording.dated);
  const rows = stations.map(({ sensor, distance, depth, hm0, energyFlux, fluxLoss, level, breakingShare }) => [
    sensor,
    ...[distance, depth, hm0, energyFlux && energyFlux / 1000, fluxLoss, level].map((value) => figureText(value)),
    figureText(breakingShare && 100 * breakingShare, 2),
  ]);
  const header = ['Distance (m)', 'Depth (m)', 'Hm0 (m)', 'Flux (kW/m)', 'Loss (W/m²)', 'Level (m)', 'Breaking (%)'];
  return section(
    `Along the line from ${stations[0].sensor} to ${stations[stations.length - 1].sensor}`,
    paragraph(`This is the roughest sea state, which ended at ${timeText(time, dated)}.`),
    transectChart(roughest),
    table(['Sensor', ...header], rows),
  );
}
