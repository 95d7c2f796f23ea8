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

interface Column {
  readonly source: Source;
  held: number[];
  count: number;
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
    this.columns = layout.sources.map((source) => ({ source, held: [], count: 0 }));
    this.columnsByType = group(this.columns, ({ source }) => source.from);
  }

  static async create(path: string, layout: Layout): Promise<NetcdfFile> {
    await rm(path, { force: true });
    return new NetcdfFile(path, await mkdtemp(`${path}.part-`), layout);
  }

  async append(results: readonly Result[]): Promise<void> {
    for (const result of results) {
      this.layout.note(result);
      for (const { source, held } of this.columnsByType.get(result.type) ?? []) held.push(...source.valuesOf(result));
    }
    for (const column of this.columns) if (column.held.length >= SPILL_AT) await this.spill(column);
  }

  /** Writes the file, unless no record gave it anything. */
  async finish(attributes: Attributes): Promise<void> {
    for (const column of this.columns) await this.spill(column);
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

  private async spill(column: Column): Promise<void> {
    await appendFile(join(this.scratch, column.source.name), encode(column.source.type, column.held));
    column.count += column.held.length;
    column.held = [];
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
        const [time, column] = [Math.floor(index / width), (index % width) - first];
        if (column < 0 || column >= count) continue;
        const to = (column * times + time) * bytes;
        for (let byte = 0; byte < bytes; byte++) band[to + byte] = chunk[at + byte];
      }
    }
    yield band;
  }
}
