import { ignoreElements, merge, Subject, tap } from 'rxjs';
import type { Sample } from '../../pipeline/quality/sample.ts';
import { type Observer, sensorPipeline } from '../../pipeline/sensor-pipeline.ts';
import type { Readings } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import { Pump } from '../pump.ts';
import type { Job } from './job.ts';
import { localRecovery, type Promised, type Recovery, ready } from './recovery.ts';
import { SharedRecovery } from './threads/shared-recovery.ts';
import { planSharing } from './threads/sharing.ts';

/** What came of so many rows of a record. */
export interface Yield {
  readonly rows: number;
  readonly results: readonly Result[];
}

/** Streams a record through its pipeline, on several threads if it is long. Their number changes nothing. */
export async function* resultsOf(job: Job, observer: Observer): AsyncIterable<Yield> {
  const sharing = planSharing(job);
  const recovery = sharing.threads > 1 ? new SharedRecovery(job, sharing) : localRecovery(job);
  try {
    const pipeline = new DeferredPipeline(job, observer, recovery);
    for await (const readings of job.recording.read()) {
      pipeline.push(readings);
      while (pipeline.isDue) yield await pipeline.next();
    }
    yield* pipeline.end();
  } finally {
    await recovery.close();
  }
}

/** One batch of readings, with the results that it gave at once, and those that it still waits for. */
interface Turn extends Yield {
  readonly promised: Promised;
}

/** A pipeline whose checks run ahead. Recovered records come back into it in order, to settle its alerts. */
class DeferredPipeline {
  private readonly pump: Pump<Readings, Result>;
  private checked: readonly Sample[] = [];
  private readonly recovered = new Subject<Result>();
  private readonly turns: Turn[] = [];
  private readonly rows = { pushed: 0, given: 0 };

  constructor(
    job: Job,
    observer: Observer,
    private readonly recovery: Recovery,
  ) {
    const keep = (samples: readonly Sample[]): void => {
      this.checked = this.checked.concat(samples);
    };
    this.pump = new Pump(
      sensorPipeline(job, observer, (samples) => merge(samples.pipe(tap(keep), ignoreElements()), this.recovered)),
    );
  }

  push(readings: Readings): void {
    this.addTurn(readings.time.length, this.pump.push(readings));
  }

  /** Whether the oldest turn is ready, or must be waited for. */
  get isDue(): boolean {
    const { turns, rows, recovery } = this;
    return turns.length > 0 && (turns[0].promised.isReady() || rows.pushed - rows.given > recovery.rowsAhead);
  }

  async next(): Promise<Yield> {
    const [{ rows, results, promised }] = this.turns.splice(0, 1);
    for (const record of await promised.records()) this.recovered.next(record);
    this.rows.given += rows;
    return { rows, results: [...results, ...this.pump.take()] };
  }

  async *end(): AsyncIterable<Yield> {
    this.addTurn(0, this.pump.end());
    this.turns.push({ rows: 0, results: [], promised: this.recovery.end() });
    while (this.turns.length > 0) yield await this.next();
    this.recovered.complete();
    yield { rows: 0, results: this.pump.take() };
  }

  private addTurn(rows: number, results: readonly Result[]): void {
    const { checked, recovery } = this;
    this.turns.push({
      rows,
      results,
      promised: checked.length > 0 ? recovery.recover(checked, this.rows.pushed) : ready([]),
    });
    this.checked = [];
    this.rows.pushed += rows;
  }
}
