import type { Notification } from '../model/alert.ts';
import { REVISED_TYPES, type Result, resultTime } from '../model/results.ts';
import { type Outbox, RESULTS_PER_BATCH } from '../sinks/delivery.ts';
import type { Common } from './parts.ts';

/** What one reader follows in the store. */
export interface Queue<Item> {
  /** The name of its cursor. */
  readonly reader: string;
  readonly log: { lastSeq(): number };
  after(seq: number, limit: number): { seq: number; item: Item }[];
}

interface OutboxOptions {
  readonly sink: string;
  readonly batchSize: number;
  /** Whether the sink's dead letters go this way when they are sent again. */
  readonly takesDeadLetters: boolean;
  readonly onRefusal: (message: string) => void;
}

type Batch<Item> = ReturnType<Outbox<Item>['peek']>;

/** What a sink has yet to get from the store: all that follows its cursor, and then the dead letters that were asked for. */
export class StoredOutbox<Item extends Result | Notification> implements Outbox<Item> {
  /** The dead letters of the batch in hand, with their places. */
  private resent = new Map<Item, number>();

  constructor(
    private readonly common: Common,
    private readonly queue: Queue<Item>,
    private readonly options: OutboxOptions,
  ) {}

  peek(): Batch<Item> {
    this.resent = new Map();
    return this.peekQueue() ?? (this.options.takesDeadLetters ? this.peekDeadLetters() : undefined);
  }

  upcoming(): Item[] {
    const { queue } = this;
    const first = queue.after(this.common.store.progress.cursor(queue.reader), RESULTS_PER_BATCH);
    const passed = Math.max(first.at(-1)?.seq ?? Infinity, queue.log.lastSeq() - RESULTS_PER_BATCH);
    const newest = first.length < RESULTS_PER_BATCH ? [] : queue.after(passed, RESULTS_PER_BATCH).slice(-1);
    return [...this.resent.keys(), ...[...first, ...newest].map(({ item }) => item)];
  }

  addDeadLetter(item: Item, cause: string): void {
    const { store, metrics, settings } = this.common;
    const { sink, onRefusal } = this.options;
    const reason = settings.secrets.hide(cause);
    const seq = this.resent.get(item);
    if (seq) store.deadLetters.settle('refused', seq, reason);
    else store.deadLetters.addRecord({ received: Date.now(), sink, body: JSON.stringify(item), reason });
    metrics.refused.inc({ sink });
    onRefusal(`${sink} refused ${item.id}, which is set aside: ${reason}`);
  }

  private peekQueue(): Batch<Item> {
    const { store, metrics } = this.common;
    const { reader } = this.queue;
    const entries = this.queue.after(store.progress.cursor(reader), this.options.batchSize);
    const last = entries.at(-1);
    if (!last) return undefined;
    const markDelivered = (): void => {
      store.progress.moveCursor(reader, last.seq);
      metrics.delivered.inc({ sink: this.options.sink }, entries.length);
    };
    return { items: entries.map(({ item }) => item), markDelivered };
  }

  private peekDeadLetters(): Batch<Item> {
    const { store } = this.common;
    const letters = store.deadLetters.recordsToResend(this.options.sink, this.options.batchSize);
    if (letters.length === 0) return undefined;
    for (const { seq, body } of letters) {
      const item = this.asItNowStands(JSON.parse(body));
      if (item) this.resent.set(item, seq);
    }
    const markDelivered = (): void =>
      store.transaction(() => {
        for (const { seq } of letters) store.deadLetters.settle('refused', seq);
      });
    return { items: [...this.resent.keys()], markDelivered };
  }

  /** An old copy must not overwrite what `reprocess` has given since, and a revision sent late would delete that. */
  private asItNowStands(item: Item): Item | undefined {
    const record: Result | Notification = item;
    if (!('type' in record) || record.type === 'alert') return item;
    if (record.type === 'revision') return undefined;

    const { results } = this.common.store;
    const time = resultTime(record);
    const every = { limit: Number.MAX_SAFE_INTEGER };
    const stored = results.latest(record.sensor, record.type, { ...every, after: time - 1, until: time });
    const current = stored.find(({ id }) => id === record.id);
    if (current) return current as Item;
    const revisions = REVISED_TYPES.some((type) => type === record.type)
      ? results.latest(record.sensor, 'revision', every)
      : [];
    return revisions.some(({ start, end }) => start <= time && time <= end) ? undefined : item;
  }
}
