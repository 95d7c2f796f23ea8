import { createReadStream } from 'node:fs';
import { appendFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { group } from 'd3-array';
import type { Result, ResultType } from '../../model/results.ts';
import { type Attributes, encode, headerOf, paddingAfter, TYPES, type Variable } from './header.ts';
import type { Axis, Layout, Source } from './variables.ts';

/** A variable's values are held until there are this many. */
const SPILL_AT = 65_536;
/** So many bytes of a variable are held while its dimensions are put in order. */
const TRANSPOSE_BYTES = 16 << 20;

/** A variable's values, of which the latest are held in memory. */
class Column {
  /** How many have gone to its scratch file. */
  count = 0;
  private held = new Float64Array(0);
  private heldCount = 0;

  constructor(readonly source: Source) {}

  get isFull(): boolean {
    return this.heldCount >= SPILL_AT;
  }

  add(result: Result): void {
    const values = this.source.valuesOf(result);
    const needed = this.heldCount + values.length;
    if (needed > this.held.length) {
      const larger = new Float64Array(2 * needed);
      larger.set(this.held);
      this.held = larger;
    }
    this.held.set(values, this.heldCount);
    this.heldCount = needed;
  }

  async spillTo(folder: string): Promise<void> {
    await appendFile(join(folder, this.source.name), encode(this.source.type, this.held.subarray(0, this.heldCount)));
    this.count += this.heldCount;
    this.heldCount = 0;
  }
}

/**
 * One sensor's results as CF netCDF. The header needs every length, so each variable goes to a scratch
 * file until the end, and a record of any length takes the same memory.
 */
export class NetcdfFile {
  private readonly columns: readonly Column[];
  private readonly columnsByType: ReadonlyMap<ResultType, readonly Column[]>;

  private constructor(
    private readonly path: string,
    private readonly scratch: string,
    private readonly layout: Layout,
  ) {
    this.columns = layout.sources.map((source) => new Column(source));
    this.columnsByType = group(this.columns, ({ source }) => source.from);
  }

  static async create(path: string, layout: Layout): Promise<NetcdfFile> {
    await rm(path, { force: true });
    return new NetcdfFile(path, await mkdtemp(`${path}.part-`), layout);
  }

  async append(results: readonly Result[]): Promise<void> {
    for (const result of results) {
      this.layout.note(result);
      for (const column of this.columnsByType.get(result.type) ?? []) column.add(result);
    }
    for (const column of this.columns) if (column.isFull) await column.spillTo(this.scratch);
  }

  /** Writes the file, unless no record gave it anything. */
  async finish(attributes: Attributes): Promise<void> {
    for (const column of this.columns) await column.spillTo(this.scratch);
    const filled = this.columns.filter(({ count }) => count > 0);
    if (filled.length === 0) return;
    const times = filled.filter(({ source }) => source.name === source.dimensions[0]);
    const dimensions = new Map(times.map(({ source, count }) => [source.name, count]));
    const variables: Variable[] = filled.map(({ source }) => source);
    const axes = this.layout.axes().filter(({ values }) => values.length > 0);
    for (const { name, attributes: own, values } of axes) {
      dimensions.set(name, values.length);
      variables.push({ name, type: 'double', dimensions: [name], attributes: own });
    }
    // It has no date, so that the same readings give the same bytes.
    const history = 'Written by crestline process';
    const header = headerOf(dimensions, { Conventions: 'CF-1.8', history, ...attributes }, variables);
    await writeFile(this.path, this.contents(header, filled, axes, dimensions));
  }

  /** Deletes the scratch files, whether or not the file was finished. */
  close(): Promise<void> {
    return rm(this.scratch, { recursive: true });
  }

  private async *contents(
    header: Buffer,
    columns: readonly Column[],
    axes: readonly Axis[],
    dimensions: ReadonlyMap<string, number>,
  ): AsyncIterable<Buffer> {
    yield header;
    for (const { source, count } of columns) {
      const path = join(this.scratch, source.name);
      const { bytes } = TYPES[source.type];
      const times = dimensions.get(source.dimensions[source.dimensions.length - 1]) ?? count;
      yield* times === count ? createReadStream(path) : withTimeLast(path, times, count / times, bytes);
      yield paddingAfter(count * bytes);
    }
    for (const { values } of axes) yield encode('double', values);
  }
}

/** Transposes a file that has a row of `width` values for each time. It is read once for each band of columns. */
async function* withTimeLast(path: string, times: number, width: number, bytes: number): AsyncIterable<Buffer> {
  const bandWidth = Math.ceil(TRANSPOSE_BYTES / (times * bytes));
  for (let first = 0; first < width; first += bandWidth) {
    const count = Math.min(bandWidth, width - first);
    const band = Buffer.alloc(count * times * bytes);
    let index = 0;
    // Each chunk is a power of two long, so none ends inside a value.
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      for (let at = 0; at < chunk.length; at += bytes, index++) {
        const column = (index % width) - first;
        if (column < 0 || column >= count) continue;
        const to = (column * times + Math.floor(index / width)) * bytes;
        for (let byte = 0; byte < bytes; byte++) band[to + byte] = chunk[at + byte];
      }
    }
    yield band;
  }
}
