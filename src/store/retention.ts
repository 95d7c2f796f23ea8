import type { Database } from './database.ts';

/** Rows deleted at once. More would hold up acknowledgements. */
const CHUNK = 200;
/** In ms. Rows come of age a minute at a time, so that they go in whole chunks. */
const AGE_STEP = 60_000;
/** Shares of the limit: where deleting begins, and how far each may fill it. Results must fit where readings no longer do. */
const SHARES = { deleting: 0.8, readings: 0.85, results: 0.98 };
/** In ms. A sink that works has a record well within this time, so none is dropped sooner. */
const DELIVERY_GRACE = 3000;
/** So many of the latest dead letters stay when room is short. Older ones go before any reading does. */
const KEPT_ASIDE = 1000;

export interface RetentionLimits {
  /** In ms, and in bytes. */
  readonly keep: number;
  readonly maxSize: number;
}

/** What is still needed. */
export interface Needs {
  /** The last result that every sink has. */
  readonly delivered: number;
  /** Sensors whose entries are not processed by themselves. */
  readonly barometers: readonly string[];
}

/** Throws if so many bytes cannot be stored at present. */
export type MakeRoom = (kind: 'readings' | 'results', bytes: number) => void;

interface Pile {
  readonly table: string;
  readonly timeColumn: string;
  readonly where: string;
  readonly value?: unknown;
}

const PROCESSED = `seq NOT IN (SELECT seq FROM backlog) AND (sensor LIKE '%/%' OR sensor IN (SELECT value FROM json_each(?))
  OR seq <= (SELECT seq FROM sensors WHERE sensors.sensor = readings.sensor))`;
/** A sensor's latest status holds for as long as there is no other. */
const OUTDATED = `(type != 'status' OR EXISTS (SELECT 1 FROM results AS later
  WHERE later.sensor = results.sensor AND later.type = 'status' AND later.time > results.time))`;

function asidePiles(whereIn: (table: string) => string): Pile[] {
  const tables = ['rejected', 'refused', 'notifications'];
  return tables.map((table) => ({ table, timeColumn: 'received', where: whereIn(table) }));
}

/** The results up to the last that every sink has, or those after it. */
function resultPile(side: '<=' | '>', { delivered }: Needs): Pile {
  return { table: 'results', timeColumn: 'stored', where: `seq ${side} ? AND ${OUTDATED}`, value: delivered };
}

/** What nothing waits for. */
function sparePiles(needs: Needs): Pile[] {
  const readings = {
    table: 'readings',
    timeColumn: 'received',
    where: PROCESSED,
    value: JSON.stringify(needs.barometers),
  };
  return [readings, resultPile('<=', needs), ...asidePiles(() => 'true')];
}

/** Keeps the store within its age and its size, oldest first. It never deletes a reading that has yet to be processed. */
export class Retention {
  constructor(
    private readonly database: Database,
    private readonly limits: RetentionLimits,
  ) {}

  /** In bytes. The file does not shrink: what is deleted is used again. */
  get size(): number {
    const [pages, free, pageSize] = ['page_count', 'freelist_count', 'page_size'].map((name) =>
      this.database.pragma(name),
    );
    return (pages - free) * pageSize;
  }

  get isCrowded(): boolean {
    return this.size > SHARES.deleting * this.limits.maxSize;
  }

  hasRoomFor(kind: 'readings' | 'results', bytes: number): boolean {
    return this.size + bytes <= SHARES[kind] * this.limits.maxSize;
  }

  holdsUndelivered(delivered: number): boolean {
    return (
      this.database.number(`SELECT seq FROM results WHERE seq > ? AND ${OUTDATED} LIMIT 1`, delivered) !== undefined
    );
  }

  /** Deletes one chunk of what has come of age. Returns whether there was any. */
  expire(needs: Needs, now: number): boolean {
    const before = AGE_STEP * Math.floor((now - this.limits.keep) / AGE_STEP);
    return this.deleteOldest(sparePiles(needs), before) > 0;
  }

  /** Deletes one chunk of any age, the least needed first. `undelivered` counts its rows that a sink had yet to get. */
  evict(needs: Needs, now: number): { deleted: number; undelivered: number } {
    const surplus = asidePiles((table) => `seq <= (SELECT max(seq) FROM ${table}) - ${KEPT_ASIDE}`);
    const deleted = this.deleteOldest(surplus, Infinity) || this.deleteOldest(sparePiles(needs), Infinity);
    if (deleted > 0) return { deleted, undelivered: 0 };
    const undelivered = this.deleteOldest([resultPile('>', needs)], now - DELIVERY_GRACE);
    return { deleted: undelivered, undelivered };
  }

  /** From the pile whose first row is the oldest, if that is from before a time. */
  private deleteOldest(piles: readonly Pile[], before: number): number {
    const firstRows = ({ table, timeColumn, where }: Pile, count: number): string =>
      `SELECT ${timeColumn} AS time, seq FROM ${table} WHERE ${where} ORDER BY seq LIMIT ${count}`;
    const valuesOf = ({ value }: Pile): unknown[] => (value === undefined ? [] : [value]);
    const ages = piles.map((pile) => this.database.number(firstRows(pile, 1), ...valuesOf(pile)) ?? Infinity);
    const oldest = Math.min(...ages);
    if (!(oldest < before)) return 0;

    const pile = piles[ages.indexOf(oldest)];
    const sql = `DELETE FROM ${pile.table} WHERE seq IN (SELECT seq FROM (${firstRows(pile, CHUNK)}) WHERE time < ?)`;
    return this.database.run(sql, ...valuesOf(pile), before);
  }
}
