import type { Database } from './database.ts';

/** Rows deleted at once. More would hold up acknowledgements. */
const CHUNK = 200;
/** Deleting begins at this share of the limit, so that writes do not meet it. */
const WORKING_SHARE = 0.85;
/** So many of the latest that were set aside stay when room is short. Older ones go before any reading does. */
const KEPT_ASIDE = 1000;

export interface Limits {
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

/** Keeps the store within its age and its size, oldest first. It never deletes a reading that has yet to be processed. */
export class Retention {
  constructor(
    private readonly database: Database,
    private readonly limits: Limits,
  ) {
    // Beyond this, SQLite itself refuses to write, just as on a full disk.
    database.exec(`PRAGMA max_page_count = ${Math.floor(limits.maxSize / database.pragma('page_size'))}`);
  }

  /** In bytes. The file does not shrink: what is deleted is used again. */
  get size(): number {
    const [pages, free, pageSize] = ['page_count', 'freelist_count', 'page_size'].map((name) =>
      this.database.pragma(name),
    );
    return (pages - free) * pageSize;
  }

  /** Deletes one chunk. `undelivered` counts the rows of it that a sink had yet to get. */
  trim({ delivered, barometers }: Needs, now: number): { hasMore: boolean; undelivered: number } {
    const aside = (where: string): Pile[] =>
      ['rejected', 'refused'].map((table) => ({ table, timeColumn: 'received', where: where.replace('TABLE', table) }));
    const results = (where: string): Pile => ({ table: 'results', timeColumn: 'stored', where, value: delivered });
    const readings = { table: 'readings', timeColumn: 'received', where: PROCESSED, value: JSON.stringify(barometers) };
    const spare = [readings, results(`seq <= ? AND ${OUTDATED}`), ...aside('true')];

    if (this.size <= WORKING_SHARE * this.limits.maxSize) {
      return { hasMore: this.deleteOldest(spare, now - this.limits.keep) === CHUNK, undelivered: 0 };
    }
    const surplus = aside(`seq <= (SELECT max(seq) FROM TABLE) - ${KEPT_ASIDE}`);
    const deleted = this.deleteOldest(surplus, Infinity) || this.deleteOldest(spare, Infinity);
    if (deleted > 0) return { hasMore: true, undelivered: 0 };
    const undelivered = this.deleteOldest([results(`seq > ? AND ${OUTDATED}`)], Infinity);
    return { hasMore: undelivered > 0, undelivered };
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
