import { Subject } from 'rxjs';
import type { Recording } from '../ingest/files/recording.ts';
import { type MethodChoice, sensorPipeline } from '../pipeline/sensor-pipeline.ts';
import type { Readings } from '../records/readings.ts';
import type { Result } from '../records/results.ts';
import type { Site } from '../records/site.ts';
import { ResultFolder } from '../sinks/result-folder.ts';
import { Tally } from './tally.ts';

export interface Job {
  readonly sensor: string;
  readonly site: Site;
  readonly method: MethodChoice;
  readonly recording: Recording;
  readonly folder: string;
}

/** Streams a recording through the pipeline into a folder. Each batch is written before the next is read. */
export async function processRecording(job: Job, onProgress: (bytes: number) => void): Promise<Tally> {
  const { sensor, site, method, recording } = job;
  const folder = new ResultFolder(job.folder, recording.dated);
  await folder.create();

  const tally = new Tally();
  const results: Result[] = [];
  const failures: unknown[] = [];
  const readings = new Subject<Readings>();
  readings
    .pipe(sensorPipeline({ sensor, site, method, notify: (notice) => tally.addNotice(notice) }))
    .subscribe({ next: (result) => results.push(result), error: (error) => failures.push(error) });

  const writeResults = async (): Promise<void> => {
    if (failures.length > 0) throw failures[0];
    for (const result of results) tally.addResult(result);
    await folder.append(results.splice(0));
  };

  for await (const batch of recording.read()) {
    tally.addBatch(batch);
    readings.next(batch.readings);
    // Nothing after this could be trusted, so the user hears at once.
    if (tally.notices.has('unknown-reference')) return tally;
    await writeResults();
    onProgress(batch.bytes);
  }
  readings.complete();
  await writeResults();
  return tally;
}
