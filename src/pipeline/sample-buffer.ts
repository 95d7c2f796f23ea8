import { firstAtLeast } from '../solver/numerics/arrays.ts';
import type { Columns } from './blocks.ts';

const INITIAL_CAPACITY = 64;
/** Copying is cheap beside solving, and spare room is held for every live sensor. */
const GROWTH = 1.25;

/** A queue of samples in columns. Stored values never move or change, so a view stays valid. */
export class SampleBuffer<Name extends string> {
  private readonly names: readonly (Name | 'time')[];
  private storage: Columns<Name>;
  private first = 0;
  private end = 0;

  constructor(names: readonly Name[]) {
    this.names = ['time', ...names];
    this.storage = this.mapColumns(() => new Float64Array(INITIAL_CAPACITY));
  }

  get length(): number {
    return this.end - this.first;
  }

  append(block: Columns<Name>): void {
    const count = block.time.length;
    if (this.end + count > this.storage.time.length) this.reallocate(Math.ceil(GROWTH * (this.length + count)));
    for (const name of this.names) this.storage[name].set(block[name], this.end);
    this.end += count;
  }

  view(from = 0, to = this.length): Columns<Name> {
    return this.mapColumns((name) => this.storage[name].subarray(this.first + from, this.first + to));
  }

  /** The number of samples before a time. */
  countBefore(time: number): number {
    return firstAtLeast(this.storage.time.subarray(this.first, this.end), time);
  }

  drop(count: number): void {
    this.first += count;
  }

  private reallocate(capacity: number): void {
    const held = this.view();
    this.storage = this.mapColumns((name) => {
      const column = new Float64Array(Math.max(INITIAL_CAPACITY, capacity));
      column.set(held[name]);
      return column;
    });
    this.first = 0;
    this.end = held.time.length;
  }

  private mapColumns(columnFor: (name: Name | 'time') => Float64Array): Columns<Name> {
    const columns: Record<string, Float64Array> = {};
    for (const name of this.names) columns[name] = columnFor(name);
    return columns as Columns<Name>;
  }
}
