import type { Database } from './database.ts';

/** Enough of a message to recognise it by. */
const SHOWN_BYTES = 500;

export interface Rejection {
  readonly received: number;
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly reason: string;
  /** Who published it on the embedded broker, and whether a broker had retained it. Reading it again heeds both. */
  readonly user?: string;
  readonly isRetained?: boolean;
}

export interface StoredRejection extends Rejection {
  readonly seq: number;
}

/** Messages that could not be read, and records that a sink refused. */
export type DeadLetterTable = 'rejected' | 'refused';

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

  addMessage({ received, topic, payload, reason, user, isRetained }: Rejection): void {
    const sql = 'INSERT INTO rejected (received, topic, payload, reason, user, retained) VALUES (?, ?, ?, ?, ?, ?)';
    this.database.run(sql, received, topic, Buffer.from(payload), reason, user ?? null, isRetained ? 1 : 0);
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

  /** Asks the service to try again the messages that were kept whole, or one sink's records. Gives their places. */
  requestResend(which: { readonly shorterThan: number } | { readonly sink: string }): number[] {
    const [sql, value] =
      'sink' in which
        ? ['UPDATE refused SET resend = 1 WHERE sink = ? RETURNING seq', which.sink]
        : ['UPDATE rejected SET resend = 1 WHERE length(payload) < ? RETURNING seq', which.shorterThan];
    return this.database.all<{ seq: number }>(sql, value).map(({ seq }) => seq);
  }

  /** Of those at some places: how many have yet to be tried, and the reasons of those that failed again. */
  outcomeOf(table: DeadLetterTable, places: readonly number[]): { waiting: number; reasons: string[] } {
    const sql = `SELECT resend, reason FROM ${table} WHERE seq IN (SELECT value FROM json_each(?)) ORDER BY seq`;
    const rows = this.database.all<{ resend: number; reason: string }>(sql, JSON.stringify(places));
    const reasons = rows.flatMap(({ resend, reason }) => (resend ? [] : reason));
    return { waiting: rows.length - reasons.length, reasons };
  }

  messagesToResend(limit: number): StoredRejection[] {
    type Row = Omit<StoredRejection, 'payload' | 'user'> & {
      payload: ArrayBuffer | null;
      user: string | null;
      retained: number;
    };
    const rows = this.database.all<Row>('SELECT * FROM rejected WHERE resend ORDER BY seq LIMIT ?', limit);
    return rows.map(({ payload, user, retained, ...row }) => ({
      ...row,
      payload: new Uint8Array(payload ?? new ArrayBuffer(0)),
      user: user ?? undefined,
      isRetained: retained === 1,
    }));
  }

  recordsToResend(sink: string, limit: number): (Refusal & { readonly seq: number })[] {
    return this.database.all('SELECT * FROM refused WHERE resend AND sink = ? ORDER BY seq LIMIT ?', sink, limit);
  }

  /** One that was tried again is deleted, unless it has failed for a `reason`. */
  settle(table: DeadLetterTable, seq: number, reason?: string): void {
    if (reason === undefined) this.database.run(`DELETE FROM ${table} WHERE seq = ? AND resend`, seq);
    else this.database.run(`UPDATE ${table} SET resend = 0, reason = ? WHERE seq = ?`, reason, seq);
  }

  private list<Item>(table: DeadLetterTable, columns: string, limit: number): Listing<Item> {
    return {
      count: this.database.number('SELECT seq FROM sqlite_sequence WHERE name = ?', table) ?? 0,
      latest: this.database.all(`SELECT ${columns} FROM ${table} ORDER BY seq DESC LIMIT ?`, limit),
    };
  }
}
