import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { fileError, InputError, messageOf } from '../model/errors.ts';
import { MIGRATIONS } from './migrations.ts';

/** How long to wait, in ms, for a command that is writing to the same store. */
const BUSY_WAIT = 500;
/** The write-ahead log is cut back to this many bytes after a burst of work. */
const LOG_BYTES = 8 << 20;

export const FILE_NAME = 'crestline.db';

/** SQLite has found pages that make no sense. */
export class DamagedStore extends InputError {
  constructor(folder: string, cause: string) {
    super(`the store in ${folder} is damaged (${cause}); stop Crestline and run crestline salvage`);
  }
}

/** A connection that prepares each statement once. */
export class Database {
  /** Set once anything that was read or written has shown damage. */
  damage: string | undefined;
  private isOwner = false;
  private readonly statements = new Map<string, Libsql.Statement<unknown[]>>();

  private constructor(
    private readonly connection: Libsql.Database,
    private readonly folder: string,
  ) {}

  /** Opens the store's database for its owner, creating or upgrading it as needed. */
  static openExclusive(folder: string, version = MIGRATIONS.length): Database {
    const database = Database.connect(folder);
    database.isOwner = true;
    database.exec(`PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = ${LOG_BYTES};`);
    for (let from = database.pragma('user_version'); from < version; from++) {
      database.transaction(() => database.exec(`${MIGRATIONS[from]} PRAGMA user_version = ${from + 1};`));
    }
    return database;
  }

  /** Opens one that exists, beside its owner if that is running. */
  static openShared(folder: string): Database {
    if (!existsSync(pathIn(folder))) throw new InputError(`There is no store in ${folder}. Check store.path.`);
    const database = Database.connect(folder);
    if (database.pragma('user_version') === MIGRATIONS.length) return database;
    database.close();
    throw new InputError(`The store in ${folder} has an older format. Start crestline run once, which upgrades it.`);
  }

  /** Opens it in whatever format it has. */
  static connect(folder: string): Database {
    const database = new Database(new Libsql(pathIn(folder)), folder);
    // FULL syncs each commit, so that an acknowledged reading outlives a power cut.
    database.exec(`PRAGMA busy_timeout = ${BUSY_WAIT}; PRAGMA synchronous = FULL;`);
    const version = database.pragma('user_version');
    if (version <= MIGRATIONS.length) return database;
    database.close();
    throw new InputError(
      `The store in ${folder} has format ${version}, and this Crestline reads up to ${MIGRATIONS.length}. Upgrade Crestline.`,
    );
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.naming(() => this.prepared(sql).all(values) as Row[]);
  }

  /** The first column of the first row. */
  number(sql: string, ...values: unknown[]): number | undefined {
    return Object.values(this.all<Record<string, number | null>>(sql, ...values).at(0) ?? {})[0] ?? undefined;
  }

  /** Returns the number of rows that it changed. */
  run(sql: string, ...values: unknown[]): number {
    return this.naming(() => this.prepared(sql).run(values).changes);
  }

  pragma(name: string): number {
    return this.number(`PRAGMA ${name}`) ?? 0;
  }

  exec(sql: string): void {
    this.naming(() => this.connection.exec(sql));
  }

  /** All of the work reaches the disk before this returns, or none of it does. */
  transaction(work: () => void): void {
    this.exec('BEGIN IMMEDIATE');
    try {
      work();
      this.exec('COMMIT');
    } catch (error) {
      // SQLite rolls back by itself on a full disk, and a second rollback would hide that error.
      if (this.connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  /** SQLite cannot see damage inside a packed value, but its checksum does. */
  unpacking<Value>(work: () => Value): Value {
    return this.naming(() => {
      try {
        return work();
      } catch (error) {
        throw new Error(`a packed row is corrupt: ${messageOf(error)}`);
      }
    });
  }

  /** Reads every page, and sets `damage` if one is unsound. */
  check(): void {
    try {
      const [verdict] = Object.values(this.all<object>('PRAGMA quick_check(1)')[0]);
      if (verdict !== 'ok')
        this.damage = new DamagedStore(this.folder, String(verdict).split('\n').at(-1) ?? '').message;
    } catch (error) {
      if (!(error instanceof DamagedStore)) throw error;
    }
  }

  /** The owner empties the write-ahead log first, so that the one file is whole and can be copied. */
  close(): void {
    try {
      if (this.isOwner && !this.damage) this.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } finally {
      this.connection.close();
    }
  }

  /** libsql's errors lose their message between threads, so each becomes a plain one. */
  private naming<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      const cause = messageOf(error);
      if (!/malformed|not a database|corrupt/i.test(cause)) throw new Error(cause);
      const damaged = new DamagedStore(this.folder, cause);
      this.damage = damaged.message;
      throw damaged;
    }
  }

  private prepared(sql: string): Libsql.Statement<unknown[]> {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}

function pathIn(folder: string): string {
  return join(folder, FILE_NAME);
}

/** Takes a store's folder for this process, until it ends or calls the function that is returned. */
export function lockFolder(folder: string): () => void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('keep the store in', folder, error);
  }
  // The system frees SQLite's lock when its process dies, so no stale one is ever left.
  const lock = new Libsql(join(folder, 'crestline.lock'));
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error;
    throw new InputError(`Another Crestline is using the store in ${folder}. Stop it, or set another store.path.`);
  }
  return () => lock.close();
}

export function isLocked(folder: string): boolean {
  if (!existsSync(pathIn(folder))) return false;
  try {
    lockFolder(folder)();
    return false;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}
