import { InputError } from '../../records/errors.ts';
import { roundTime, sampleTime } from '../../records/readings.ts';
import { DateReader, EARLIEST_REAL_TIME, fromUnixTime, LATEST_REAL_TIME, namesZone } from '../times.ts';
import { type PressureColumn, pressureColumn, timeColumns, timeUnitIn } from './columns.ts';
import type { FileOptions, Timing } from './pressure-file.ts';
import { numberIn, type Table } from './table.ts';

const MISSING = /^(|nan|na|n\/a|#n\/a|null|none)$/i;
/** Enough of a faulty cell to recognise it by. */
const QUOTED_LENGTH = 40;

export interface Row {
  readonly time: number;
  readonly pressure: number;
}

function quoted(cell: string): string {
  return JSON.stringify(cell.slice(0, QUOTED_LENGTH));
}

/** Turns the rows of one table into readings. */
export class RowReader {
  readonly timing: Timing;
  readonly column: PressureColumn;
  private readonly times: readonly number[];
  private readonly readTime: (text: string, index: number) => number | undefined;

  /** The first row settles what kind of time the file has. */
  constructor(
    private readonly table: Table,
    options: FileOptions,
  ) {
    const { rate } = options;
    this.times = !table.names && rate !== undefined ? [] : timeColumns(table);
    this.column = pressureColumn(table, this.times, options.column);
    const firstTime = this.timeText(table.firstRow);
    const firstNumber = numberIn(firstTime, table);

    if (this.times.length === 0) {
      if (rate === undefined) throw new InputError('it has no column of times. Give its sampling rate with --rate');
      this.timing = 'rate';
      this.readTime = (_, index) => sampleTime(0, index, rate);
    } else if (rate !== undefined) {
      throw new InputError('it has its own times. Leave out --rate');
    } else if (firstNumber === undefined) {
      const dates = new DateReader(options.timeZone);
      this.timing = namesZone(firstTime) ? 'dates' : 'dates-without-zone';
      this.readTime = (text) => dates.read(text);
    } else {
      const isUnix = fromUnixTime(firstNumber) >= EARLIEST_REAL_TIME;
      const unit = timeUnitIn(table.names?.[this.times[0]] ?? '');
      this.timing = isUnix ? 'dates' : 'elapsed';
      this.readTime = (text) => {
        const value = numberIn(text, table);
        if (value === undefined) return undefined;
        return isUnix ? fromUnixTime(value) : roundTime(value * unit);
      };
    }
  }

  /** The reading in the row with this index, or why there is none. */
  read(cells: readonly string[], index: number): Row | string {
    if (cells.length > this.table.width) return `it has ${cells.length} cells where ${this.table.width} are expected`;

    const timeText = this.timeText(cells);
    const time = this.readTime(timeText, index);
    if (time === undefined || Math.abs(time) > LATEST_REAL_TIME) {
      return `${quoted(timeText)} is not a time; write seconds, or a date as 2026-01-05 12:00:00.25`;
    }

    const cell = cells[this.column.index] ?? '';
    const pressure = numberIn(cell, this.table) ?? (MISSING.test(cell) ? Number.NaN : undefined);
    return pressure === undefined ? `${quoted(cell)} is not a number` : { time, pressure };
  }

  private timeText(cells: readonly string[]): string {
    return this.times.map((index) => cells[index] ?? '').join(' ');
  }
}
