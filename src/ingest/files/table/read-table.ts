import { FlagNeeded, InputError } from '../../../model/errors.ts';
import { roundTime, sampleTime } from '../../../model/readings.ts';
import { asPressureUnit, type Unit } from '../../../model/units.ts';
import { LATEST_REAL_TIME } from '../../times.ts';
import type { FileOptions, Layout, RowBatch } from '../format.ts';
import { unitIn } from './names.ts';
import type { Known } from './notes.ts';
import { MISSING, numberReader } from './numbers.ts';
import { columnName, quoted, type Row, type Table } from './table.ts';
import { findTimeColumns, timesAt } from './time-columns.ts';
import { timeReader } from './time-reader.ts';
import { airColumn, valueColumn } from './value-column.ts';
import { type VelocityColumns, velocityColumns } from './velocity-columns.ts';

/** A row's time and value, or why it has none. */
type RowReader = (row: Row) => { time: number; value: number } | string;

/** Finds the times and the values in a table. */
export async function readTable(table: Table, options: FileOptions, known: Known = {}): Promise<Layout> {
  const { timeColumn } = known;
  const times = timeColumn === undefined ? findTimeColumns(table, options.rate === undefined) : timesAt(timeColumn);
  const rate = times ? undefined : (options.rate ?? known.rate);
  if (!times && !rate) throw new FlagNeeded('it has no column of times. Give its sampling rate with --rate');
  if (times && options.rate !== undefined) throw new InputError('it has its own times. Leave out --rate');

  const timeCells = times ? [...times.indices, times.milliseconds ?? [], times.elapsed ?? []].flat() : [];
  const velocities = options.quantity ? undefined : velocityColumns(table, options);
  const column = await valueColumn(table, [...timeCells, ...(velocities?.indices ?? [])], options, known.isDerived);
  const readNumber = numberReader(table, column.index, options);
  const clock = times && (await timeReader(table, times, options, known));
  const lastNeeded = Math.max(column.index, ...timeCells);

  function rowReader(): RowReader {
    const readTime = clock?.start();
    let index = 0;
    return ({ cells, cutAt = Infinity, fault }) => {
      const whole = readTime ? readTime(cells) : sampleTime(0, index++, rate ?? 1);
      const milliseconds = times?.milliseconds === undefined ? 0 : Number(cells[times.milliseconds] ?? 0);
      const time = (whole ?? Number.NaN) + milliseconds;
      if (cutAt <= lastNeeded) return 'the file is cut off here';
      if (fault) return fault;
      if (cells.length > table.width) return `it has ${cells.length} cells where ${table.width} are expected`;
      if (!(Math.abs(time) < LATEST_REAL_TIME)) {
        return `${quoted(times?.textOf(cells) ?? '')} is not a time; write seconds, or a date as 2026-01-05 12:00:00.25`;
      }
      const cell = cells[column.index] ?? '';
      const value = readNumber(cell) ?? (MISSING.test(cell) ? Number.NaN : undefined);
      return value === undefined ? `${quoted(cell)} is not a number` : { time: roundTime(time), value };
    };
  }

  const own = {
    unit: ownUnit(table.names?.[column.index], options, known),
    reference: column.reference ?? known.reference,
  };
  const air = options.quantity ? undefined : airColumn(table, column.index, options);
  return {
    columns: {
      time: timeCells.map((index) => columnName(table, index)).join(' + '),
      value: columnName(table, column.index),
      velocity: velocities?.indices.map((index) => columnName(table, index)).join(' and '),
    },
    timing: clock?.timing ?? 'rate',
    rate,
    isTimeGuessed: times?.isGuess,
    zone: clock?.zone,
    dateOrder: clock?.dateOrder,
    unit: options.unit ?? own.unit,
    reference: options.reference ?? own.reference,
    barometer: air ?? known.airPressure,
    ignores: [...(clock?.takesZone ? [] : ['timeZone' as const]), ...(clock?.dateOrder ? [] : ['dateOrder' as const])],
    notes: [
      ...overruled('--unit', options.unit, own.unit),
      ...overruled('--reference', options.reference, own.reference),
      ...overruled('--time-zone', options.timeZone, clock?.overruledZone),
      ...overruled('--rate', options.rate, known.rate),
    ],
    read: () => batchesOf(table, rowReader(), velocities),
  };
}

/** A note, if a flag contradicts the file. */
export function overruled<Value>(flag: string, given: Value | undefined, own: Value | undefined): string[] {
  return given === undefined || own === undefined || given === own
    ? []
    : [`says ${own}, but ${flag} ${given} overrules it`];
}

function ownUnit(name: string | undefined, options: FileOptions, known: Known): Unit | undefined {
  if (options.quantity === 'current') return undefined;
  try {
    const unit = unitIn(name ?? '') ?? known.unit;
    return unit && known.conventionalWater ? asPressureUnit(unit) : unit;
  } catch (error) {
    // The air's pressure shows its unit by its size.
    if (options.unit || options.quantity === 'barometer') return undefined;
    throw error;
  }
}

async function* batchesOf(table: Table, readRow: RowReader, velocities?: VelocityColumns): AsyncIterable<RowBatch> {
  const newBatch = (startsBurst?: boolean) => ({
    time: [] as number[],
    value: [] as number[],
    velocity: velocities && { east: [] as number[], north: [] as number[] },
    unreadable: [] as string[],
    startsBurst,
  });
  let batch = newBatch();
  for await (const rows of table.rows()) {
    for (const row of rows) {
      if (row.startsBurst) {
        yield batch;
        batch = newBatch(true);
      }
      const reading = readRow(row);
      if (typeof reading === 'string') {
        batch.unreadable.push(`${table.placeName} ${row.place}: ${reading}`);
        continue;
      }
      batch.time.push(reading.time);
      batch.value.push(reading.value);
      if (velocities) {
        batch.velocity?.east.push(velocities.east(row));
        batch.velocity?.north.push(velocities.north(row));
      }
    }
    yield batch;
    // A burst's mark waits for its first reading.
    batch = newBatch(batch.time.length === 0 ? batch.startsBurst : undefined);
  }
}
