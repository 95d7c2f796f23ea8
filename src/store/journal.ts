import type { Reference, SensorReadings } from '../records/readings.ts';
import type { Unit } from '../records/units.ts';
import type { Database, Statement } from './database.ts';

export interface JournalEntry extends SensorReadings {
  readonly seq: number;
}

interface Row {
  readonly seq: number;
  readonly sensor: string;
  readonly unit: Unit | null;
  readonly reference: Reference | null;
  readonly time: ArrayBuffer;
  readonly pressure: ArrayBuffer;
}

/** Every accepted reading, as the sensor gave it, in the order of arrival. */
export class Journal {
  private readonly insert: Statement;
  private readonly selectAfter: Statement;
  private readonly selectHistory: Statement;

  constructor(database: Database) {
    this.insert = database.prepare(
      'INSERT INTO readings (sensor, last_time, unit, reference, time, pressure) VALUES (?, ?, ?, ?, ?, ?)',
    );
    this.selectAfter = database.prepare('SELECT * FROM readings WHERE seq > ? ORDER BY seq LIMIT ?');
    this.selectHistory = database.prepare(
      'SELECT * FROM readings WHERE sensor = ? AND last_time >= ? AND seq <= ? ORDER BY seq',
    );
  }

  append({ sensor, time, pressure, unit, reference }: SensorReadings): void {
    this.insert.run(sensor, time[time.length - 1], unit ?? null, reference ?? null, bytesOf(time), bytesOf(pressure));
  }

  after(seq: number, limit: number): JournalEntry[] {
    return (this.selectAfter.all(seq, limit) as Row[]).map(entryOf);
  }

  /** One sensor's entries from a time on, up to and including `lastSeq`. */
  *history(sensor: string, since: number, lastSeq: number): Iterable<JournalEntry> {
    for (const row of this.selectHistory.iterate(sensor, since, lastSeq)) yield entryOf(row as Row);
  }
}

/** Doubles in the machine's byte order, which is little-endian wherever libsql runs. */
function bytesOf(values: Float64Array): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function entryOf({ seq, sensor, unit, reference, time, pressure }: Row): JournalEntry {
  return {
    seq,
    sensor,
    time: new Float64Array(time),
    pressure: new Float64Array(pressure),
    unit: unit ?? undefined,
    reference: reference ?? undefined,
  };
}
