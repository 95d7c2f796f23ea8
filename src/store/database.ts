import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { fileError, InputError } from '../records/errors.ts';

export type Database = Libsql.Database;
export type Statement = Libsql.Statement<unknown[]>;

/** Entry n takes a store from format version n to n + 1. Add to the end, and never edit one. */
const MIGRATIONS = [
  `CREATE TABLE readings (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     sensor TEXT NOT NULL,
     last_time REAL NOT NULL,
     unit TEXT,
     reference TEXT,
     time BLOB NOT NULL,
     pressure BLOB NOT NULL
   );
   CREATE INDEX readings_by_sensor ON readings (sensor, last_time);
   CREATE TABLE rejected (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     received REAL NOT NULL,
     topic TEXT NOT NULL,
     payload BLOB NOT NULL,
     reason TEXT NOT NULL
   );
   CREATE TABLE results (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     sensor TEXT NOT NULL,
     type TEXT NOT NULL,
     time REAL NOT NULL,
     body TEXT NOT NULL
   );
   CREATE INDEX results_by_sensor ON results (sensor, type, time);
   CREATE TABLE sensors (sensor TEXT PRIMARY KEY, flushed INTEGER NOT NULL);
   CREATE TABLE cursors (reader TEXT PRIMARY KEY, seq INTEGER NOT NULL);`,
];

/** Opens the store's database in a folder, creating or upgrading it as needed. */
export function openDatabase(folder: string): Database {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('keep the store in', folder, error);
  }

  const database = new Libsql(join(folder, 'crestline.db'));
  const [{ user_version: version }] = database.prepare('PRAGMA user_version').all() as { user_version: number }[];
  if (version > MIGRATIONS.length) {
    database.close();
    throw new InputError(
      `The store in ${folder} has format ${version}, and this Crestline reads up to ${MIGRATIONS.length}. Upgrade Crestline.`,
    );
  }

  // FULL syncs each commit, so that an acknowledged reading outlives a power cut.
  database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;');
  for (let from = version; from < MIGRATIONS.length; from++) {
    inTransaction(database, () => database.exec(`${MIGRATIONS[from]} PRAGMA user_version = ${from + 1};`));
  }
  return database;
}

export function inTransaction(database: Database, work: () => void): void {
  database.exec('BEGIN IMMEDIATE');
  try {
    work();
    database.exec('COMMIT');
  } catch (error) {
    // SQLite rolls back by itself on a full disk, and a second rollback would hide that error.
    if (database.inTransaction) database.exec('ROLLBACK');
    throw error;
  }
}
