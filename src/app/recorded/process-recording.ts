import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LastingAlerts } from '../../pipeline/alerts/lasting-alerts.ts';
import { describeNotice } from '../../records/conditions.ts';
import { InputError } from '../../records/errors.ts';
import type { Result } from '../../records/results.ts';
import { isMuted } from '../../records/site.ts';
import { NetcdfFile } from '../../sinks/netcdf/netcdf-file.ts';
import { ResultFolder } from '../../sinks/result-folder.ts';
import { ARRIVAL_PAST, ArrayView } from '../array/array-view.ts';
import { RecordedSamples } from '../array/recorded-samples.ts';
import { Findings } from './findings.ts';
import type { Job } from './job.ts';
import { Digest } from './report/digest.ts';
import { reportOf } from './report/report.ts';
import { resultsOf } from './results-of.ts';
import { Tally } from './tally.ts';

/** In Pa. An absolute sensor that is further than this from the air's pressure is not merely out of the water. */
const LARGEST_OFFSET = 5000;

/** In ms. Early alerts run ahead of the other records by up to a batch of the file, which is hours at a slow rate. */
const BATCH_SPAN = 4 * 3_600_000;

/** Streams a recording through the pipeline into a folder. Throws an InputError if it was plainly misread. */
export async function processRecording(
  job: Job,
  onProgress: (rows: number) => void,
): Promise<{ findings: Findings; tally: Tally }> {
  const { sensor, site, method, recording } = job;
  const folder = new ResultFolder(job.folder, recording.dated);
  await folder.create();
  const netcdf = await NetcdfFile.create(join(job.folder, 'results.nc'), recording.date);
  const [findings, tally, digest] = [new Findings(), new Tally(), new Digest()];
  const finish = finisherOf(job);

  try {
    for await (const batch of resultsOf(job, { notify: findings.notify, onChecked: (some) => findings.add(some) })) {
      const results = await finish(batch.results);
      for (const result of results) {
        tally.addResult(result);
        digest.add(result);
      }
      await folder.append(results);
      await netcdf.append(results);
      onProgress(batch.rows);
    }
    refuseIfMisread(job, findings);

    await netcdf.finish({
      title: `The sea surface at ${sensor}, recovered from bottom pressure`,
      source: `Crestline, with the method ${method}`,
      sensor,
      sensor_height: [site.sensorHeight],
      water_density: [site.density],
    });
    await writeFile(join(job.folder, 'report.html'), reportOf(job, findings, tally, digest));
    return { findings, tally };
  } finally {
    await netcdf.close();
  }
}

/** Adds what the array shows, and the alerts on conditions that last. */
function finisherOf(job: Job): (results: readonly Result[]) => Promise<Result[]> {
  const { sensor, site, rules, members, neighbours } = job;
  const samples = new RecordedSamples(members.length > 0 ? [job, ...neighbours] : []);
  const array = new ArrayView(sensor, site, members, samples.samplesOf);
  const lasting = new LastingAlerts(
    sensor,
    () => rules,
    (time) => isMuted(site, time),
  );
  const reach = 2 * Math.max(1000 * site.seaStateSpan, ARRIVAL_PAST.span + ARRIVAL_PAST.step);

  return async (results) => {
    const completed: Result[] = [];
    for (const result of results) {
      if (result.type === 'sea-state' || result.type === 'alert')
        await samples.windTo(result.time - reach - BATCH_SPAN, result.time);
      completed.push(array.complete(result));
    }
    return [...completed, ...lasting.follow(completed)];
  };
}

function refuseIfMisread({ recording, site }: Job, { notices, depth, offset }: Findings): void {
  const [{ path, reference = site.reference }] = recording.files;
  const isFaultOfSensor = (['flat', 'moving', 'garbled'] as const).some((notice) => notices.has(notice));
  const isInAir = reference === 'absolute' && Math.abs(offset.least) < LARGEST_OFFSET;
  if (depth.count > 0 || isInAir || isFaultOfSensor) return;
  const reasons = [...notices].map(([notice, { readings }]) => describeNotice(notice, readings));
  throw new InputError(`${path} gives no surface: ${reasons.join('. ')}.`);
}
