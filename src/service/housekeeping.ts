import { messageOf } from '../model/errors.ts';
import { LogThrottle } from '../platform/log-throttle.ts';
import { barometerIds } from '../settings/schema.ts';
import { compactJournal } from '../store/compaction.ts';
import { type MakeRoom, type Needs, Retention } from '../store/retention.ts';
import type { Common } from './parts.ts';

const MS_PER_DAY = 86_400_000;
/** In ms: how often it looks, when there is nothing to delete. */
const LOOK_EVERY = 1000;
/** `/ready` tells of dropped records for this long after the last, in ms. */
const DROPS_SHOW_FOR = 600_000;

/** Keeps the store small and within its limits, a little at a time. */
export class Housekeeping {
  private readonly retention: Retention;
  private readonly drops: LogThrottle<undefined>;
  private timer: NodeJS.Timeout;
  private lastDrop = -Infinity;
  private fault: string | undefined;

  /** `delivered` gives the last result that every sink has. */
  constructor(
    private readonly common: Omit<Common, 'makeRoom'>,
    private readonly delivered: () => number,
  ) {
    const { store, settings, log, metrics } = common;
    const { keepDays, historyDays, maxSize } = settings.value.store;
    const [keep, keepHistory] = [keepDays, Math.max(keepDays, historyDays)].map((days) => days * MS_PER_DAY);
    this.retention = new Retention(store.database, { keep, keepHistory, maxSize });
    this.drops = new LogThrottle((_, count) => {
      log.error(
        { count },
        `The store is at its limit: ${count} records that a sink had yet to get are LOST. Raise store.maxSize.`,
      );
    });
    metrics.gauge('store_bytes', 'What the store holds', () => this.retention.size);
    metrics.gauge('store_limit_bytes', 'What it may hold', () => maxSize);
    this.timer = setTimeout(() => this.sweep(), LOOK_EVERY);
  }

  get problem(): string | undefined {
    const isDropping = performance.now() - this.lastDrop < DROPS_SHOW_FOR;
    return isDropping ? 'it is at store.maxSize, and has dropped records that a sink had yet to get' : this.fault;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.drops.close();
  }

  /** Deletes what it must, and throws if that leaves no room for so many bytes. */
  readonly makeRoom: MakeRoom = (kind, bytes) => {
    // A large write may not fit even in a store that is not yet crowded.
    const isShort = (): boolean => this.retention.isCrowded || !this.retention.hasRoomFor(kind, bytes);
    while (isShort() && this.evict());
    if (this.retention.hasRoomFor(kind, bytes)) return;
    // Only by storing results can the journal be freed, so they wait for nothing but other results.
    if (kind === 'results' && !this.retention.holdsUndelivered(this.delivered())) return;
    throw new Error(`the store is at store.maxSize, with ${kind} that are still needed`);
  };

  private sweep(): void {
    let hasMore = false;
    try {
      const needs = this.needs();
      hasMore = this.retention.isCrowded ? this.evict() : this.retention.expire(needs, Date.now());
      hasMore = compactJournal(this.common.store, needs.barometers, Date.now()) || hasMore;
      this.fault = undefined;
    } catch (error) {
      this.fault = `old data cannot be packed or deleted: ${messageOf(error)}`;
    }
    this.timer = setTimeout(() => this.sweep(), hasMore ? 0 : LOOK_EVERY);
  }

  private needs(): Needs {
    return { delivered: this.delivered(), barometers: [...barometerIds(this.common.settings.value)] };
  }

  /** Returns whether anything was deleted. */
  private evict(): boolean {
    const { deleted, undelivered } = this.retention.evict(this.needs(), Date.now());
    if (undelivered > 0) {
      this.lastDrop = performance.now();
      this.common.metrics.dropped.inc(undelivered);
      this.drops.add('any', undefined, undelivered);
    }
    return deleted > 0;
  }
}
