import { type Result, type ResultOf, type ResultType, resultTime } from '../records/results.ts';
import type { Database, Statement } from './database.ts';

/** Every record that the pipeline has given, in order. */
export class ResultLog {
  private readonly insert: Statement;
  private readonly selectAfter: Statement;
  private readonly selectLatest: Statement;
  private readonly selectSince: Statement;

  constructor(database: Database) {
    const ofSensor = 'SELECT body FROM results WHERE sensor = ? AND type = ?';
    this.insert = database.prepare('INSERT INTO results (sensor, type, time, body) VALUES (?, ?, ?, ?)');
    this.selectAfter = database.prepare('SELECT seq, body FROM results WHERE seq > ? ORDER BY seq LIMIT ?');
    this.selectLatest = database.prepare(`${ofSensor} ORDER BY time DESC LIMIT 1`);
    this.selectSince = database.prepare(`${ofSensor} AND time > ? ORDER BY time DESC LIMIT ?`);
  }

  append(result: Result): void {
    this.insert.run(result.sensor, result.type, resultTime(result), JSON.stringify(result));
  }

  after(seq: number, limit: number): { seq: number; result: Result }[] {
    const rows = this.selectAfter.all(seq, limit) as { seq: number; body: string }[];
    return rows.map((row) => ({ seq: row.seq, result: JSON.parse(row.body) }));
  }

  latest<Type extends ResultType>(sensor: string, type: Type): ResultOf<Type> | undefined {
    return parseBodies<Type>(this.selectLatest.all(sensor, type)).at(0);
  }

  /** The newest `limit` records that reach past a time, oldest first. */
  since<Type extends ResultType>(sensor: string, type: Type, time: number, limit: number): ResultOf<Type>[] {
    return parseBodies<Type>(this.selectSince.all(sensor, type, time, limit)).reverse();
  }
}

function parseBodies<Type extends ResultType>(rows: unknown[]): ResultOf<Type>[] {
  return (rows as { body: string }[]).map((row) => JSON.parse(row.body));
}
