import type { AlertRecord } from '../model/alert.ts';
import {
  isShortLived,
  REVISED_TYPES,
  type Result,
  type ResultOf,
  type ResultType,
  resultTime,
} from '../model/results.ts';
import type { Database } from './database.ts';
import { packRecord, unpackRecord } from './packed-record.ts';
import { figuresOf } from './series.ts';

/** In ms: a short-lived record is kept until the final surface has replaced it, whether or not every sink has it. */
const SHORT_LIFE = 150_000;
/** These take nearly all of the room. The others are few, or soon gone. */
const PACKED_TYPES: readonly ResultType[] = ['surface', 'segment', 'wave', 'sea-state'];

/** A record as it is kept. Workers make these, so that the main thread need not. */
export interface StoredResult {
  readonly id: string;
  readonly sensor: string;
  readonly type: ResultType;
  readonly time: number;
  /** JSON. Where the record is packed, it has only the figures that queries need. */
  readonly body: string;
  readonly packed?: Uint8Array;
}

interface Row {
  readonly seq: number;
  readonly body: string;
  readonly packed: ArrayBuffer | null;
}

export function toStored(result: Result): StoredResult {
  const { id, sensor, type } = result;
  const place = { id, sensor, type, time: resultTime(result) };
  if (!PACKED_TYPES.includes(type)) return { ...place, body: JSON.stringify(result) };
  return { ...place, body: JSON.stringify(figuresOf(result)), packed: packRecord(result) };
}

export function bytesIn({ body, packed }: StoredResult): number {
  return body.length + (packed?.length ?? 0);
}

/** Every record that the pipeline has given, in order. */
export class ResultLog {
  constructor(private readonly database: Database) {}

  /** A record that is given again moves to the end, and so goes to the sinks again. An alert does not. */
  append({ id, sensor, type, time, body, packed }: StoredResult, now: number): void {
    if (type === 'revision') this.withdraw(JSON.parse(body));
    if (isShortLived(type)) {
      this.database.run(
        'DELETE FROM results WHERE sensor = ? AND type = ? AND time < ?',
        sensor,
        type,
        time - SHORT_LIFE,
      );
    }
    const sql = `INSERT OR ${type === 'alert' ? 'IGNORE' : 'REPLACE'} INTO results (id, sensor, type, time, stored, body, packed)
      VALUES (?, ?, ?, ?, ?, ?, ?)`;
    this.database.run(sql, id, sensor, type, time, now, body, packed ? Buffer.from(packed) : null);
  }

  lastSeq(): number {
    return this.database.number("SELECT seq FROM sqlite_sequence WHERE name = 'results'") ?? 0;
  }

  /** When the record that follows one was stored. */
  storedAfter(seq: number): number | undefined {
    return this.database.number('SELECT stored FROM results WHERE seq > ? ORDER BY seq LIMIT 1', seq);
  }

  /** In the order of storing, less the alerts. */
  recordsAfter(seq: number, limit: number): { seq: number; item: Result }[] {
    return this.entries("type != 'alert' AND seq > ? ORDER BY seq LIMIT ?", seq, limit);
  }

  alertsAfter(seq: number, limit: number): { seq: number; item: AlertRecord }[] {
    return this.entries("type = 'alert' AND seq > ? ORDER BY seq LIMIT ?", seq, limit);
  }

  /** Of all sensors, the last stored first. */
  latestAlerts(limit: number): AlertRecord[] {
    return this.entries<AlertRecord>("type = 'alert' ORDER BY seq DESC LIMIT ?", limit).map(({ item }) => item);
  }

  /** A sensor's last alert of each rule. */
  lastOfEachRule(sensor: string): AlertRecord[] {
    const last =
      "SELECT max(seq) FROM results INDEXED BY results_by_sensor WHERE sensor = ? AND type = 'alert' GROUP BY body ->> 'rule'";
    return this.entries<AlertRecord>(`seq IN (${last})`, sensor).map(({ item }) => item);
  }

  latestTime(sensor: string, type: ResultType): number | undefined {
    return this.database.number('SELECT max(time) FROM results WHERE sensor = ? AND type = ?', sensor, type);
  }

  hasAlert(sensor: string, alertId: string): boolean {
    const sql = `SELECT 1 FROM results INDEXED BY results_by_sensor
      WHERE sensor = ? AND type = 'alert' AND body ->> 'alertId' = ? ORDER BY time DESC LIMIT 1`;
    return this.database.number(sql, sensor, alertId) !== undefined;
  }

  /** The newest `limit` records that end after one time and by another, oldest first. */
  latest<Type extends ResultType>(
    sensor: string,
    type: Type,
    { limit = 1, after = -Infinity, until = Infinity } = {},
  ): ResultOf<Type>[] {
    return this.select<Type>('DESC', sensor, type, after, until, limit).reverse();
  }

  /** The oldest `limit` such. */
  earliest<Type extends ResultType>(
    sensor: string,
    type: Type,
    { limit = 1, after = -Infinity, until = Infinity } = {},
  ): ResultOf<Type>[] {
    return this.select<Type>('ASC', sensor, type, after, until, limit);
  }

  private entries<Item>(where: string, ...values: unknown[]): { seq: number; item: Item }[] {
    const rows = this.database.all<Row>(`SELECT seq, body, packed FROM results WHERE ${where}`, ...values);
    return rows.map(({ seq, body, packed }) => ({
      seq,
      item: packed ? this.database.unpacking(() => unpackRecord(packed)) : JSON.parse(body),
    }));
  }

  private select<Type extends ResultType>(order: 'ASC' | 'DESC', ...values: unknown[]): ResultOf<Type>[] {
    const where = `sensor = ? AND type = ? AND time > ? AND time <= ? ORDER BY time ${order} LIMIT ?`;
    return this.entries<ResultOf<Type>>(where, ...values).map(({ item }) => item);
  }

  private withdraw({ sensor, start, end }: ResultOf<'revision'>): void {
    const sql = 'DELETE FROM results WHERE sensor = ? AND type = ? AND time BETWEEN ? AND ?';
    for (const type of REVISED_TYPES) this.database.run(sql, sensor, type, start, end);
  }
}
