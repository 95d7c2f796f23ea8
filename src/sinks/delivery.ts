import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../model/errors.ts';
import { withDeadline } from '../platform/deadline.ts';
import { Refusal, RetryLater, type Sink, type SinkConnection } from './sink.ts';

/** In ms. The sinks' own timeouts are shorter, so this only catches one that hangs. */
const DEADLINE = 60_000;
/** In ms. The wait doubles from the first to the longest while a sink stays down. */
const RETRY = { first: 250, longest: 15_000 };
/** In ms: how long a server's refusals are believed, once it has taken one record and still refused another. */
const BELIEVED_FOR = 2000;
/** In ms: how often it looks for a new record to try, while a server refuses all that there are. */
const LOOK_EVERY = 1000;

/** A megabyte or two of ordinary records. */
export const RESULTS_PER_BATCH = 200;

/** The stored results that one sink has yet to get. */
export interface Outbox<Item> {
  /** The next batch, if there is one. `markDelivered` moves past it for good. */
  peek(): { readonly items: readonly Item[]; markDelivered(): void } | undefined;
  /** The first few hundred that wait, and then the newest. */
  upcoming(): readonly Item[];
  /** Keeps a record that the sink refuses for good. */
  addDeadLetter(item: Item, reason: string): void;
}

/** Carries results to one sink, in order and at least once, whatever the other sinks do. */
export class Delivery<Item extends { readonly id: string }> {
  /** Why the sink is not taking results at present, if so. */
  problem: string | undefined = 'connecting';
  private readonly stopping = new AbortController();
  private readonly finished: Promise<void>;
  private endIdle: (() => void) | undefined;
  private retryWait = RETRY.first;
  private lastTaken: Item | undefined;
  private believedUntil = -Infinity;
  /** The ids of notifications that went out ahead of their turn. */
  private readonly sentAhead = new Set<string>();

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
    while (!signal.aborted) {
      try {
        await this.connectAndDeliver();
      } catch (error) {
        this.report(messageOf(error));
        const wait = Math.max(this.nextWait(), error instanceof RetryLater ? error.wait : 0);
        await sleep(wait, undefined, { signal }).catch(() => undefined);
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
        await this.write(connection, this.toBeSent(connection, batch.items));
        batch.markDelivered();
        for (const { id } of batch.items) this.sentAhead.delete(id);
      }
      this.report(undefined);
      this.retryWait = RETRY.first;
      if (batch) continue;
      if (this.stopping.signal.aborted) return;
      await new Promise<void>((resolve) => {
        this.endIdle = resolve;
      });
    }
  }

  private toBeSent(connection: SinkConnection<Item>, items: readonly Item[]): Item[] {
    return items.filter((item) => !this.sentAhead.has(item.id) && (connection.takes?.(item) ?? true));
  }

  /** A batch that is refused is halved, until the records at fault stand alone. */
  private async write(connection: SinkConnection<Item>, items: readonly Item[]): Promise<void> {
    if (items.length === 0) return;
    const refusal = await this.attempt(connection, items);
    if (!refusal) return;
    if (items.length === 1) return this.settleRefused(connection, items[0], refusal);
    await this.write(connection, items.slice(0, items.length >> 1));
    await this.write(connection, items.slice(items.length >> 1));
  }

  /** A record is at fault only if it is refused both before and after the server takes another. Until then it waits. */
  private async settleRefused(connection: SinkConnection<Item>, item: Item, first: Refusal): Promise<void> {
    let refusal: Refusal | undefined = first;
    while (performance.now() > this.believedUntil) {
      const takesOthers = await this.takesAnother(connection, item);
      if (!takesOthers) {
        this.report(`${refusal.message}. It has taken no other record since, so nothing is set aside`);
        await this.waitForNews();
      }
      refusal = await this.attempt(connection, [item]);
      if (!refusal) return;
      if (takesOthers) this.believedUntil = performance.now() + BELIEVED_FOR;
    }
    this.outbox.addDeadLetter(item, refusal.message);
  }

  /** A run of records may share a fault, such as being older than the server keeps, so it tries some from far ahead. */
  private async takesAnother(connection: SinkConnection<Item>, refused: Item): Promise<boolean> {
    const { notifiesPeople } = this.sink;
    const others = this.toBeSent(connection, this.outbox.upcoming()).filter(({ id }) => id !== refused.id);
    const isPowerOfTwo = (place: number): boolean => Number.isInteger(Math.log2(place));
    const ahead = others.filter((_, i) => isPowerOfTwo(i + 1) || i === others.length - 1);
    const repeat = this.lastTaken && !notifiesPeople ? [this.lastTaken] : [];

    for (const other of [...repeat, ...ahead]) {
      if (await this.attempt(connection, [other])) continue;
      if (notifiesPeople) this.sentAhead.add(other.id);
      return true;
    }
    return false;
  }

  /** Gives the refusal, if there is one. Any other failure is thrown. */
  private async attempt(connection: SinkConnection<Item>, items: readonly Item[]): Promise<Refusal | undefined> {
    try {
      await withDeadline(connection.write(items), DEADLINE);
      this.lastTaken = items.at(-1);
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  /** A new alert must not sit out a long wait behind one that is refused. Throws at a stop. */
  private async waitForNews(): Promise<void> {
    const newest = (): string | undefined => this.outbox.upcoming().at(-1)?.id;
    const known = newest();
    for (let left = this.nextWait(); left > 0 && newest() === known; left -= LOOK_EVERY) {
      await sleep(Math.min(left, LOOK_EVERY), undefined, { signal: this.stopping.signal });
    }
  }

  private nextWait(): number {
    const wait = this.retryWait;
    this.retryWait = Math.min(RETRY.longest, 2 * wait);
    return wait;
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem || (problem && this.problem && this.stopping.signal.aborted)) return;
    this.problem = problem;
    this.onChange(problem);
  }
}
