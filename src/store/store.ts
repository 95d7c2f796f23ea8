import { type Database, inTransaction, openDatabase, type Statement } from './database.ts';
import { Journal } from './journal.ts';
import { Rejections } from './rejections.ts';
import { ResultLog } from './result-log.ts';

export interface SensorState {
  readonly sensor: string;
  /** Whether all of its readings have become results. */
  readonly flushed: boolean;
}

/** Everything that Crestline keeps, in one SQLite file. */
export class Store {
  readonly journal: Journal;
  readonly rejections: Rejections;
  readonly results: ResultLog;
  private readonly database: Database;
  private readonly selectCursor: Statement;
  private readonly upsertCursor: Statement;
  private readonly selectSensors: Statement;
  private readonly upsertSensor: Statement;

  constructor(folder: string) {
    const database = openDatabase(folder);
    this.database = database;
    this.journal = new Journal(database);
    this.rejections = new Rejections(database);
    this.results = new ResultLog(database);
    this.selectCursor = database.prepare('SELECT seq FROM cursors WHERE reader = ?');
    this.upsertCursor = database.prepare('INSERT OR REPLACE INTO cursors (reader, seq) VALUES (?, ?)');
    this.selectSensors = database.prepare('SELECT sensor, flushed FROM sensors ORDER BY sensor');
    this.upsertSensor = database.prepare('INSERT OR REPLACE INTO sensors (sensor, flushed) VALUES (?, ?)');
  }

  /** All of the work reaches the disk before this returns, or none of it does. */
  transaction(work: () => void): void {
    inTransaction(this.database, work);
  }

  /** The last entry that a reader has dealt with: of the journal for the pipeline, of the results for a sink. */
  cursor(reader: string): number {
    return (this.selectCursor.all(reader) as { seq: number }[]).at(0)?.seq ?? 0;
  }

  moveCursor(reader: string, seq: number): void {
    this.upsertCursor.run(reader, seq);
  }

  sensors(): SensorState[] {
    const rows = this.selectSensors.all() as { sensor: string; flushed: number }[];
    return rows.map(({ sensor, flushed }) => ({ sensor, flushed: flushed === 1 }));
  }

  saveSensor({ sensor, flushed }: SensorState): void {
    this.upsertSensor.run(sensor, Number(flushed));
  }

  close(): void {
    this.database.close();
  }
}
