import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../model/errors.ts';
import { withDeadline } from '../platform/deadline.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** In ms. The sinks' own timeouts are shorter, so this only catches one that hangs. */
const DEADLINE = 60_000;
/** In ms. The wait doubles from the first to the longest while a sink stays down. */
const RETRY = { first: 250, longest: 15_000 };

/** A megabyte or two of ordinary records. */
export const RESULTS_PER_BATCH = 200;

/** The stored results that one sink has yet to get. */
export interface Outbox<Item> {
  /** The next batch, if there is one. `markDelivered` moves past it for good. */
  peek(): { readonly items: readonly Item[]; markDelivered(): void } | undefined;
  /** Keeps a record that the sink refuses for good. */
  addDeadLetter(item: Item, reason: string): void;
}

/** Carries results to one sink, in order and at least once, whatever the other sinks do. */
export class Delivery<Item> {
  /** Why the sink is not taking results at present, if so. */
  problem: string | undefined = 'connecting';
  private readonly stopping = new AbortController();
  private readonly finished: Promise<void>;
  private endIdle: (() => void) | undefined;

  constructor(
    private readonly sink: Sink<Item>,
    private readonly outbox: Outbox<Item>,
    private readonly onChange: (problem: string | undefined) => void,
  ) {
    this.finished = this.run();
  }

  /** Tells it that the outbox has more. */
  wake(): void {
    this.endIdle?.();
  }

  /** Lets a working sink take what is waiting. One that is down gets it after the next start. */
  stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    return this.finished;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    let wait = RETRY.first;
    while (!signal.aborted) {
      try {
        await this.connectAndDeliver();
      } catch (error) {
        if (this.problem === undefined) wait = RETRY.first;
        this.report(messageOf(error));
        await sleep(wait, undefined, { signal }).catch(() => undefined);
        wait = Math.min(RETRY.longest, 2 * wait);
      }
    }
  }

  private async connectAndDeliver(): Promise<void> {
    const connection = await withDeadline(this.sink.connect(), DEADLINE);
    try {
      await this.deliver(connection);
    } finally {
      // A failure to close would only hide the failure that led to it.
      await withDeadline(connection.close(), DEADLINE).catch(() => undefined);
    }
  }

  private async deliver(connection: SinkConnection<Item>): Promise<void> {
    while (true) {
      const batch = this.outbox.peek();
      if (batch) {
        await this.write(connection, batch.items);
        batch.markDelivered();
      }
      this.report(undefined);
      if (batch) continue;
      if (this.stopping.signal.aborted) return;
      await new Promise<void>((resolve) => {
        this.endIdle = resolve;
      });
    }
  }

  /** A batch that is refused is halved, until the records at fault stand alone. */
  private async write(connection: SinkConnection<Item>, items: readonly Item[]): Promise<void> {
    try {
      await withDeadline(connection.write(items), DEADLINE);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (items.length === 1) return this.outbox.addDeadLetter(items[0], error.message);
      await this.write(connection, items.slice(0, items.length >> 1));
      await this.write(connection, items.slice(items.length >> 1));
    }
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.onChange(problem);
  }
}
