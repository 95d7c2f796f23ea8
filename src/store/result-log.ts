import { REVISED_TYPES, type Result, type ResultOf, type ResultType, resultTime } from '../records/results.ts';
import type { Database } from './database.ts';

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

  /** A record that is given again moves to the end, and so goes to the sinks again. */
  append({ id, sensor, type, time, body }: StoredResult, now: number): void {
    if (type === 'revision') this.withdraw(JSON.parse(body));
    const sql = 'INSERT OR REPLACE INTO results (id, sensor, type, time, stored, body) VALUES (?, ?, ?, ?, ?, ?)';
    this.database.run(sql, id, sensor, type, time, now, body);
  }

  lastSeq(): number {
    return this.database.number("SELECT seq FROM sqlite_sequence WHERE name = 'results'") ?? 0;
  }

  /** When the record that follows one was stored. */
  storedAfter(seq: number): number | undefined {
    return this.database.number('SELECT stored FROM results WHERE seq > ? ORDER BY seq LIMIT 1', seq);
  }

  after(seq: number, limit: number): { seq: number; result: Result }[] {
    const sql = 'SELECT seq, body FROM results WHERE seq > ? ORDER BY seq LIMIT ?';
    const rows = this.database.all<{ seq: number; body: string }>(sql, seq, limit);
    return rows.map((row) => ({ seq: row.seq, result: JSON.parse(row.body) }));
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

  private select<Type extends ResultType>(order: 'ASC' | 'DESC', ...values: unknown[]): ResultOf<Type>[] {
    const sql = `SELECT body FROM results WHERE sensor = ? AND type = ? AND time > ? AND time <= ? ORDER BY time ${order} LIMIT ?`;
    return this.database.all<{ body: string }>(sql, ...values).map(({ body }) => JSON.parse(body));
  }

  private withdraw({ sensor, start, end }: ResultOf<'revision'>): void {
    const sql = 'DELETE FROM results WHERE sensor = ? AND type = ? AND time BETWEEN ? AND ?';
    for (const type of REVISED_TYPES) this.database.run(sql, sensor, type, start, end);
  }
}
