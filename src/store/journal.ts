import { type Reference, type SensorReadings, timeSpanOf } from '../model/readings.ts';
import type { Unit } from '../model/units.ts';
import type { Database } from './database.ts';

export interface JournalEntry extends SensorReadings {
  readonly seq: number;
  /** Of its latest reading, by the sensor's own clock. */
  readonly lastTime: number;
  readonly received: number;
  readonly kafkaOffset: number | null;
}

interface Row {
  readonly seq: number;
  readonly sensor: string;
  readonly last_time: number;
  readonly unit: Unit | null;
  readonly reference: Reference | null;
  readonly kafka_offset: number | null;
  readonly received: number;
  readonly stamped_on_arrival: number;
  readonly clock_shift: number;
  readonly time: ArrayBuffer;
  readonly pressure: ArrayBuffer;
}

/** Every accepted reading, in the order of arrival. It is as the sensor gave it, but for the times of a clock that is wrong. */
export class Journal {
  constructor(private readonly database: Database) {}

  append(readings: SensorReadings, received: number, kafkaOffset: number | null = null): void {
    const { sensor, time, pressure, unit = null, reference = null, stampedOnArrival, clockShift = 0 } = readings;
    this.database.run(
      `INSERT INTO readings (sensor, last_time, received, unit, reference, stamped_on_arrival, kafka_offset, clock_shift, time, pressure)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[
        sensor,
        timeSpanOf(readings).last,
        received,
        unit,
        reference,
        stampedOnArrival ? 1 : 0,
        kafkaOffset,
        clockShift,
      ],
      ...[time, pressure].map(bytesOf),
    );
  }

  /** The latest entry, of one sensor or of all. */
  lastSeq(sensor?: string): number {
    if (sensor === undefined) return this.database.number('SELECT max(seq) FROM readings') ?? 0;
    return this.database.number('SELECT max(seq) FROM readings WHERE sensor = ?', sensor) ?? 0;
  }

  /** Every id that has entries. The query hops from one to the next in the index. */
  sensors(): string[] {
    const sql = `WITH RECURSIVE ids(id) AS (
      SELECT min(sensor) FROM readings UNION ALL
      SELECT (SELECT min(sensor) FROM readings WHERE sensor > id) FROM ids WHERE id IS NOT NULL
    ) SELECT id FROM ids WHERE id IS NOT NULL`;
    return this.database.all<{ id: string }>(sql).map(({ id }) => id);
  }

  entry(seq: number): JournalEntry | undefined {
    return this.select('seq = ?', seq).at(0);
  }

  /** A sensor's entries that follow one, in the order of arrival. */
  after(sensor: string, seq: number, limit: number): JournalEntry[] {
    return this.select('sensor = ? AND seq > ? ORDER BY seq LIMIT ?', sensor, seq, limit);
  }

  /** Its entries from a time on, in the order of their own times. They are fetched as they are taken. */
  *from(sensor: string, time: number, pageSize: number): Generator<JournalEntry, undefined> {
    const where = 'sensor = ? AND (last_time, seq) > (?, ?) ORDER BY last_time, seq LIMIT ?';
    for (let last = { lastTime: time, seq: 0 }; ; ) {
      const page = this.select(where, sensor, last.lastTime, last.seq, pageSize);
      yield* page;
      if (page.length < pageSize) return;
      last = page[page.length - 1];
    }
  }

  /** The time of its latest reading, in the entries up to one. */
  newestTime(sensor: string, lastSeq: number): number | undefined {
    const sql = 'SELECT last_time FROM readings WHERE sensor = ? AND +seq <= ? ORDER BY last_time DESC LIMIT 1';
    return this.database.number(sql, sensor, lastSeq);
  }

  /** Its entries with the latest readings, the latest first, among those up to one. */
  latest(sensor: string, count: number, lastSeq = Infinity): JournalEntry[] {
    return this.select('sensor = ? AND +seq <= ? ORDER BY last_time DESC LIMIT ?', sensor, lastSeq, count);
  }

  /** The entry at which its readings from a time on begin. */
  firstSince(sensor: string, time: number): JournalEntry | undefined {
    return this.select('seq = (SELECT min(+seq) FROM readings WHERE sensor = ? AND last_time >= ?)', sensor, time).at(
      0,
    );
  }

  private select(where: string, ...values: unknown[]): JournalEntry[] {
    return this.database.all<Row>(`SELECT * FROM readings WHERE ${where}`, ...values).map(entryOf);
  }
}

/** Doubles in the machine's byte order, which is little-endian wherever libsql runs. */
function bytesOf(values: Float64Array): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function entryOf(row: Row): JournalEntry {
  return {
    seq: row.seq,
    sensor: row.sensor,
    lastTime: row.last_time,
    received: row.received,
    clockShift: row.clock_shift,
    kafkaOffset: row.kafka_offset,
    time: new Float64Array(row.time),
    pressure: new Float64Array(row.pressure),
    unit: row.unit ?? undefined,
    reference: row.reference ?? undefined,
    stampedOnArrival: row.stamped_on_arrival === 1,
  };
}
