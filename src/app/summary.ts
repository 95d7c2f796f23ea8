import { Duration } from 'luxon';
import { describeNotice } from '../records/notices.ts';
import type { SeaStateRecord } from '../records/results.ts';
import type { Job } from './process-recording.ts';
import type { Tally } from './tally.ts';

const LABEL_WIDTH = 10;

function percent(part: number, whole: number): string {
  return `${Number(((100 * part) / whole).toFixed(1))} %`;
}

export function unreadableRows({ unreadableRows: count, firstUnreadable }: Tally): string[] {
  return count > 0 ? [`${count} ${count === 1 ? 'row' : 'rows'} could not be read, first ${firstUnreadable}`] : [];
}

function spanOf({ first, last }: Tally['surface'], dated: boolean): string {
  const length = Duration.fromMillis(last - first).toFormat('h:mm:ss');
  return dated ? `${length} from ${new Date(first).toISOString()}` : length;
}

/** What was assumed where neither the file nor the flags said. */
function assumptions({ recording, site }: Job): string[] {
  const [file] = recording.files;
  const absolute = (file.reference ?? site.reference) === 'absolute';
  const air = site.airPressureAt(file.firstTime);
  return [
    `${file.unit ?? site.unit}, ${absolute ? 'absolute' : 'gauge'}`,
    ...(absolute && Number.isFinite(air) ? [`less ${Math.round(air)} Pa of air at the start`] : []),
    `sensor ${site.sensorHeight} m above the bed`,
  ];
}

/** What was read and what came of it, as pairs of a label and a text. */
export function summaryRows(job: Job, tally: Tally): string[][] {
  const { surface, segments, waves, roughest } = tally;
  const failures = [...segments.failures].map(([reason, count]) => `${count} ${reason}`);
  const methods = [...surface.methods].map(([method, count]) => `${percent(count, surface.samples)} ${method}`);
  const zoneNote = job.recording.files.some(({ timing }) => timing === 'dates-without-zone');
  const highest = waves.count > 0 ? `, the highest ${waves.highest.toPrecision(3)} m` : '';

  return [
    ['Readings', `${tally.readings} over ${spanOf(surface, job.recording.dated)}`],
    ['Read as', [...assumptions(job), ...(zoneNote ? [`times in ${job.zone}`] : [])].join(', ')],
    ['Depth', `${(surface.depthSum / surface.samples).toPrecision(4)} m on average`],
    [
      'Surface',
      `${surface.samples} samples: ${methods.join(', ')}; ${percent(surface.suspect, surface.samples)} suspect`,
    ],
    ['Waves', `${waves.count}${highest}`],
    ...(roughest ? [['Sea state', seaOf(roughest)]] : []),
    ['Segments', `${segments.periodic} periodic, ${segments.solitary} solitary; ${segments.steady} steady`],
    ...(failures.length > 0 ? [['Unsolved', failures.join(', ')]] : []),
    ...[...tally.notices].map(([notice, count]) => ['Note', describeNotice(notice, count)]),
    ...unreadableRows(tally).map((text) => ['Note', text]),
  ];
}

function seaOf({ hm0, tp, cutoffFrequency }: SeaStateRecord): string {
  const height = hm0 === null ? 'unknown' : `Hm0 up to ${hm0.toPrecision(3)} m`;
  const period = tp === null ? '' : `, with Tp ${tp.toPrecision(3)} s`;
  return `${height}${period}; waves shorter than ${(1 / (cutoffFrequency ?? 0)).toPrecision(3)} s are unseen`;
}

/** A few lines on one sensor's run. */
export function summarise(job: Job, tally: Tally): string {
  const rows = [...summaryRows(job, tally), ['Written', job.folder]];
  return `${job.sensor}\n${rows.map(([label, text]) => `  ${label.padEnd(LABEL_WIDTH)} ${text}\n`).join('')}`;
}
