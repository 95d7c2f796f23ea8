import type { Database, Statement } from './database.ts';

export interface Rejection {
  readonly received: number;
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly reason: string;
}

/** Messages that could not be read, each with its reason. */
export class Rejections {
  private readonly insert: Statement;
  private readonly selectLatest: Statement;

  constructor(database: Database) {
    this.insert = database.prepare('INSERT INTO rejected (received, topic, payload, reason) VALUES (?, ?, ?, ?)');
    this.selectLatest = database.prepare('SELECT * FROM rejected ORDER BY seq DESC LIMIT ?');
  }

  append({ received, topic, payload, reason }: Rejection): void {
    this.insert.run(received, topic, Buffer.from(payload), reason);
  }

  /** The newest first, and how many there have ever been. */
  latest(limit: number): { count: number; rejections: Rejection[] } {
    const rows = this.selectLatest.all(limit) as (Omit<Rejection, 'payload'> & { seq: number; payload: ArrayBuffer })[];
    return {
      count: rows.at(0)?.seq ?? 0,
      rejections: rows.map(({ received, topic, payload, reason }) => ({
        received,
        topic,
        payload: new Uint8Array(payload),
        reason,
      })),
    };
  }
}
