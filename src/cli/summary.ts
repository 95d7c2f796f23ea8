import { Duration } from 'luxon';
import type { Job } from '../app/process-recording.ts';
import type { Tally } from '../app/tally.ts';
import { describeNotice } from '../records/notices.ts';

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

/** A few lines on one sensor's run. */
export function summarise(job: Job, tally: Tally, zone: string): string {
  const { surface, segments } = tally;
  const failures = [...segments.failures].map(([reason, count]) => `${count} ${reason}`);
  const zoneNote = job.recording.files.some(({ timing }) => timing === 'dates-without-zone');

  const rows = [
    ['Readings', `${tally.readings} over ${spanOf(surface, job.recording.dated)}`],
    ['Read as', [...assumptions(job), ...(zoneNote ? [`times in ${zone}`] : [])].join(', ')],
    ['Depth', `${(surface.depthSum / surface.samples).toPrecision(4)} m on average`],
    [
      'Surface',
      `${surface.samples} samples, ${percent(surface.steady, surface.samples)} from steady waves, ${percent(surface.suspect, surface.samples)} suspect`,
    ],
    ...(surface.crest > 0 ? [['Top crest', `${surface.crest.toPrecision(3)} m`]] : []),
    ['Segments', `${segments.periodic} periodic, ${segments.solitary} solitary; ${segments.steady} steady`],
    ...(failures.length > 0 ? [['Unsolved', failures.join(', ')]] : []),
    ...[...tally.notices].map(([notice, count]) => ['Note', describeNotice(notice, count)]),
    ...unreadableRows(tally).map((text) => ['Note', text]),
    ['Written', job.folder],
  ];
  return `${job.sensor}\n${rows.map(([label, text]) => `  ${label.padEnd(LABEL_WIDTH)} ${text}\n`).join('')}`;
}
