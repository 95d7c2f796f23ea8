import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress } from 'fzstd';
import {
  asyncBufferFromFile,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { InputError } from '../../../model/errors.ts';
import { MS_PER_DAY } from '../../times.ts';
import type { FileOptions, Layout } from '../format.ts';
import { pathOnDisk, type Source } from '../source.ts';
import { namesArrival } from '../table/names.ts';
import { readTable } from '../table/read-table.ts';
import { ROWS_PER_BATCH, type Row, tableOf } from '../table/table.ts';
import { CLOCK_MILLISECONDS } from '../table/time-scale.ts';
import { guarded } from './guard.ts';

const KIND = 'a Parquet file';
/** A row group is unpacked whole. Arrow's have a million rows, so this allows them 32 columns. */
const MAX_GROUP = { cells: 2 ** 25, bytes: 2 ** 30 };
const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

const compressors: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: Math.max(1, length) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: Math.max(1, length) }),
  ZSTD: (input, length) => decompress(input, new Uint8Array(Math.min(length, MAX_GROUP.bytes))),
};
/** Dates would lose the microseconds. */
const parsers = {
  timestampFromMilliseconds: (count: bigint) => Number(count),
  timestampFromMicroseconds: (count: bigint) => Number(count) / 1000,
  timestampFromNanoseconds: (count: bigint) => Number(count / 1000n) / 1000,
  dateFromDays: (days: number) => new Date(days * MS_PER_DAY).toISOString().slice(0, 10),
};

export async function openParquet(source: Source, options: FileOptions): Promise<Layout> {
  const file = await asyncBufferFromFile(pathOnDisk(source));
  const { metadata, fields } = await guarded(KIND, async () => {
    const metadata = await parquetMetadataAsync(file);
    const flat = parquetSchema(metadata).children.filter(({ children }) => children.length === 0);
    for (const group of metadata.row_groups) refuseIfLarge(group, flat.length);
    return { metadata, fields: flat.map(({ element }) => element) };
  });

  async function columnsBetween(rowStart: number, rowEnd: number): Promise<ArrayLike<unknown>[]> {
    const parts = new Map(fields.map(({ name }) => [name, [] as unknown[]]));
    const columns = [...parts.keys()];
    await parquetRead({
      ...{ file, metadata, columns, rowStart, rowEnd, compressors, parsers },
      onChunk: ({ columnName, columnData, rowStart: from }) => {
        const values = parts.get(columnName) ?? [];
        for (let i = 0; i < columnData.length; i++) values[from - rowStart + i] = columnData[i];
      },
    });
    if ([...parts.values()].some(({ length }) => length !== rowEnd - rowStart)) throw new Error('a column is short');
    return fields.map(({ name }) => parts.get(name) ?? []);
  }

  async function* rows(): AsyncIterable<Row[]> {
    let from = 0;
    for (const count of metadata.row_groups.map((group) => Number(group.num_rows)).filter((count) => count > 0)) {
      const columns = await guarded(KIND, () => columnsBetween(from, from + count));
      for (let first = 0; first < count; first += ROWS_PER_BATCH) {
        yield Array.from({ length: Math.min(ROWS_PER_BATCH, count - first) }, (_, i) => ({
          place: from + first + i + 1,
          cells: columns.map((values, column) => cellOf(values[first + i], fields[column])),
        }));
      }
      from += count;
    }
  }

  const names = fields.map((field) => nameOf(field, metadata));
  const table = await tableOf({ names, rows, placeName: 'row', isCommaSeparated: false });
  const stamps = [...fields.keys()].filter((index) => isTimestamp(fields[index]));
  const timeColumn = stamps.find((index) => !namesArrival(names[index])) ?? stamps.at(0);
  if (timeColumn === undefined) return readTable(table, options);
  const { logical_type: type, converted_type: older } = fields[timeColumn];
  const isUtc = type?.type === 'TIMESTAMP' ? type.isAdjustedToUTC : older !== undefined;
  return readTable(table, options, { timeColumn, timeScale: { ...CLOCK_MILLISECONDS, isUtc } });
}

function refuseIfLarge({ num_rows: rows, columns }: FileMetaData['row_groups'][number], width: number): void {
  const bytes = columns.reduce((sum, { meta_data: column }) => sum + Number(column?.total_uncompressed_size), 0);
  if (Number(rows) * width <= MAX_GROUP.cells && bytes <= MAX_GROUP.bytes) return;
  throw new InputError(
    `it has a row group of ${rows} rows and ${width} columns, which is too large. Save it with fewer columns or a smaller row_group_size`,
  );
}

function cellOf(value: unknown, { logical_type: logical }: SchemaElement): string {
  if (value === null || value === undefined) return '';
  if (logical?.type !== 'TIME') return String(value).trim();
  const timeOfDay = new Date(Math.round(Number(value) / PER_MILLISECOND[logical.unit]));
  return timeOfDay.toJSON()?.slice(-13, -1) ?? '';
}

function isTimestamp({ type, logical_type: logical, converted_type: older }: SchemaElement): boolean {
  return logical?.type === 'TIMESTAMP' || type === 'INT96' || (older?.startsWith('TIMESTAMP') ?? false);
}

/** A duration is stored as a bare integer, and only pandas' own notes give its unit. So does an index with no name. */
function nameOf({ name }: SchemaElement, { key_value_metadata: notes }: FileMetaData): string {
  const pandas = notes?.find(({ key }) => key === 'pandas')?.value ?? '';
  const described = pandas.split('{').find((part) => part.includes(`"field_name": ${JSON.stringify(name)}`));
  const unit = /timedelta64\[(\w+)\]/.exec(described ?? '')?.[1];
  const own = /^__index_level_\d+__$/.test(name) ? '' : name;
  return unit ? `${own} (time, ${unit})`.trim() : own;
}
