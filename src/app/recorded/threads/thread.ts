import { deserialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { Result } from '../../../records/results.ts';
import type { Promised } from '../recovery.ts';
import type { Assignment, Request } from './worker.ts';

/** One worker, as the main thread sees it. */
export class Thread {
  private readonly worker: Worker;
  /** In the order of the requests. */
  private readonly waiting: ((answer: Uint8Array | Error) => void)[] = [];
  private failure: Error | undefined;

  constructor(assignment: Assignment) {
    this.worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: assignment });
    this.worker.on('message', (answer: Uint8Array) => this.waiting.shift()?.(answer));
    this.worker.on('error', (error) => {
      this.failure = error;
      for (const settle of this.waiting.splice(0)) settle(error);
    });
  }

  tell(request: Request & { type: 'begin' }): void {
    this.worker.postMessage(request);
  }

  ask(request: Request & { type: 'samples' | 'end' }): Promised {
    this.worker.postMessage(request);
    let isReady = false;
    // A failure waits as a value, since nothing may be listening for it yet.
    const answer = new Promise<Uint8Array | Error>((resolve) =>
      this.failure ? resolve(this.failure) : this.waiting.push(resolve),
    ).finally(() => {
      isReady = true;
    });
    return {
      isReady: () => isReady,
      records: async (): Promise<Result[]> => {
        const bytes = await answer;
        if (bytes instanceof Error) throw bytes;
        return deserialize(bytes);
      },
    };
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
