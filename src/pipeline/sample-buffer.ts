import { columnsOf, firstAtLeast } from '../solver/numerics/arrays.ts';
import type { Columns } from './blocks.ts';

const INITIAL_CAPACITY = 64;
/** Copying is cheap beside solving, and spare room is held for every live sensor. */
const GROWTH = 1.25;

/** A queue of rows in order of time, kept as columns. Stored values never move or change, so a view stays valid. */
export class SampleBuffer<Name extends string> {
  private readonly names: readonly (Name | 'time')[];
  private storage: Columns<Name>;
  private first = 0;
  private end = 0;

  constructor(names: readonly Name[]) {
    this.names = ['time', ...names];
    this.storage = this.allocate(INITIAL_CAPACITY);
  }

  get length(): number {
    return this.end - this.first;
  }

  append(block: Columns<Name>): void {
    const count = block.time.length;
    this.makeRoomFor(count);
    for (const name of this.names) this.storage[name].set(block[name], this.end);
    this.end += count;
  }

  push(row: Readonly<Record<Name | 'time', number>>): void {
    this.makeRoomFor(1);
    for (const name of this.names) this.storage[name][this.end] = row[name];
    this.end++;
  }

  at(name: Name | 'time', index: number): number {
    return this.storage[name][this.first + index];
  }

  view(from = 0, to = this.length): Columns<Name> {
    const columns: Record<string, Float64Array> = {};
    for (const name of this.names) columns[name] = this.storage[name].subarray(this.first + from, this.first + to);
    return columns as Columns<Name>;
  }

  /** The mean time between samples, or NaN for a lone one. */
  meanStep(from = 0, to = this.length): number {
    return (this.at('time', to - 1) - this.at('time', from)) / (to - from - 1);
  }

  /** The number of samples before a time. */
  countBefore(time: number): number {
    return firstAtLeast(this.storage.time, time, this.first, this.end) - this.first;
  }

  drop(count: number): void {
    this.first += count;
  }

  dropBefore(time: number): void {
    this.drop(this.countBefore(time));
  }

  private makeRoomFor(count: number): void {
    if (this.end + count <= this.storage.time.length) return;
    const held = this.view();
    this.storage = this.allocate(Math.max(INITIAL_CAPACITY, Math.ceil(GROWTH * (this.length + count))));
    this.first = 0;
    this.end = 0;
    this.append(held);
  }

  private allocate(capacity: number): Columns<Name> {
    const arrays = columnsOf(capacity, this.names.length);
    const columns: Record<string, Float64Array> = {};
    for (const [i, name] of this.names.entries()) columns[name] = arrays[i];
    return columns as Columns<Name>;
  }
}
