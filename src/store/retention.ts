import { greatest } from 'd3-array';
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
  /** In ms: for the readings and the details of the surface, and for the history, which is all other records. */
  readonly keep: number;
  readonly keepHistory: number;
  /** In bytes. */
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
  readonly isHistory?: boolean;
}

const PROCESSED = `seq NOT IN (SELECT seq FROM backlog) AND (sensor LIKE '%/%' OR sensor IN (SELECT value FROM json_each(?))
  OR seq <= (SELECT seq FROM sensors WHERE sensors.sensor = readings.sensor))`;
/** It is written as in the index `details_in_order`, without which each look would cross a year of waves. */
const DETAILS = "type IN ('surface', 'segment', 'preview', 'forecast')";
/** A sensor's latest status holds for as long as there is no other. */
const OUTDATED = `(type != 'status' OR EXISTS (SELECT 1 FROM results AS later
  WHERE later.sensor = results.sensor AND later.type = 'status' AND later.time > results.time))`;

function asidePiles(whereIn: (table: string) => string): Pile[] {
  const tables = ['rejected', 'refused', 'notifications'];
  return tables.map((table) => ({ table, timeColumn: 'received', where: whereIn(table) }));
}

/** The results up to the last that every sink has, or those after it. */
function resultPiles(side: '<=' | '>', { delivered }: Needs): Pile[] {
  const results = { table: 'results', timeColumn: 'stored', value: delivered };
  return [
    { ...results, where: `seq ${side} ? AND ${DETAILS}` },
    { ...results, where: `seq ${side} ? AND NOT ${DETAILS} AND ${OUTDATED}`, isHistory: true },
  ];
}

/** What nothing waits for. */
function sparePiles(needs: Needs): Pile[] {
  const readings = {
    table: 'readings',
    timeColumn: 'received',
    where: PROCESSED,
    value: JSON.stringify(needs.barometers),
  };
  const acknowledgements = { table: 'acknowledgements', timeColumn: 'received', where: 'true', isHistory: true };
  return [readings, acknowledgements, ...resultPiles('<=', needs), ...asidePiles(() => 'true')];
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
    const before = (pile: Pile): number => AGE_STEP * Math.floor((now - this.keepOf(pile)) / AGE_STEP);
    return sparePiles(needs).some(
      (pile) => this.oldestIn(pile) < before(pile) && this.deleteFrom(pile, before(pile)) > 0,
    );
  }

  /** Deletes one chunk of any age, the least needed first. `undelivered` counts its rows that a sink had yet to get. */
  evict(needs: Needs, now: number): { deleted: number; undelivered: number } {
    const surplus = asidePiles((table) => `seq <= (SELECT max(seq) FROM ${table}) - ${KEPT_ASIDE}`);
    const deleted = this.deleteOldest(surplus, now) || this.deleteOldest(sparePiles(needs), now);
    if (deleted > 0) return { deleted, undelivered: 0 };
    const undelivered = this.deleteOldest(resultPiles('>', needs), now, now - DELIVERY_GRACE);
    return { deleted: undelivered, undelivered };
  }

  private keepOf({ isHistory }: Pile): number {
    return isHistory ? this.limits.keepHistory : this.limits.keep;
  }

  /** From the pile that has used the greatest share of its time. So in a small store, the history stays the longer. */
  private deleteOldest(piles: readonly Pile[], now: number, before = Infinity): number {
    const candidates = piles
      .map((pile) => ({ pile, oldest: this.oldestIn(pile) }))
      .filter(({ oldest }) => oldest < before);
    const chosen = greatest(candidates, ({ pile, oldest }) => (now - oldest) / this.keepOf(pile));
    return chosen ? this.deleteFrom(chosen.pile, before) : 0;
  }

  private oldestIn(pile: Pile): number {
    return this.database.number(firstRows(pile, 1), ...valuesOf(pile)) ?? Infinity;
  }

  private deleteFrom(pile: Pile, before: number): number {
    const sql = `DELETE FROM ${pile.table} WHERE seq IN (SELECT seq FROM (${firstRows(pile, CHUNK)}) WHERE time < ?)`;
    return this.database.run(sql, ...valuesOf(pile), before);
  }
}

function firstRows({ table, timeColumn, where }: Pile, count: number): string {
  return `SELECT ${timeColumn} AS time, seq FROM ${table} WHERE ${where} ORDER BY seq LIMIT ${count}`;
}

function valuesOf({ value }: Pile): unknown[] {
  return value === undefined ? [] : [value];
}
