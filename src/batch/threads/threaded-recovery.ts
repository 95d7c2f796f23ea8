import { deserialize } from 'node:v8';
import { concatMap, endWith, map, type OperatorFunction, pipe } from 'rxjs';
import type { Result } from '../../model/results.ts';
import type { Checked } from '../../pipeline/quality/sample.ts';
import { Thread } from '../../platform/thread.ts';
import type { Job } from '../deployment.ts';
import { Packer } from './packed-samples.ts';
import { isWorthThreads, LeadIn, planSharing } from './shares.ts';
import type { Request } from './worker.ts';

/** A record that is not cut into shares may run this many rows ahead of its thread, which keeps that busy. */
const ROWS_AHEAD = 20_000;

/** Recovers the surfaces of some records on threads. After its lead-in, each batch gives just what one thread would. */
export class ThreadedRecovery {
  private readonly threads: readonly Thread<Request, Uint8Array>[];
  /** Answers that the reading of the files must not run any further ahead of. */
  private overdue: Promise<unknown>[] = [];

  private constructor(
    private readonly jobs: readonly Job[],
    count: number,
  ) {
    const workerData = jobs.map(({ sensor, method, withoutSegments, currents }) => ({
      sensor,
      method,
      withoutSegments,
      currents,
    }));
    this.threads = Array.from(
      { length: count },
      () => new Thread(new URL('worker.js', import.meta.url), { workerData }),
    );
  }

  /** Undefined if the records are too short to gain. */
  static start(jobs: readonly Job[], available: number): ThreadedRecovery | undefined {
    const each = Math.max(1, Math.floor(available / jobs.length));
    const wanted = jobs.reduce((sum, job) => sum + planSharing(job, each).threads, 0);
    const count = Math.min(available, wanted);
    return count > 1 && isWorthThreads(jobs) ? new ThreadedRecovery(jobs, count) : undefined;
  }

  /** Takes the place of `perInput(recoverRecords(job))`. */
  operatorFor(job: Job): OperatorFunction<readonly Checked[], readonly Result[]> {
    const { sensor } = job;
    const sharing = planSharing(job, Math.max(1, Math.floor(this.threads.length / this.jobs.length)));
    const isCut = sharing.threads > 1;
    const firstThread = this.jobs.indexOf(job) * sharing.threads;
    const [packer, leadIn] = [new Packer(), new LeadIn()];
    const asked: { row: number; answer: Promise<Uint8Array> }[] = [];
    let [row, share] = [0, 0];

    const ask = (samples: readonly Checked[] | undefined): Promise<Uint8Array> => {
      const beginsShare = isCut && samples !== undefined && row >= (share + 1) * sharing.rows;
      if (beginsShare) share++;
      const packed = samples && packer.pack(samples);
      const thread = this.threads[(firstThread + (share % sharing.threads)) % this.threads.length];
      const answer = thread.ask({ sensor, samples: packed, leadIn: beginsShare ? leadIn : undefined });
      if (isCut && samples?.length && packed) leadIn.add(samples, packed);

      row += samples?.length ?? 0;
      asked.push({ row, answer });
      const earliest = samples ? row - (isCut ? sharing.threads * sharing.rows : ROWS_AHEAD) : Infinity;
      while (asked[0]?.row < earliest) this.overdue.push(...asked.splice(0, 1).map((old) => old.answer));
      return answer;
    };
    return pipe(
      endWith(undefined),
      map(ask),
      concatMap(async (answer): Promise<Result[]> => deserialize(await answer)),
    );
  }

  /** Resolves when the threads are ready for more. */
  async hasRoom(): Promise<void> {
    await Promise.all(this.overdue.splice(0));
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
