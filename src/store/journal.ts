import { type Reference, type SensorReadings, timeSpanOf } from '../model/readings.ts';
import type { Unit } from '../model/units.ts';
import type { Database } from './database.ts';
import { type JournalEntry, packEntries, unpackEntries } from './journal-block.ts';

export type { JournalEntry };

/** One entry, or a block of them. A block has the greatest `seq` and `last_time` of its entries. */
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
  readonly velocity_east: ArrayBuffer | null;
  readonly velocity_north: ArrayBuffer | null;
  /** Only a block has it: the least `last_time` of its entries. */
  readonly first_time: number | null;
}

/** A block's own bytes are fetched only when they are wanted. */
const COLUMNS = `seq, sensor, last_time, unit, reference, kafka_offset, received, stamped_on_arrival, clock_shift,
  time, pressure, velocity_east, velocity_north, first_time`;
/** A barometer's block is looked into for each entry of each sensor that uses it, so a few stay unpacked. */
const BLOCKS_KEPT = 16;

type Place = Pick<JournalEntry, 'lastTime' | 'seq'>;

function byTime(first: Place, second: Place): number {
  return first.lastTime - second.lastTime || first.seq - second.seq;
}

/** Every accepted reading, in the order of arrival. It is as the sensor gave it, but for the times of a clock that is wrong. */
export class Journal {
  /** By their `seq`, the last used last. */
  private readonly unpacked = new Map<number, readonly JournalEntry[]>();

  constructor(private readonly database: Database) {}

  append(readings: SensorReadings, received: number, kafkaOffset: number | null = null): void {
    const { sensor, unit = null, reference = null, stampedOnArrival, clockShift = 0 } = readings;
    const labels = [unit, reference, stampedOnArrival ? 1 : 0, kafkaOffset, clockShift];
    const series = [readings.time, readings.pressure, readings.velocityEast, readings.velocityNorth];
    const sql = `INSERT INTO readings (sensor, last_time, received, unit, reference, stamped_on_arrival, kafka_offset,
      clock_shift, time, pressure, velocity_east, velocity_north) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;
    this.database.run(sql, sensor, timeSpanOf(readings).last, received, ...labels, ...series.map(bytesOf));
  }

  /** Puts entries that follow each other in one sensor's journal into a single row. Call it within a transaction. */
  packTogether(entries: readonly JournalEntry[]): void {
    const [{ sensor, seq: first }, { seq: last }] = [entries[0], entries[entries.length - 1]];
    const times = entries.map(({ lastTime }) => lastTime);
    this.database.run('DELETE FROM readings WHERE sensor = ? AND seq >= ? AND seq < ?', sensor, first, last);
    const sql = `UPDATE readings SET first_time = ?, last_time = ?, block = ?,
      time = x'', pressure = x'', velocity_east = NULL, velocity_north = NULL WHERE seq = ?`;
    this.database.run(sql, Math.min(...times), Math.max(...times), packEntries(entries), last);
  }

  /** The first entry after one, of any sensor, that has a row of its own. */
  firstUnpacked(after: number): JournalEntry | undefined {
    return this.rows('seq > ? AND first_time IS NULL ORDER BY seq LIMIT 1', after).map(entryOf).at(0);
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

  /** For an entry of a backlog, which is never packed. */
  entry(seq: number): JournalEntry | undefined {
    return this.rows('seq = ? AND first_time IS NULL', seq).map(entryOf).at(0);
  }

  /** A sensor's entries that follow one, in the order of arrival. There are fewer than `count` only at the end, and may be more. */
  after(sensor: string, seq: number, count: number): JournalEntry[] {
    // The rows beyond the first block are seldom wanted, and fetching them would cost more than unpacking it.
    const firstBlock = `SELECT min(seq) FROM (
      SELECT seq, first_time FROM readings WHERE sensor = ?1 AND seq > ?2 ORDER BY seq LIMIT ?3
    ) WHERE first_time IS NOT NULL`;
    const where = `sensor = ?1 AND seq > ?2 AND seq <= coalesce((${firstBlock}), 9e18) ORDER BY seq LIMIT ?3`;
    const rows = this.rows(where, sensor, seq, count);
    const entries = rows.flatMap((row) => this.entriesIn(row)).filter((entry) => entry.seq > seq);
    const last = rows.at(-1);
    const mayHaveMore = last && isBlock(last) && entries.length < count;
    return mayHaveMore ? [...entries, ...this.after(sensor, last.seq, count - entries.length)] : entries;
  }

  /** Its entries from a time on, in the order of their own times. They are fetched as they are taken. */
  *from(sensor: string, time: number, pageSize: number): Generator<JournalEntry, undefined> {
    const later = 'sensor = ? AND (last_time, seq) > (?, ?)';
    for (let start: Place = { lastTime: time, seq: 0 }; ; ) {
      const rows = this.rows(`${later} ORDER BY last_time, seq LIMIT ?`, sensor, start.lastTime, start.seq, pageSize);
      const page = rows.slice(0, rows.findIndex(isBlock) + 1 || rows.length);
      const last = page.at(-1);
      if (!last) return;
      const end = { lastTime: last.last_time, seq: last.seq };
      // A late entry lies among those of a block that ends after it.
      const around = this.rows(`${later} AND first_time <= ?`, sensor, end.lastTime, end.seq, end.lastTime);
      const entries = [...page, ...around].flatMap((row) => this.entriesIn(row));
      // Those that were packed between the two queries are in both.
      const once = new Map(entries.map((entry) => [entry.seq, entry]));
      yield* [...once.values()].filter((entry) => byTime(entry, start) > 0 && byTime(entry, end) <= 0).sort(byTime);
      start = end;
    }
  }

  /** The time of its latest reading, in the entries up to one that has been processed. */
  newestTime(sensor: string, lastSeq: number): number | undefined {
    const sql = 'SELECT last_time FROM readings WHERE sensor = ? AND +seq <= ? ORDER BY last_time DESC LIMIT 1';
    return this.database.number(sql, sensor, lastSeq);
  }

  /** Its entries with the latest readings, the latest first, among those up to one that has been processed. */
  latest(sensor: string, count: number, lastSeq = Infinity): JournalEntry[] {
    let latest: JournalEntry[] = [];
    for (const row of this.rows('sensor = ? AND +seq <= ? ORDER BY last_time DESC LIMIT ?', sensor, lastSeq, count)) {
      if (latest.length === count && row.last_time < latest[count - 1].lastTime) break;
      latest = [...latest, ...this.entriesIn(row)].sort((a, b) => byTime(b, a)).slice(0, count);
    }
    return latest;
  }

  /** The entry at which its readings from a time on begin. */
  firstSince(sensor: string, time: number): JournalEntry | undefined {
    const rows = this.rows('seq = (SELECT min(+seq) FROM readings WHERE sensor = ? AND last_time >= ?)', sensor, time);
    return rows.flatMap((row) => this.entriesIn(row)).find(({ lastTime }) => lastTime >= time);
  }

  private rows(where: string, ...values: unknown[]): Row[] {
    return this.database.all<Row>(`SELECT ${COLUMNS} FROM readings WHERE ${where}`, ...values);
  }

  private entriesIn(row: Row): readonly JournalEntry[] {
    if (!isBlock(row)) return [entryOf(row)];
    const { unpacked } = this;
    const entries = unpacked.get(row.seq) ?? this.unpack(row);
    unpacked.delete(row.seq);
    unpacked.set(row.seq, entries);
    const [oldest] = unpacked.keys();
    if (unpacked.size > BLOCKS_KEPT) unpacked.delete(oldest);
    return entries;
  }

  private unpack({ seq, sensor }: Row): JournalEntry[] {
    const blocks = this.database.all<{ block: ArrayBuffer }>('SELECT block FROM readings WHERE seq = ?', seq);
    return blocks.flatMap(({ block }) => this.database.unpacking(() => unpackEntries(sensor, block)));
  }
}

function isBlock(row: Row): boolean {
  return row.first_time !== null;
}

/** Doubles in the machine's byte order, which is little-endian wherever libsql runs. */
function bytesOf(values: Float64Array | undefined): Buffer | null {
  return values ? Buffer.from(values.buffer, values.byteOffset, values.byteLength) : null;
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
    velocityEast: row.velocity_east ? new Float64Array(row.velocity_east) : undefined,
    velocityNorth: row.velocity_north ? new Float64Array(row.velocity_north) : undefined,
    unit: row.unit ?? undefined,
    reference: row.reference ?? undefined,
    stampedOnArrival: row.stamped_on_arrival === 1,
  };
}
