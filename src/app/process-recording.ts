import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Subject } from 'rxjs';
import type { Recording } from '../ingest/files/recording.ts';
import { type MethodChoice, sensorPipeline } from '../pipeline/sensor-pipeline.ts';
import { InputError } from '../records/errors.ts';
import { describeNotice } from '../records/notices.ts';
import type { Readings } from '../records/readings.ts';
import type { Result } from '../records/results.ts';
import type { Site } from '../records/site.ts';
import { NetcdfFile } from '../sinks/netcdf/netcdf-file.ts';
import { ResultFolder } from '../sinks/result-folder.ts';
import { Digest } from './report/digest.ts';
import { reportOf } from './report/report.ts';
import { Tally } from './tally.ts';

export interface Job {
  readonly sensor: string;
  readonly site: Site;
  readonly method: MethodChoice;
  readonly recording: Recording;
  /** Of dates that name none. */
  readonly zone: string;
  readonly folder: string;
}

/** Streams a recording through the pipeline into a folder. Throws an InputError if it was plainly misread. */
export async function processRecording(job: Job, onProgress: (bytes: number) => void): Promise<Tally> {
  const { sensor, site, method, recording } = job;
  const folder = new ResultFolder(job.folder, recording.dated);
  await folder.create();
  const netcdf = await NetcdfFile.create(join(job.folder, 'results.nc'), recording.date);
  const tally = new Tally();
  const digest = new Digest();

  try {
    for await (const results of resultsOf(job, tally, onProgress)) {
      for (const result of results) {
        tally.addResult(result);
        digest.add(result);
      }
      await folder.append(results);
      await netcdf.append(results);
    }
    refuseIfMisread(job, tally);

    await netcdf.finish({
      title: `The sea surface at ${sensor}, recovered from bottom pressure`,
      source: `Crestline, with the method ${method}`,
      sensor,
      sensor_height: [site.sensorHeight],
      water_density: [site.density],
    });
    await writeFile(join(job.folder, 'report.html'), reportOf(job, tally, digest));
    return tally;
  } finally {
    await netcdf.close();
  }
}

/** The results of each batch of the file, which is read only as they are taken. */
async function* resultsOf(
  { sensor, site, method, recording }: Job,
  tally: Tally,
  onProgress: (bytes: number) => void,
): AsyncIterable<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  const readings = new Subject<Readings>();
  readings
    .pipe(sensorPipeline({ sensor, site, method, notify: (notice) => tally.addNotice(notice) }))
    .subscribe({ next: (result) => results.push(result), error: (error) => failures.push(error) });
  const take = (): Result[] => {
    if (failures.length > 0) throw failures[0];
    return results.splice(0);
  };

  for await (const batch of recording.read()) {
    tally.addBatch(batch);
    readings.next(batch.readings);
    // Nothing after this could be trusted, so the user hears at once.
    if (tally.notices.has('unknown-reference')) return;
    yield take();
    onProgress(batch.bytes);
  }
  readings.complete();
  yield take();
}

function refuseIfMisread({ recording }: Job, { notices, readings, surface }: Tally): void {
  const { path } = recording.files[0];
  if (notices.has('unknown-reference')) {
    throw new InputError(
      `${path} has pressures of 85 kPa or more, which could be gauge or absolute. Give --reference gauge or --reference absolute.`,
    );
  }

  // Times that mostly run backward are some other column.
  const disordered = notices.get('late') ?? 0;
  if (disordered > readings / 2) {
    throw new InputError(
      `Most times in ${path} are out of order. Sort it by time, or name its column of times "time".`,
    );
  }
  if (surface.samples === 0) {
    const reasons = [...notices].map(([notice, count]) => describeNotice(notice, count));
    throw new InputError(`${path} gives no surface: ${reasons.join('. ')}.`);
  }
}
