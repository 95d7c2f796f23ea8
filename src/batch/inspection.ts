// What was understood of a record, in words.
import type { OpenFile } from '../ingest/files/open-file.ts';
import { describeNotice, type Notice } from '../model/quality.ts';
import type { Site } from '../model/site.ts';
import { metresPer } from '../model/units.ts';
import { checkQuality } from '../pipeline/quality/check-quality.ts';
import { describeOffset } from '../pipeline/quality/status.ts';
import { Pump } from '../pipeline/stage.ts';
import { type Deployment, flagNeeded } from './deployment.ts';
import { Findings, type Places } from './findings.ts';

/** A label and a text. */
export type Row = readonly [string, string];

const LABEL_WIDTH = 10;
const DATE_ORDERS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
/** A rate is named if it has this share of the samples. */
const NOTABLE_RATE = 0.01;
/** Runs of samples are bursts if there are at least this many, and they fill under this share of the time or are marked. */
const BURSTS = { least: 2, share: 0.9 };

/** Runs the checks alone, which is far quicker than recovering the waves. */
export async function examine({ recording, site }: Deployment): Promise<Findings> {
  const findings = new Findings();
  const pump = new Pump(checkQuality(site, findings.notify));
  for await (const readings of recording.read()) for (const samples of pump.push(readings)) findings.add(samples);
  for (const samples of pump.end()) findings.add(samples);
  return findings;
}

export function asText(title: string, rows: readonly Row[]): string {
  return `${title}\n${rows.map(([label, text]) => `  ${label.padEnd(LABEL_WIDTH)} ${text}\n`).join('')}`;
}

/** Luxon would format this, but it first loads the locale, which slows every start. */
export function lengthText(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const twoDigits = (count: number): string => String(count % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${twoDigits(Math.floor(seconds / 60))}:${twoDigits(seconds)}`;
}

export function timeText(time: number, dated: boolean): string {
  return dated ? new Date(time).toISOString().replace('.000Z', 'Z') : `${Number((time / 1000).toFixed(3))} s`;
}

export function meanPressure({ survey, unit }: OpenFile, site: Site): number {
  const weight = site.density * site.gravity;
  return survey.mean * metresPer(unit ?? site.unit, weight) * weight;
}

export function unitText(file: OpenFile, site: Site): string {
  const assumed = !file.unit && site.unit === 'Pa' ? ' (assumed)' : '';
  return `${file.unit ?? site.unit}${assumed}, ${file.reference ?? site.reference ?? 'gauge if under 85 kPa'}`;
}

export function clockText({ timing, zone, dateOrder }: OpenFile): string {
  if (timing !== 'dates') return timing === 'rate' ? 'times from the rate' : 'times with no date';
  const where = zone
    ? `times ${zone === 'as written' ? 'in their own zone' : `in ${zone}`}`
    : 'times in UTC, as they name no zone';
  return dateOrder ? `${where}, dates ${DATE_ORDERS[dateOrder]}` : where;
}

export function unreadableRows({ path, survey: { unreadable, firstUnreadable } }: OpenFile): Row[] {
  const rows = `${unreadable} ${unreadable === 1 ? 'row' : 'rows'}`;
  return unreadable > 0 ? [['Note', `${rows} could not be read, first ${path}, ${firstUnreadable}`]] : [];
}

export function fileRows(file: OpenFile, site: Site): Row[] {
  const { format, columns, timing, survey } = file;
  const span = [survey.first, survey.last].map((time) => timeText(time, timing === 'dates'));
  return [
    ['Format', format],
    ['Columns', `pressure from ${columns.value}${columns.time && `; time from ${columns.time}`}`],
    ...(columns.velocity ? [['Velocity', `from ${columns.velocity}`] as const] : []),
    ['Unit', unitText(file, site)],
    [
      'Rows',
      `${survey.rows}, of which ${survey.missing} have no value${survey.inOrder ? '' : '; out of order, and so sorted'}`,
    ],
    ['Mean', survey.missing < survey.rows ? `${meanPressure(file, site).toFixed(1)} Pa` : 'unknown'],
    ['Span', `${span.join(' to ')}; ${clockText(file)}`],
    ...unreadableRows(file),
  ];
}

function placesText({ first, count }: Places, dated: boolean): string {
  const spans = first.map(({ start, end }) =>
    end - start < 2000 ? timeText(start, dated) : `${timeText(start, dated)} to ${timeText(end, dated)}`,
  );
  return spans.join(', ') + (count > first.length ? `, and ${count - first.length} more` : '');
}

/** The rate, the gaps, the bursts, the time in air, the depth, and what else the checks found. */
export function findingRows({ recording, site, notes = [] }: Deployment, findings: Findings): Row[] {
  const { notices, gaps, depth } = findings;
  const where = (places: Places): string => placesText(places, recording.dated);
  const told = new Set<Notice>(['bridged', 'out-of-water', 'moving']);
  const [bridged, dry, moving] = [...told].map((notice) => notices.get(notice));
  const others = [...notices].filter(([notice]) => !told.has(notice));
  const range = `from ${depth.least.toPrecision(4)} to ${depth.greatest.toPrecision(4)} m`;

  const rows: (Row | undefined | false)[] = [
    findings.intervals.size > 0 && ['Rate', ratesText(findings)],
    bridged && [
      'Dropouts',
      `${bridged.count}, of ${bridged.readings} readings in all, bridged and flagged: ${where(bridged)}`,
    ],
    ['Gaps', gaps.count > 0 ? `${gaps.count} too long to bridge: ${where(gaps)}` : 'none too long to bridge'],
    burstsRow(findings),
    dry && ['In air', `${lengthText(dry.duration)}, ${dry.readings} readings set aside: ${where(dry)}`],
    offsetRow(findings, site),
    moving && ['Descent', `${lengthText(moving.duration)}, ${moving.readings} readings set aside: ${where(moving)}`],
    depth.count > 0 && ['Depth', `${(depth.sum / depth.count).toPrecision(4)} m on average; its readings run ${range}`],
    ...others.map(([notice, places]): Row => ['Note', `${describeNotice(notice, places.readings)}: ${where(places)}`]),
    ...notes.map((note): Row => ['Note', note]),
  ];
  return rows.filter((row) => !!row);
}

/** The commonest thing that the checks found, if no sample at all can give waves. */
export function whyNoWaves({ givesWaves, notices }: Findings): string | undefined {
  const [commonest] = [...notices].sort(([, a], [, b]) => b.readings - a.readings);
  return !givesWaves && commonest ? describeNotice(commonest[0], commonest[1].readings) : undefined;
}

/** What the user must still say or mend. */
export function needsOf(deployment: Deployment, findings: Findings): string {
  const cause = whyNoWaves(findings);
  return flagNeeded(deployment) ?? (cause ? `other readings or flags to give waves: ${cause}` : 'nothing more');
}

function ratesText({ intervals }: Findings): string {
  const total = [...intervals.values()].reduce((sum, count) => sum + count);
  const notable = [...intervals]
    .sort(([, a], [, b]) => b - a)
    .filter(([, count], i) => i === 0 || count >= NOTABLE_RATE * total);
  const texts = notable.map(([step]) =>
    step <= 2500 ? `${Number((1000 / step).toPrecision(2))} Hz` : `one each ${step / 1000} s`,
  );
  return [...new Set(texts)].join(', ');
}

function burstsRow({ stretches: { count, duration }, gaps }: Findings): Row | undefined {
  const isMarked = gaps.count < count - 1;
  if (count < BURSTS.least || !(isMarked || duration < BURSTS.share * (duration + gaps.duration))) return undefined;
  const spacing = gaps.count > 0 ? `, with ${lengthText(gaps.duration / gaps.count)} between them` : '';
  return ['Bursts', `${count}, of ${Math.round(duration / count / 1000)} s on average${spacing}`];
}

function offsetRow({ offset }: Findings, { sources, offset: applied }: Site): Row | undefined {
  if (offset.least === Infinity) return undefined;
  const highest = offset.greatest > offset.least ? `, and ${describeOffset(offset.greatest)} in its highest` : '';
  const weather = sources.barometer ? '' : ' Without a barometer, that includes the weather.';
  const flag = `--offset=${Math.round(applied - offset.least)}`;
  return [
    'Offset',
    `it reads ${describeOffset(offset.least)} in its lowest dry minute${highest}; ${flag} removes that.${weather}`,
  ];
}
