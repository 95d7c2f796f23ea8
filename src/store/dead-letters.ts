import type { Database } from './database.ts';

/** Enough of a message to recognise it by. */
const SHOWN_BYTES = 500;

export interface Rejection {
  readonly received: number;
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly reason: string;
}

export interface Refusal {
  readonly received: number;
  readonly sink: string;
  /** The record, as JSON. */
  readonly body: string;
  readonly reason: string;
}

/** The newest first, and how many there have ever been. */
export interface Listing<Item> {
  readonly count: number;
  readonly latest: Item[];
}

/** Dead letters, each with its reason: messages that could not be read, and records that a sink refused. */
export class DeadLetters {
  constructor(private readonly database: Database) {}

  addMessage({ received, topic, payload, reason }: Rejection): void {
    const sql = 'INSERT INTO rejected (received, topic, payload, reason) VALUES (?, ?, ?, ?)';
    this.database.run(sql, received, topic, Buffer.from(payload), reason);
  }

  addRecord({ received, sink, body, reason }: Refusal): void {
    this.database.run(
      'INSERT INTO refused (received, sink, body, reason) VALUES (?, ?, ?, ?)',
      received,
      sink,
      body,
      reason,
    );
  }

  /** Each has the start of its payload, as text. */
  messages(limit: number): Listing<Omit<Rejection, 'payload'> & { payload: string }> {
    const columns = `received, topic, reason, substr(payload, 1, ${SHOWN_BYTES}) AS payload`;
    const { count, latest } = this.list<Omit<Rejection, 'payload'> & { payload: ArrayBuffer | null }>(
      'rejected',
      columns,
      limit,
    );
    const decoder = new TextDecoder();
    return { count, latest: latest.map((row) => ({ ...row, payload: decoder.decode(row.payload ?? undefined) })) };
  }

  records(limit: number): Listing<Refusal> {
    return this.list('refused', 'received, sink, reason, body', limit);
  }

  private list<Item>(table: string, columns: string, limit: number): Listing<Item> {
    return {
      count: this.database.number('SELECT seq FROM sqlite_sequence WHERE name = ?', table) ?? 0,
      latest: this.database.all(`SELECT ${columns} FROM ${table} ORDER BY seq DESC LIMIT ?`, limit),
    };
  }
}
