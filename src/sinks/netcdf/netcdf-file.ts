import { createReadStream } from 'node:fs';
import { appendFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Result } from '../../model/results.ts';
import { type Attributes, encode, headerOf, paddingAfter, TYPES, type Variable } from './header.ts';
import { type Source, sourcesFor } from './variables.ts';

/** A variable's values are held until there are this many. */
const SPILL_AT = 65_536;
/** So many bytes of a variable are held while its dimensions are put in order. */
const TRANSPOSE_BYTES = 16 << 20;

const FREQUENCY: Variable = {
  name: 'frequency',
  type: 'double',
  dimensions: ['frequency'],
  attributes: { long_name: 'Frequency', standard_name: 'sea_surface_wave_frequency', units: 'Hz' },
};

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
  private frequencies: readonly number[] = [];

  private constructor(
    private readonly path: string,
    private readonly scratch: string,
    start: number | undefined,
  ) {
    this.columns = sourcesFor(start, () => this.frequencies).map((source) => ({ source, held: [], count: 0 }));
  }

  static async create(path: string, start: number | undefined): Promise<NetcdfFile> {
    await rm(path, { force: true });
    return new NetcdfFile(path, await mkdtemp(`${path}.part-`), start);
  }

  async append(results: readonly Result[]): Promise<void> {
    for (const result of results) {
      if (result.type === 'sea-state' && this.frequencies.length === 0) this.frequencies = result.spectrum.frequency;
      for (const { source, held } of this.columns)
        if (source.from === result.type) held.push(...source.valuesOf(result));
    }
    for (const column of this.columns) if (column.held.length >= SPILL_AT) await this.spill(column);
  }

  async finish(attributes: Attributes): Promise<void> {
    for (const column of this.columns) await this.spill(column);
    const filled = this.columns.filter(({ count }) => count > 0);
    const axes = filled.filter(({ source }) => source.name === source.dimensions[0]);
    const dimensions = new Map(axes.map(({ source, count }) => [source.name, count]));
    const variables: Variable[] = filled.map(({ source }) => source);
    if (this.frequencies.length > 0) {
      dimensions.set(FREQUENCY.name, this.frequencies.length);
      variables.push(FREQUENCY);
    }
    // It has no date, so that the same readings give the same bytes.
    const history = 'Written by crestline process';
    const header = headerOf(dimensions, { Conventions: 'CF-1.8', history, ...attributes }, variables);
    await writeFile(this.path, this.contents(header, filled, dimensions));
  }

  /** Deletes the scratch files, whether or not the file was finished. */
  close(): Promise<void> {
    return rm(this.scratch, { recursive: true });
  }

  private async *contents(
    header: Buffer,
    columns: readonly Column[],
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
    yield encode(FREQUENCY.type, this.frequencies);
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
        if (column >= 0 && column < count) chunk.copy(band, (column * times + time) * bytes, at, at + bytes);
      }
    }
    yield band;
  }
}
