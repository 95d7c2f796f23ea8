import type { Acknowledgement } from '../model/api.ts';
import type { Database } from './database.ts';

/** Which alerts a person has said that they have seen. */
export class Acknowledgements {
  constructor(private readonly database: Database) {}

  /** An alert keeps its first. */
  add(alertId: string, { time, by }: Acknowledgement): void {
    const sql = 'INSERT OR IGNORE INTO acknowledgements (alert_id, received, name) VALUES (?, ?, ?)';
    this.database.run(sql, alertId, time, by);
  }

  /** By `alertId`. */
  of(alertIds: readonly string[]): Map<string, Acknowledgement> {
    const sql = 'SELECT * FROM acknowledgements WHERE alert_id IN (SELECT value FROM json_each(?))';
    type Row = { alert_id: string; received: number; name: string | null };
    const rows = this.database.all<Row>(sql, JSON.stringify(alertIds));
    return new Map(rows.map((row) => [row.alert_id, { time: row.received, by: row.name }]));
  }
}
