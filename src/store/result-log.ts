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

/** In ms: a short-lived record is kept until the final surface has replaced it, whether or not every sink has it. */
const SHORT_LIFE = 150_000;

/** A record as it is kept. Workers make these, so that the main thread need not. */
export interface StoredResult {
  readonly id: string;
  readonly sensor: string;
  readonly type: ResultType;
  readonly time: number;
  readonly body: string;
}

export function toStored(result: Result): StoredResult {
  const { id, sensor, type } = result;
  return { id, sensor, type, time: resultTime(result), body: JSON.stringify(result) };
}

/** Every record that the pipeline has given, in order. */
export class ResultLog {
  constructor(private readonly database: Database) {}

  /** A record that is given again moves to the end, and so goes to the sinks again. An alert does not. */
  append({ id, sensor, type, time, body }: StoredResult, now: number): void {
    if (type === 'revision') this.withdraw(JSON.parse(body));
    if (isShortLived(type)) {
      this.database.run(
        'DELETE FROM results WHERE sensor = ? AND type = ? AND time < ?',
        sensor,
        type,
        time - SHORT_LIFE,
      );
    }
    const sql = `INSERT OR ${type === 'alert' ? 'IGNORE' : 'REPLACE'} INTO results (id, sensor, type, time, stored, body)
      VALUES (?, ?, ?, ?, ?, ?)`;
    this.database.run(sql, id, sensor, type, time, now, body);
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

  /** The main figures of its sea states between two times, which is all that a long history needs. */
  heights(sensor: string, from: number, to: number): Pick<ResultOf<'sea-state'>, 'time' | 'hm0' | 'hmax' | 'tp'>[] {
    const sql = `SELECT time, body ->> 'hm0' AS hm0, body ->> 'hmax' AS hmax, body ->> 'tp' AS tp FROM results
      WHERE sensor = ? AND type = 'sea-state' AND time BETWEEN ? AND ? ORDER BY time`;
    return this.database.all(sql, sensor, from, to);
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
    const rows = this.database.all<{ seq: number; body: string }>(
      `SELECT seq, body FROM results WHERE ${where}`,
      ...values,
    );
    return rows.map(({ seq, body }) => ({ seq, item: JSON.parse(body) }));
  }

  private select<Type extends ResultType>(order: 'ASC' | 'DESC', ...values: unknown[]): ResultOf<Type>[] {
    const sql = `SELECT body FROM results WHERE sensor = ? AND type = ? AND time > ? AND time <= ? ORDER BY time ${order} LIMIT ?`;
    return this.database.all<{ body: string }>(sql, ...values).map(({ body }) => JSON.parse(body));
  }

  private withdraw({ sensor, start, end }: ResultOf<'revision'>): void {
    const sql = 'DELETE FROM results WHERE sensor = ? AND type = ? AND time BETWEEN ? AND ?';
    for (const type of REVISED_TYPES) this.database.run(sql, sensor, type, start, end);
  }
}
