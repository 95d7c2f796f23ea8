// Copies what can still be read of a damaged store into a new one.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.ts';
import { DamagedStore, Database, FILE_NAME, lockFolder } from './database.ts';
import { MIGRATIONS } from './migrations.ts';
import { unpackRecord } from './packed-record.ts';
import { unpack } from './packing.ts';

const ROWS_PER_PAGE = 500;
/** Where nothing says how many rows a table had, the search ends after this many that cannot be read. */
const LONGEST_BLIND_SEARCH = 100_000;
/** SQLite keeps these beside the database. */
const SUFFIXES = ['', '-wal', '-shm'];

export interface Salvaged {
  /** Where the damaged files now are. */
  readonly keptIn: string;
  /** Empty if not even the list of its tables could be read. */
  readonly tables: readonly { readonly name: string; readonly rows: number; readonly isWhole: boolean }[];
}

type Row = Record<string, unknown> & { readonly _id: number };

/** The damaged store is replaced only when its copy is complete, and is kept. */
export function salvage(folder: string, now: Date): Salvaged {
  if (!existsSync(join(folder, FILE_NAME))) throw new InputError(`There is no store in ${folder}. Check store.path.`);
  const unlock = lockFolder(folder);
  try {
    const draft = join(folder, 'salvaging');
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft);
    const tables = copyStore(folder, draft);

    const keptIn = join(folder, `damaged-${now.toISOString().replace(/[-:]|\.\d+/g, '')}`);
    mkdirSync(keptIn);
    for (const name of SUFFIXES.map((suffix) => FILE_NAME + suffix)) {
      if (existsSync(join(folder, name))) renameSync(join(folder, name), join(keptIn, name));
    }
    renameSync(join(draft, FILE_NAME), join(folder, FILE_NAME));
    rmSync(draft, { recursive: true });
    return { keptIn, tables };
  } finally {
    unlock();
  }
}

function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamagedStore) return undefined;
    throw error;
  }
}

function copyStore(from: string, to: string): Salvaged['tables'] {
  const source = unlessDamaged(() => Database.connect(from));
  const sql = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
  const names = unlessDamaged(() => source?.all<{ name: string }>(sql).map(({ name }) => name)) ?? [];
  // It keeps its format, and the next start upgrades it as usual.
  const target = Database.openExclusive(
    to,
    source && names.length > 0 ? source.pragma('user_version') : MIGRATIONS.length,
  );
  try {
    return source ? names.map((name) => copyTable(source, target, name)) : [];
  } finally {
    source?.close();
    target.close();
  }
}

function copyTable(source: Database, target: Database, name: string): Salvaged['tables'][number] {
  const lastId = unlessDamaged(() => source.number('SELECT seq FROM sqlite_sequence WHERE name = ?', name));
  const select = (where: string, ...values: number[]): Row[] | undefined =>
    unlessDamaged(() => source.all<Row>(`SELECT rowid AS _id, * FROM ${name} WHERE ${where}`, ...values));
  const outcome = { name, rows: 0, isWhole: true };

  target.transaction(() => {
    let [after, misses] = [0, 0];
    while (lastId === undefined ? misses < LONGEST_BLIND_SEARCH : after < lastId) {
      const page = select('rowid > ? ORDER BY rowid LIMIT ?', after, ROWS_PER_PAGE);
      if (page?.length === 0) break;
      const ids = page ? [] : Array.from({ length: ROWS_PER_PAGE }, (_, i) => after + 1 + i);
      const rows = page ?? ids.flatMap((id) => select('rowid = ?', id) ?? []);
      const copied = rows.filter((row) => isSound(row) && insert(target, name, row)).length;
      outcome.rows += copied;
      outcome.isWhole &&= copied === page?.length;
      misses = rows.length > 0 ? 0 : misses + ROWS_PER_PAGE;
      after = page?.at(-1)?._id ?? after + ROWS_PER_PAGE;
    }
    keepNumbering(source, target, name, lastId);
  });
  return outcome;
}

/** Zeros inside a long row leave it readable to SQLite. They show in its checksum, its JSON or its times. */
function isSound({ body, time, packed, block }: Row): boolean {
  try {
    if (packed instanceof ArrayBuffer) unpackRecord(packed);
    if (block instanceof ArrayBuffer) unpack(block);
  } catch {
    return false;
  }
  if (typeof body === 'string') return body.endsWith('}') && !body.includes('\0');
  return !(time instanceof ArrayBuffer) || (time.byteLength % 8 === 0 && !new Float64Array(time).includes(0));
}

function insert(target: Database, table: string, { _id, ...row }: Row): boolean {
  const names = Object.keys(row);
  const values = Object.values(row).map((value) => (value instanceof ArrayBuffer ? Buffer.from(value) : value));
  const sql = `INSERT OR IGNORE INTO ${table} (${names.map((name) => `"${name}"`)}) VALUES (${names.map(() => '?')})`;
  return target.run(sql, ...values) > 0;
}

/** A number that was given out again would lie behind the pipeline's and the sinks' places, and its row would be skipped. */
function keepNumbering(source: Database, target: Database, table: string, lastId: number | undefined): void {
  const places = ['sensors', 'cursors'].map((holder) =>
    unlessDamaged(() => source.number(`SELECT max(seq) FROM ${holder}`)),
  );
  const greatest = lastId ?? Math.max(...places.map((place) => place ?? 0));
  const isNumbered = target.number("SELECT 1 FROM sqlite_schema WHERE name = ? AND sql LIKE '%AUTOINCREMENT%'", table);
  if (!isNumbered) return;
  const raised = target.run('UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?', greatest, table);
  if (raised === 0) target.run('INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)', table, greatest);
}
