import { Subject } from 'rxjs';
import { MS_PER_SECOND } from '../pipeline/blocks.ts';
import { pipelineMemory, sensorPipeline } from '../pipeline/sensor-pipeline.ts';
import type { Notify } from '../records/notices.ts';
import type { Readings } from '../records/readings.ts';
import { RESULT_TYPES, type Result, type ResultType, resultAfter, resultTime } from '../records/results.ts';
import type { Site } from '../records/site.ts';
import type { Store } from '../store/store.ts';

/** A sensor that sends its readings in batches is given this many batches' time, beyond its setting, before it is silent. */
const BATCHES_OF_GRACE = 2;

export interface SensorRunOptions {
  readonly sensor: string;
  readonly site: Site;
  readonly notify: Notify;
  readonly onResult: (result: Result) => void;
  readonly onError: (error: unknown) => void;
}

/** One sensor's live pipeline, from a start or a silence to the next. */
export class SensorRun {
  /** When the sensor counts as silent, on the clock that `push` is given. */
  silentAt = -Infinity;
  private readonly readings = new Subject<Readings>();
  private readonly site: Site;

  /** Rebuilds the windows from the journal up to `lastSeq`, and passes on only what the store does not have. */
  constructor(store: Store, lastSeq: number, { sensor, site, notify, onResult, onError }: SensorRunOptions) {
    this.site = site;
    const latest = RESULT_TYPES.flatMap((type) => store.results.latest(sensor, type) ?? []);
    const latestTimes = new Map(latest.map((result) => [result.type, resultTime(result)]));
    const storedUntil = (type: ResultType): number => latestTimes.get(type) ?? -Infinity;

    let rebuilding = true;
    const notifyOnce: Notify = (notice) => {
      if (!rebuilding) notify(notice);
    };
    this.readings.pipe(sensorPipeline({ sensor, site, method: 'auto', notify: notifyOnce })).subscribe({
      next: (result) => {
        const fresh = resultAfter(result, storedUntil(result.type));
        if (fresh) onResult(fresh);
      },
      error: onError,
    });

    const since = Math.max(0, storedUntil('surface') - pipelineMemory(site));
    for (const entry of store.journal.history(sensor, since, lastSeq)) this.readings.next(entry);
    rebuilding = false;
  }

  push(readings: Readings, now: number): void {
    this.expectMore(now, BATCHES_OF_GRACE * (readings.time[readings.time.length - 1] - readings.time[0]));
    this.readings.next(readings);
  }

  expectMore(now: number, grace = 0): void {
    this.silentAt = now + this.site.silenceAfter * MS_PER_SECOND + grace;
  }

  /** Turns the last samples into results. */
  flush(): void {
    this.readings.complete();
  }
}
