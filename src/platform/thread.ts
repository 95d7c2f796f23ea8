// Worker threads that answer requests in turn. The service and `process` both use these.
import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';

/** A worker, as the main thread sees it. Its module must call `serve`. */
export class Thread<Request, Answer> {
  private readonly worker: Worker;
  private readonly waiting: { resolve(answer: Answer): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  constructor(module: URL, options: WorkerOptions) {
    this.worker = new Worker(module, options);
    this.worker.on('message', (answer: Answer) => this.waiting.shift()?.resolve(answer));
    this.worker.on('error', (error) => this.fail(error));
    this.worker.on('exit', () => this.fail(new Error('it was ended')));
  }

  /** Rejects if the thread has died. The caller may await it later, or never. */
  ask(request: Request): Promise<Answer> {
    this.worker.postMessage(request);
    const answer = new Promise<Answer>((resolve, reject) =>
      this.failure ? reject(this.failure) : this.waiting.push({ resolve, reject }),
    );
    answer.catch(() => undefined);
    return answer;
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}

/** Answers the main thread's requests, one at a time. An error ends the thread. */
export function serve<Request, Answer>(answer: (request: Request) => Answer | Promise<Answer>): void {
  let previous = Promise.resolve();
  parentPort?.on('message', (request: Request) => {
    previous = previous.then(async () => parentPort?.postMessage(await answer(request)));
  });
}
