import { withDeadline } from '../../sinks/deadline.ts';
import { Delivery, type Outbox } from '../../sinks/delivery.ts';
import type { Sink } from '../../sinks/sink.ts';
import { connectionLogger } from '../log.ts';
import { QuietCounter } from '../quiet-counter.ts';
import type { Common } from './parts.ts';

/** A megabyte or two of ordinary records. */
const RESULTS_PER_BATCH = 200;

/** Each sink's delivery, with its own place in the stored results. */
export class Deliveries {
  readonly all: readonly Delivery[];
  private readonly refusals: QuietCounter<string>;

  constructor(
    private readonly common: Common,
    sinks: readonly Sink[],
  ) {
    const { log, metrics, store } = common;
    this.refusals = new QuietCounter((message, count) => log.error({ count }, message));
    this.all = sinks.map((sink) => new Delivery(sink, this.outboxOf(sink), connectionLogger(log, sink.name)));

    const bySink = (measure: (cursor: number) => number) => () =>
      Object.fromEntries(sinks.map((sink) => [sink.name, measure(this.cursorOf(sink))]));
    metrics.gauge(
      'sink_lag_records',
      'Records that a sink has yet to get',
      bySink((cursor) => store.results.lastSeq() - cursor),
    );
    metrics.gauge(
      'sink_lag_seconds',
      'How long the oldest of those has waited',
      bySink((cursor) => (Date.now() - (store.results.storedAfter(cursor) ?? Date.now())) / 1000),
    );
  }

  /** The last result that every sink has. */
  get delivered(): number {
    return Math.min(this.common.store.results.lastSeq(), ...this.all.map(({ sink }) => this.cursorOf(sink)));
  }

  wake(): void {
    for (const delivery of this.all) delivery.wake();
  }

  /** Gives working sinks this many ms to take what is waiting. */
  async stop(deadline: number): Promise<void> {
    const drained = Promise.all(this.all.map((delivery) => delivery.stop()));
    await withDeadline(drained, deadline).catch(() =>
      this.common.log.warn('A sink gets the rest after the next start.'),
    );
    this.refusals.close();
  }

  private cursorOf({ name }: Sink): number {
    return this.common.store.progress.cursor(`sink:${name}`);
  }

  private outboxOf(sink: Sink): Outbox {
    const { store, metrics, settings } = this.common;
    const { name } = sink;
    return {
      peek: () => {
        const cursor = this.cursorOf(sink);
        const entries = store.results.after(cursor, RESULTS_PER_BATCH);
        // With none left, it still moves past any that were withdrawn or deleted.
        const last = entries.at(-1)?.seq ?? store.results.lastSeq();
        if (last <= cursor) return undefined;
        return {
          results: entries.map(({ result }) => result),
          markDelivered: () => {
            store.progress.moveCursor(`sink:${name}`, last);
            metrics.delivered.inc({ sink: name }, entries.length);
          },
        };
      },
      setAside: (result, cause) => {
        const reason = settings.secrets.hide(cause);
        store.rejections.addRecord({ received: Date.now(), sink: name, body: JSON.stringify(result), reason });
        metrics.refused.inc({ sink: name });
        this.refusals.add(name, `${name} refused ${result.id}, which is set aside: ${reason}`);
      },
    };
  }
}
