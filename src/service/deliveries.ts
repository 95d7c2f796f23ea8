import type { AlertRecord, Notification } from '../model/alert.ts';
import type { Result } from '../model/results.ts';
import { withDeadline } from '../platform/deadline.ts';
import { LogThrottle } from '../platform/log-throttle.ts';
import { Delivery, RESULTS_PER_BATCH } from '../sinks/delivery.ts';
import { MemoryOutbox } from '../sinks/memory-outbox.ts';
import type { Sink } from '../sinks/sink.ts';
import { connectionLogger } from './log.ts';
import type { Common, Part } from './parts.ts';
import { type Queue, StoredOutbox } from './stored-outbox.ts';

// The names of the cursors in the store. They must never change.
export function recordReader(sink: string): string {
  return `sink:${sink}`;
}

export function alertReader(sink: string): string {
  return `alerts:${sink}`;
}

export function notificationReader(sink: string): string {
  return `notifications:${sink}`;
}

/** How often the sinks look for dead letters that are to be sent again, in ms. */
const LOOK_EVERY = 1000;

interface Line {
  /** The sink's name. One sink may have two lines. */
  readonly name: string;
  readonly delivery: Pick<Delivery<Result>, 'problem' | 'wake' | 'stop'>;
  /** The last result that it has no more need of. */
  readonly doneUntil: () => number;
}

/** Each destination's delivery, with its own place in the store. Alerts have lines of their own, and so pass any backlog. */
export class Deliveries {
  private readonly lines: Line[] = [];
  /** For each webhook, a way that needs no store. */
  private readonly directLines: { outbox: MemoryOutbox<Notification>; delivery: Delivery<Notification> }[] = [];
  private readonly refusals: LogThrottle<string>;
  private readonly timer = setInterval(() => this.wake(), LOOK_EVERY);

  constructor(private readonly common: Common) {
    const { log, metrics, store } = common;
    this.refusals = new LogThrottle((message, count) => log.error({ count }, message));
    const bySink = (measure: (doneUntil: number) => number) => () =>
      Object.fromEntries([...this.parts.keys()].map((name) => [name, measure(this.doneUntil(name))]));
    metrics.gauge(
      'sink_lag_records',
      'Records that a sink has yet to get',
      bySink((seq) => store.results.lastSeq() - seq),
    );
    metrics.gauge(
      'sink_lag_seconds',
      'How long the oldest of those has waited',
      bySink((seq) => (Date.now() - (store.results.storedAfter(seq) ?? Date.now())) / 1000),
    );
  }

  /** For a sink that takes every record. It gets all that the store has. */
  addSink(sink: Sink<Result>): void {
    const { results, progress } = this.common.store;
    const reader = recordReader(sink.name);
    const isNeeded = (seq: number): boolean => results.recordsAfter(seq, 1).length > 0;
    const doneUntil = (): number => (isNeeded(progress.cursor(reader)) ? progress.cursor(reader) : results.lastSeq());
    this.add(sink, { reader, after: (seq, limit) => results.recordsAfter(seq, limit), log: results }, doneUntil);
    this.addAlertLine(sink);
  }

  /** For one that takes only alerts. It gets those from now on. */
  addAlertSink(sink: Sink<AlertRecord>): void {
    const { results, progress } = this.common.store;
    progress.startCursor(alertReader(sink.name), results.lastSeq());
    this.addAlertLine(sink);
  }

  /** Each is sent by itself, so that a failure repeats no other. */
  addWebhook(sink: Sink<Notification>): void {
    const { notifications, progress, results } = this.common.store;
    const reader = notificationReader(sink.name);
    progress.startCursor(reader, notifications.lastSeq());
    const queue = {
      reader,
      after: (seq: number, limit: number) => notifications.after(seq, limit),
      log: notifications,
    };
    this.add(sink, queue, () => results.lastSeq());
    const onRefusal = (_: Notification, reason: string): void =>
      this.refusals.add(sink.name, `${sink.name} refused an alert: ${reason}`);
    const outbox = new MemoryOutbox(onRefusal, 1);
    this.directLines.push({ outbox, delivery: new Delivery(sink, outbox, () => undefined) });
  }

  tellDirectly(notification: Notification): void {
    for (const { outbox, delivery } of this.directLines) {
      outbox.add(notification);
      delivery.wake();
    }
  }

  /** By the name of each sink. */
  get parts(): Map<string, Part> {
    const problemOf = (name: string): string | undefined =>
      this.lines.find((line) => line.name === name && line.delivery.problem)?.delivery.problem;
    return new Map(this.lines.map(({ name }) => [name, { problem: problemOf(name) }]));
  }

  /** The last result that every sink has, or that one has. */
  doneUntil(name?: string): number {
    const lines = this.lines.filter((line) => name === undefined || line.name === name);
    return Math.min(this.common.store.results.lastSeq(), ...lines.map((line) => line.doneUntil()));
  }

  wake(): void {
    for (const { delivery } of this.lines) delivery.wake();
  }

  /** Gives working sinks this many ms to take what is waiting. */
  async stop(deadline: number): Promise<void> {
    clearInterval(this.timer);
    const drained = Promise.all([...this.lines, ...this.directLines].map(({ delivery }) => delivery.stop()));
    await withDeadline(drained, deadline).catch(() =>
      this.common.log.warn('A sink gets the rest after the next start.'),
    );
    this.refusals.close();
  }

  private addAlertLine(sink: Sink<AlertRecord>): void {
    const { results, progress } = this.common.store;
    const reader = alertReader(sink.name);
    const doneUntil = (): number => (results.alertsAfter(progress.cursor(reader), 1).at(0)?.seq ?? Infinity) - 1;
    this.add(sink, { reader, after: (seq, limit) => results.alertsAfter(seq, limit), log: results }, doneUntil);
  }

  private add<Item extends Result | Notification>(sink: Sink<Item>, queue: Queue<Item>, doneUntil: () => number): void {
    const { store, settings, log } = this.common;
    const { name } = sink;
    // A sink's two lines come and go together, so the first speaks for both, and takes its dead letters.
    const isFirst = !this.parts.has(name);
    const onChange = (problem: string | undefined): void => {
      if (isFirst) connectionLogger(log, name)(problem);
      try {
        store.progress.saveProblem(queue.reader, problem && settings.secrets.hide(problem));
      } catch {
        // It is kept only for test-alert to show, and a store that cannot be written is reported by itself.
      }
    };
    const outbox = new StoredOutbox(this.common, queue, {
      sink: name,
      batchSize: sink.notifiesPeople ? 1 : RESULTS_PER_BATCH,
      takesDeadLetters: isFirst,
      onRefusal: (message) => this.refusals.add(name, message),
    });
    this.lines.push({ name, doneUntil, delivery: new Delivery(sink, outbox, onChange) });
  }
}
