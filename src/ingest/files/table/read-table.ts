import { FlagNeeded, InputError } from '../../../model/errors.ts';
import { type Reference, roundTime, sampleTime } from '../../../model/readings.ts';
import { asPressureUnit, type Unit } from '../../../model/units.ts';
import { LATEST_REAL_TIME } from '../../times.ts';
import type { FileOptions, Layout, RowBatch } from '../format.ts';
import { unitIn } from './names.ts';
import { MISSING, numberReader } from './numbers.ts';
import { columnName, type Row, type Table } from './table.ts';
import { findTimeColumns } from './time-columns.ts';
import { timeReader } from './time-reader.ts';
import { valueColumn } from './value-column.ts';
import { velocityColumns } from './velocity-columns.ts';

/** Enough of a faulty cell to recognise it by. */
const QUOTED_LENGTH = 40;

/** What a format knows beyond its columns' names. */
export interface Known {
  readonly reference?: Reference;
  readonly zone?: string;
  /** Whether a length is of conventional water, as a level logger's is, and not of the site's. */
  readonly conventionalWater?: boolean;
}

function quoted(cell: string): string {
  return JSON.stringify(cell.slice(0, QUOTED_LENGTH));
}

/** Finds the times and the values in a table. */
export async function readTable(table: Table, options: FileOptions, known: Known = {}): Promise<Layout> {
  const { rate } = options;
  const times = findTimeColumns(table, rate === undefined);
  if (!times && rate === undefined)
    throw new FlagNeeded('it has no column of times. Give its sampling rate with --rate');
  if (times && rate !== undefined) throw new InputError('it has its own times. Leave out --rate');

  const timeCells = [...(times?.indices ?? []), ...(times?.milliseconds === undefined ? [] : [times.milliseconds])];
  const velocities = options.quantity ? undefined : velocityColumns(table, options);
  const column = await valueColumn(table, [...timeCells, ...(velocities?.indices ?? [])], options);
  const readNumber = numberReader(table, column.index, options);
  const clock = times && (await timeReader(table, times, options, known.zone));
  const lastNeeded = Math.max(column.index, ...timeCells);

  async function* read(): AsyncIterable<RowBatch> {
    const readTime = clock?.start();
    let index = 0;
    const readRow = ({ cells, cutAt = Infinity }: Row): { time: number; value: number } | string => {
      const text = times?.textOf(cells) ?? '';
      const whole = readTime ? readTime(text) : sampleTime(0, index++, rate ?? 1);
      const milliseconds = times?.milliseconds === undefined ? 0 : Number(cells[times.milliseconds] ?? 0);
      const time = (whole ?? Number.NaN) + milliseconds;
      if (cutAt <= lastNeeded) return 'the file is cut off here';
      if (cells.length > table.width) return `it has ${cells.length} cells where ${table.width} are expected`;
      if (!(Math.abs(time) < LATEST_REAL_TIME)) {
        return `${quoted(text)} is not a time; write seconds, or a date as 2026-01-05 12:00:00.25`;
      }
      const cell = cells[column.index] ?? '';
      const value = readNumber(cell) ?? (MISSING.test(cell) ? Number.NaN : undefined);
      return value === undefined ? `${quoted(cell)} is not a number` : { time: roundTime(time), value };
    };

    for await (const rows of table.rows()) {
      const batch = { time: [] as number[], value: [] as number[], unreadable: [] as string[] };
      const velocity = velocities && { east: [] as number[], north: [] as number[] };
      for (const row of rows) {
        const reading = readRow(row);
        if (typeof reading === 'string') {
          batch.unreadable.push(`${table.placeName} ${row.place}: ${reading}`);
        } else {
          batch.time.push(reading.time);
          batch.value.push(reading.value);
          if (velocity) {
            velocity.east.push(velocities.east(row));
            velocity.north.push(velocities.north(row));
          }
        }
      }
      yield { ...batch, velocity };
    }
  }

  return {
    columns: {
      time: timeCells.map((index) => columnName(table, index)).join(' + '),
      value: columnName(table, column.index),
      velocity: velocities?.indices.map((index) => columnName(table, index)).join(' and '),
    },
    timing: clock?.timing ?? 'rate',
    zone: clock?.zone,
    dateOrder: clock?.dateOrder,
    unit: options.quantity === 'current' ? undefined : (options.unit ?? unitOf(table.names?.[column.index], known)),
    reference: options.reference ?? column.reference ?? known.reference,
    read,
  };
}

function unitOf(name: string | undefined, { conventionalWater }: Known): Unit | undefined {
  const unit = unitIn(name ?? '');
  return unit && conventionalWater ? asPressureUnit(unit) : unit;
}
