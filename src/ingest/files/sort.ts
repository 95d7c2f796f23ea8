import { isDeepStrictEqual } from 'node:util';
import type { Readings } from '../../model/readings.ts';

const ROWS_PER_BATCH = 4096;

/** What the readings of one batch share. */
interface Kind extends Pick<Readings, 'unit' | 'reference'> {
  readonly hasVelocity: boolean;
}

interface Row {
  readonly time: number;
  readonly value: number | null;
  readonly east: number | null;
  readonly north: number | null;
  readonly kind: number;
}

/** Sorts readings by time on disk, so that their number has no limit. Those with one time keep their order. */
export async function* sortByTime(batches: AsyncIterable<Readings>): AsyncIterable<Readings> {
  const { default: Database } = await import('libsql');
  // With no name, SQLite makes a temporary file and deletes it, however the process ends.
  const database = new Database('');
  try {
    database.exec('PRAGMA temp_store = FILE');
    database.exec('CREATE TEMP TABLE readings (time REAL, value REAL, east REAL, north REAL, kind INTEGER)');
    const insert = database.prepare(
      'INSERT INTO readings SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, ? FROM json_each(?)',
    );
    const kinds: Kind[] = [];
    for await (const { time, pressure, velocityEast, velocityNorth, unit, reference } of batches) {
      const kind = { unit, reference, hasVelocity: velocityEast !== undefined };
      if (!isDeepStrictEqual(kind, kinds.at(-1))) kinds.push(kind);
      const rows = Array.from(time, (at, i) => [at, pressure[i], velocityEast?.[i], velocityNorth?.[i]]);
      insert.run(kinds.length - 1, JSON.stringify(rows));
    }

    let rows: Row[] = [];
    for (const row of database.prepare('SELECT * FROM readings ORDER BY time, rowid').iterate() as Iterable<Row>) {
      if (rows.length === ROWS_PER_BATCH || (rows.length > 0 && rows[0].kind !== row.kind)) {
        yield readingsOf(rows, kinds[rows[0].kind]);
        rows = [];
      }
      rows.push(row);
    }
    if (rows.length > 0) yield readingsOf(rows, kinds[rows[0].kind]);
  } finally {
    database.close();
  }
}

function readingsOf(rows: readonly Row[], { unit, reference, hasVelocity }: Kind): Readings {
  const column = (name: keyof Row): Float64Array => Float64Array.from(rows, (row) => row[name] ?? Number.NaN);
  return {
    time: column('time'),
    pressure: column('value'),
    velocityEast: hasVelocity ? column('east') : undefined,
    velocityNorth: hasVelocity ? column('north') : undefined,
    unit,
    reference,
  };
}
