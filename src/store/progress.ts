import type { AlertRecord } from '../model/alert.ts';
import type { Database } from './database.ts';

export interface SensorState {
  readonly sensor: string;
  /** The last entry of the journal whose results are stored. */
  readonly seq: number;
  /** Whether all of its readings have become results. */
  readonly flushed: boolean;
}

/** An entry of the journal whose readings, up to a time, came after later ones had been used. */
export interface LateEntry {
  readonly seq: number;
  readonly until: number;
}

/** A request to process a sensor's readings again. */
export interface Revision {
  readonly requested: number;
  readonly sensor: string;
  readonly start: number;
  readonly end: number;
}

/** How far the pipeline and the sinks have come, and what they have yet to do. */
export class Progress {
  constructor(private readonly database: Database) {}

  /** The last result that a reader has dealt with. */
  cursor(reader: string): number {
    return this.database.number('SELECT seq FROM cursors WHERE reader = ?', reader) ?? 0;
  }

  moveCursor(reader: string, seq: number): void {
    this.database.run('INSERT OR REPLACE INTO cursors (reader, seq) VALUES (?, ?)', reader, seq);
  }

  /** Why a reader last failed, until it moves on. */
  problem(reader: string): string | undefined {
    const [row] = this.database.all<{ problem: string | null }>('SELECT problem FROM cursors WHERE reader = ?', reader);
    return row?.problem ?? undefined;
  }

  saveProblem(reader: string, problem: string | undefined): void {
    const sql =
      'INSERT INTO cursors (reader, seq, problem) VALUES (?, 0, ?) ON CONFLICT DO UPDATE SET problem = excluded.problem';
    this.database.run(sql, reader, problem ?? null);
  }

  /** Gives a reader that is new its first place. */
  startCursor(reader: string, seq: number): void {
    this.database.run('INSERT OR IGNORE INTO cursors (reader, seq) VALUES (?, ?)', reader, seq);
  }

  sensors(): SensorState[] {
    return this.selectSensors('ORDER BY sensor');
  }

  sensor(sensor: string): SensorState {
    return this.selectSensors('WHERE sensor = ?', sensor).at(0) ?? { sensor, seq: 0, flushed: true };
  }

  /** A sensor never goes back. */
  saveSensor({ sensor, seq, flushed }: SensorState): void {
    const sql = `INSERT INTO sensors (sensor, seq, flushed) VALUES (?, ?, ?)
      ON CONFLICT DO UPDATE SET seq = excluded.seq, flushed = excluded.flushed WHERE excluded.seq >= seq`;
    this.database.run(sql, sensor, seq, Number(flushed));
  }

  /** Undefined if they were never saved, as in an older store. */
  openAlerts(sensor: string): AlertRecord[] | undefined {
    const [row] = this.database.all<{ open_alerts: string | null }>(
      'SELECT open_alerts FROM sensors WHERE sensor = ?',
      sensor,
    );
    return row?.open_alerts ? JSON.parse(row.open_alerts) : undefined;
  }

  saveOpenAlerts(sensor: string, alerts: readonly AlertRecord[]): void {
    const sql = `INSERT INTO sensors (sensor, flushed, open_alerts) VALUES (?, 1, ?)
      ON CONFLICT DO UPDATE SET open_alerts = excluded.open_alerts`;
    this.database.run(sql, sensor, JSON.stringify(alerts));
  }

  backlog(sensor: string): LateEntry[] {
    return this.database.all('SELECT seq, until FROM backlog WHERE sensor = ? ORDER BY seq', sensor);
  }

  addBacklog(sensor: string, { seq, until }: LateEntry): void {
    this.database.run('INSERT OR REPLACE INTO backlog (seq, sensor, until) VALUES (?, ?, ?)', seq, sensor, until);
  }

  clearBacklog(sensor: string, lastSeq: number): void {
    this.database.run('DELETE FROM backlog WHERE sensor = ? AND seq <= ?', sensor, lastSeq);
  }

  revisions(): Revision[] {
    return this.database.all('SELECT requested, sensor, start, end FROM revisions ORDER BY requested');
  }

  addRevision({ requested, sensor, start, end }: Revision): void {
    const sql = 'INSERT INTO revisions (requested, sensor, start, end) VALUES (?, ?, ?, ?)';
    this.database.run(sql, requested, sensor, start, end);
  }

  clearRevision({ requested, sensor }: Revision): void {
    this.database.run('DELETE FROM revisions WHERE requested = ? AND sensor = ?', requested, sensor);
  }

  private selectSensors(clause: string, ...values: unknown[]): SensorState[] {
    const sql = `SELECT sensor, seq, flushed FROM sensors ${clause}`;
    const rows = this.database.all<{ sensor: string; seq: number; flushed: number }>(sql, ...values);
    return rows.map((row) => ({ ...row, flushed: row.flushed === 1 }));
  }
}
