import { QUALITY } from '../model/quality.ts';
import type { Method, Result, SeaStateRecord, SegmentRecord, SurfaceRecord, WaveRecord } from '../model/results.ts';
import type { Job } from './deployment.ts';
import type { Findings } from './findings.ts';
import {
  asText,
  clockText,
  findingRows,
  lengthText,
  type Row,
  timeText,
  unitText,
  unreadableRows,
  whyNoWaves,
} from './inspection.ts';
import { UnarmedTime } from './unarmed-time.ts';

function countIn<Key>(counts: Map<Key, number>, key: Key, count = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

/** Counts what came out of a run on files. */
export class Tally {
  readonly surface = {
    samples: 0,
    suspect: 0,
    /** Those with no η. */
    unknown: 0,
    first: Infinity,
    last: -Infinity,
    methods: new Map<Method, number>(),
  };
  readonly waves = { count: 0, highest: 0, breaking: 0 };
  /** How many of each rule were confirmed. */
  readonly alerts = new Map<string, number>();
  readonly unarmed = new UnarmedTime();
  roughest: SeaStateRecord | undefined;
  /** Of the last forecast. */
  skill: number | undefined;
  readonly segments = { periodic: 0, solitary: 0, steady: 0, failures: new Map<string, number>() };

  addResult(result: Result): void {
    if (result.type === 'surface') this.addSurface(result);
    else if (result.type === 'segment') this.addSegment(result);
    else if (result.type === 'wave') this.addWave(result);
    else if (result.type === 'arming') this.unarmed.add(result);
    else if (result.type === 'forecast') this.skill = result.skill;
    else if (result.type === 'alert' && result.state === 'confirmed') countIn(this.alerts, result.rule);
    else if (result.type === 'sea-state' && (result.hm0 ?? 0) >= (this.roughest?.hm0 ?? 0)) this.roughest = result;
  }

  private addSurface({ time, eta, method, quality }: SurfaceRecord): void {
    const { surface } = this;
    surface.samples += time.length;
    surface.first = Math.min(surface.first, time[0]);
    surface.last = time[time.length - 1];
    let runStart = 0;
    for (let i = 0; i < time.length; i++) {
      if (method[i] !== method[i + 1]) {
        countIn(surface.methods, method[i], i + 1 - runStart);
        runStart = i + 1;
      }
      if (eta[i] === null) surface.unknown++;
      else if (quality[i] === QUALITY.suspect) surface.suspect++;
    }
  }

  private addWave({ height, breaking }: WaveRecord): void {
    if (breaking) this.waves.breaking++;
    this.waves.count++;
    this.waves.highest = Math.max(this.waves.highest, height);
  }

  private addSegment({ kind, steady, reason }: SegmentRecord): void {
    this.segments[kind]++;
    if (steady) this.segments.steady++;
    if (reason) countIn(this.segments.failures, reason);
  }
}

export function percent(part: number, whole: number): string {
  const share = Number(((100 * part) / whole).toFixed(1));
  return share === 0 && part > 0 ? 'under 0.1 %' : `${share} %`;
}

/** What the file and the flags said, and what was assumed where neither did. */
function readAs({ recording, site }: Job): string {
  const [file] = recording.files;
  const air = (file.reference ?? site.reference) === 'absolute' ? site.airPressureAt(file.survey.first) : Number.NaN;
  return [
    `${file.format}, ${file.columns.value}`,
    unitText(file, site) + (Number.isFinite(air) ? `, less ${Math.round(air)} Pa of air at the start` : ''),
    site.sensorHeight < 0 ? `sensor buried ${-site.sensorHeight} m` : `sensor ${site.sensorHeight} m above the bed`,
    clockText(file),
  ].join('; ');
}

/** What was read and what came of it. */
export function summaryRows(
  job: Job,
  findings: Findings,
  { surface, segments, waves, roughest, alerts, unarmed, skill }: Tally,
): Row[] {
  const { recording } = job;
  const failures = [...segments.failures].map(([reason, count]) => `${count} ${reason}`);
  const methods = [...surface.methods].map(([method, count]) => `${percent(count, surface.samples)} ${method}`);
  const start = recording.dated ? ` from ${timeText(surface.first, true)}` : '';

  const rows: (Row | undefined | false)[] = [
    ['Readings', `${recording.rows} over ${lengthText(surface.last - surface.first)}${start}`],
    ['Read as', readAs(job)],
    ...findingRows(job, findings),
    ...recording.files.flatMap(unreadableRows),
    ['Surface', `${surface.samples} samples: ${methods.join(', ')}; ${qualityOf(surface, waves.count)}`],
    ['Waves', wavesOf(waves, findings)],
    roughest && ['Sea state', seaOf(roughest)],
    roughest?.directionalSpectrum && ['Directions', systemsOf(roughest)],
    (roughest?.neighbours || !!roughest?.arrayNote) && ['Array', wayOf(roughest)],
    skill !== undefined && ['Forecast', `from ${job.forecastFrom}, with a skill of ${skill.toFixed(2)} at the end`],
    job.rules.length > 0 && ['Alerts', [...alerts].map(([rule, count]) => `${count} ${rule}`).join(', ') || 'none'],
    ...unarmed
      .rulesAt(surface.last)
      .map(({ rule, share, message }): Row => ['Unarmed', `${rule}, for ${percent(share, 1)} of the time. ${message}`]),
    !job.withoutSegments && [
      'Segments',
      `${segments.periodic} periodic, ${segments.solitary} solitary; ${segments.steady} steady`,
    ],
    failures.length > 0 && ['Unsolved', failures.join(', ')],
  ];
  return rows.filter((row) => !!row);
}

/** Without waves, a small share of suspect samples would read as a clean bill of health. */
function qualityOf({ samples, suspect, unknown }: Tally['surface'], waveCount: number): string {
  const shares = [
    unknown > 0 && `${percent(unknown, samples)} have no surface`,
    (waveCount > 0 || suspect > 0) && `${percent(suspect, samples)} suspect`,
    waveCount === 0 && 'they gave no waves',
  ];
  return shares.filter(Boolean).join(', ');
}

function wavesOf({ count, highest, breaking }: Tally['waves'], findings: Findings): string {
  if (count === 0) return `0, as ${whyNoWaves(findings) ?? "none stood clear of the sensor's noise"}`;
  const broken = breaking > 0 ? `; ${percent(breaking, count)} broken or near it` : '';
  return `${count}, the highest ${highest.toPrecision(3)} m${broken}`;
}

function seaOf({ hm0, tp, cutoffFrequency }: SeaStateRecord): string {
  const height = hm0 === null ? 'unknown' : `Hm0 up to ${hm0.toPrecision(3)} m`;
  const period = tp === null ? '' : `, with Tp ${tp.toPrecision(3)} s`;
  return `${height}${period}; waves shorter than ${(1 / (cutoffFrequency ?? 0)).toPrecision(3)} s are unseen`;
}

function systemsOf(state: SeaStateRecord): string {
  const systemOf = (name: string, hm0?: number | null, tp?: number | null, direction?: number | null): string =>
    hm0 && tp ? `${name} of ${hm0.toPrecision(3)} m and ${tp.toFixed(1)} s from ${direction?.toFixed(0) ?? '?'}°` : '';
  return [
    systemOf('swell', state.swellHm0, state.swellTp, state.swellDirection),
    systemOf('wind sea', state.windSeaHm0, state.windSeaTp, state.windSeaDirection),
    typeof state.reflection === 'number' && `reflection ${state.reflection.toFixed(2)}`,
  ]
    .filter(Boolean)
    .join('; ');
}

function wayOf({ direction, spread, measuredCelerity, modelCelerity, arrayNote }: SeaStateRecord): string {
  return [
    direction !== null && `from ${direction.toFixed(0)}°, spread ${spread?.toFixed(0)}°`,
    measuredCelerity !== null &&
      `celerity ${measuredCelerity.toPrecision(3)} m/s measured, ${modelCelerity?.toPrecision(3)} by theory`,
    arrayNote,
  ]
    .filter(Boolean)
    .join('; ');
}

/** A few lines on one sensor's run. */
export function summarise(job: Job, findings: Findings, tally: Tally): string {
  return asText(job.sensor, [...summaryRows(job, findings, tally), ['Written', job.folder]]);
}
