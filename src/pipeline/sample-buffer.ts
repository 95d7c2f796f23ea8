import { columnsOf, firstAtLeast } from '../solver/numerics/arrays.ts';
import type { Columns, Rows } from './blocks.ts';

/** When it is full it moves, and takes room for this share more, or for so many rows. Every live sensor holds that room. */
const SPARE = { share: 0.15, rows: 96 };
/** From this many values, a copy is quicker by the array's own method than by a loop. */
const LONG_COPY = 64;

/** A queue of rows in order of time, kept as columns. Stored values never move or change, so a view stays valid. */
export class SampleBuffer<Name extends string, Derived extends string = never> {
  /** Its rows are those from `first` to `end`. Adding any may replace these with other arrays. */
  columns: Columns<Name | Derived>;
  first = 0;
  end = 0;
  private time: Float64Array;
  private readonly given: readonly (Name | 'time')[];
  private readonly names: readonly (Name | Derived | 'time')[];

  /** Its owner fills in the `derived` columns, after it has added their rows. */
  constructor(names: readonly Name[], derived: readonly Derived[] = []) {
    this.given = ['time', ...names];
    this.names = [...this.given, ...derived];
    this.columns = this.allocate(0);
    this.time = this.columns.time;
  }

  get length(): number {
    return this.end - this.first;
  }

  append({ columns, from, to }: Rows<Name>): void {
    this.makeRoomFor(to - from);
    const { given } = this;
    for (let i = 0; i < given.length; i++) copy(this.columns[given[i]], this.end, columns[given[i]], from, to);
    this.end += to - from;
  }

  push(row: Readonly<Record<Name | 'time', number>>): void {
    this.makeRoomFor(1);
    const { given } = this;
    for (let i = 0; i < given.length; i++) this.columns[given[i]][this.end] = row[given[i]];
    this.end++;
  }

  timeAt(index: number): number {
    return this.time[this.first + index];
  }

  rows(from = 0, to = this.length): Rows<Name | Derived> {
    return { columns: this.columns, from: this.first + from, to: this.first + to };
  }

  view(from = 0, to = this.length): Columns<Name | Derived> {
    const view: Record<string, Float64Array> = {};
    for (const name of this.names) view[name] = this.columns[name].subarray(this.first + from, this.first + to);
    return view as Columns<Name | Derived>;
  }

  /** The mean time between samples, or NaN for a lone one. */
  meanStep(from = 0, to = this.length): number {
    return (this.timeAt(to - 1) - this.timeAt(from)) / (to - from - 1);
  }

  /** The number of samples before a time. */
  countBefore(time: number): number {
    return firstAtLeast(this.time, time, this.first, this.end) - this.first;
  }

  drop(count: number): void {
    this.first += count;
  }

  dropBefore(time: number): void {
    this.drop(this.countBefore(time));
  }

  private makeRoomFor(count: number): void {
    if (this.end + count <= this.time.length) return;
    const { columns, first, end, length } = this;
    this.columns = this.allocate(length + count + Math.max(SPARE.rows, Math.ceil(SPARE.share * length)));
    for (const name of this.names) copy(this.columns[name], 0, columns[name], first, end);
    this.time = this.columns.time;
    this.first = 0;
    this.end = length;
  }

  private allocate(capacity: number): Columns<Name | Derived> {
    const { names } = this;
    const arrays = columnsOf(capacity, names.length);
    const columns: Record<string, Float64Array> = {};
    for (let i = 0; i < names.length; i++) columns[names[i]] = arrays[i];
    return columns as Columns<Name | Derived>;
  }
}

function copy(target: Float64Array, at: number, source: Float64Array, from: number, to: number): void {
  if (to - from >= LONG_COPY) target.set(source.subarray(from, to), at);
  else for (let i = from; i < to; i++) target[at + i - from] = source[i];
}
