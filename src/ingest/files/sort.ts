import type { Readings } from '../../model/readings.ts';

const ROWS_PER_BATCH = 4096;

/** Sorts readings by time on disk, so that their number has no limit. Those with one time keep their order. */
export async function* sortByTime(batches: AsyncIterable<Readings>): AsyncIterable<Readings> {
  const { default: Database } = await import('libsql');
  // With no name, SQLite makes a temporary file and deletes it, however the process ends.
  const database = new Database('');
  try {
    database.exec('PRAGMA temp_store = FILE; CREATE TEMP TABLE readings (time REAL, value REAL, kind INTEGER)');
    const insert = database.prepare('INSERT INTO readings SELECT value ->> 0, value ->> 1, ? FROM json_each(?)');
    const kinds: Pick<Readings, 'unit' | 'reference'>[] = [];
    for await (const { time, pressure, unit, reference } of batches) {
      if (kinds.at(-1)?.unit !== unit || kinds.at(-1)?.reference !== reference || kinds.length === 0) {
        kinds.push({ unit, reference });
      }
      insert.run(kinds.length - 1, JSON.stringify(Array.from(time, (at, i) => [at, pressure[i]])));
    }

    let rows: Row[] = [];
    for (const row of database.prepare('SELECT * FROM readings ORDER BY time, rowid').iterate() as Iterable<Row>) {
      if (rows.length === ROWS_PER_BATCH || (rows.length > 0 && rows[0].kind !== row.kind)) {
        yield { ...columnsOf(rows), ...kinds[rows[0].kind] };
        rows = [];
      }
      rows.push(row);
    }
    if (rows.length > 0) yield { ...columnsOf(rows), ...kinds[rows[0].kind] };
  } finally {
    database.close();
  }
}

interface Row {
  readonly time: number;
  readonly value: number | null;
  readonly kind: number;
}

function columnsOf(rows: readonly Row[]): Readings {
  return {
    time: Float64Array.from(rows, ({ time }) => time),
    pressure: Float64Array.from(rows, ({ value }) => value ?? Number.NaN),
  };
}
