import { createReadStream } from 'node:fs';
import { appendFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Result } from '../../model/results.ts';
import { type Attributes, encode, headerOf, paddingAfter, TYPES, type Variable } from './header.ts';
import { type Source, sourcesFor } from './variables.ts';

/** A variable's values are held until there are this many. */
const SPILL_AT = 65_536;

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
    await writeFile(
      this.path,
      this.contents(headerOf(dimensions, { Conventions: 'CF-1.8', ...attributes }, variables), filled),
    );
  }

  /** Deletes the scratch files, whether or not the file was finished. */
  close(): Promise<void> {
    return rm(this.scratch, { recursive: true });
  }

  private async *contents(header: Buffer, columns: readonly Column[]): AsyncIterable<Buffer> {
    yield header;
    for (const { source, count } of columns) {
      yield* createReadStream(join(this.scratch, source.name));
      yield paddingAfter(count * TYPES[source.type].bytes);
    }
    yield encode(FREQUENCY.type, this.frequencies);
  }

  private async spill(column: Column): Promise<void> {
    await appendFile(join(this.scratch, column.source.name), encode(column.source.type, column.held));
    column.count += column.held.length;
    column.held = [];
  }
}
