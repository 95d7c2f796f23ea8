// The library reads the header. It would hold a whole file and each variable in memory, so the values are read here.
import { stat } from 'node:fs/promises';
import { NetCDFReader } from 'netcdfjs';
import type { FileOptions, Layout } from '../format.ts';
import { bytesAt, pathOnDisk, type Source } from '../source.ts';
import { guarded } from './guard.ts';
import { readVariables } from './variable-table.ts';
import { type Attributes, DEFAULT_FILLS, type Variable, withoutSingles } from './variables.ts';

const KIND = 'a netCDF file';
const MAX_HEADER_BYTES = 4 << 20;
/** Records hold every variable in turn, and are read this many bytes at a time. */
const BYTES_PER_READ = 4 << 20;

interface NumberType {
  readonly bytes: number;
  read(buffer: Buffer, at: number): number;
}

const TYPES: Readonly<Record<string, NumberType>> = {
  short: { bytes: 2, read: (buffer, at) => buffer.readInt16BE(at) },
  int: { bytes: 4, read: (buffer, at) => buffer.readInt32BE(at) },
  float: { bytes: 4, read: (buffer, at) => buffer.readFloatBE(at) },
  double: { bytes: 8, read: (buffer, at) => buffer.readDoubleBE(at) },
};

type Header = NetCDFReader['header'];

export async function openClassic(source: Source, options: FileOptions): Promise<Layout> {
  const path = pathOnDisk(source);
  const { size } = await stat(path);
  const start = await bytesAt(path, 0, Math.min(size, MAX_HEADER_BYTES));
  const { variables, globals } = await guarded(KIND, () => {
    const { header } = new NetCDFReader(start);
    const numeric = (header.variables ?? []).filter(({ type }) => Object.hasOwn(TYPES, type));
    return {
      variables: numeric.map((described) => variableOf(described, header, path, size)),
      globals: attributesOf(header.globalAttributes),
    };
  });
  return readVariables(variables, globals, options);
}

function attributesOf(list: readonly { name: string; value: unknown }[]): Attributes {
  return Object.fromEntries(list.map(({ name, value }) => [name, value]));
}

function variableOf(described: Header['variables'][number], header: Header, path: string, fileSize: number): Variable {
  const { name, offset, record } = described;
  const type = TYPES[described.type];
  const dimensions = described.dimensions.map((id) => header.dimensions[id]);
  const shape = dimensions.map(({ size }) => size || header.recordDimension.length);
  const perRecord = record ? shape.slice(1).reduce((product, length) => product * length, 1) : 1;
  // A lone variable's records are not padded.
  const isInterleaved = record && header.variables.filter((other) => other.record).length > 1;
  const stride = isInterleaved ? (header.recordDimension.recordStep ?? 0) : perRecord * type.bytes;
  const positionOf = (i: number): number => offset + Math.floor(i / perRecord) * stride + (i % perRecord) * type.bytes;

  const own = attributesOf(described.attributes);
  const isInteger = described.type === 'short' || described.type === 'int';
  const attributes = { _FillValue: isInteger ? DEFAULT_FILLS[type.bytes] : undefined, ...own };
  const wrap = isInteger && own._Unsigned === 'true' ? 2 ** (8 * type.bytes) : 0;

  async function read(from: number, to: number): Promise<Float64Array> {
    const end = positionOf(to - 1) + type.bytes;
    if (end > fileSize || stride < perRecord * type.bytes) throw new Error(`${name} runs past the end of the file`);
    const values = new Float64Array(to - from);
    for (let i = from; i < to; ) {
      const start = positionOf(i);
      const buffer = await bytesAt(path, start, Math.min(BYTES_PER_READ, end - start));
      for (; i < to && positionOf(i) + type.bytes <= start + buffer.length; i++) {
        const value = type.read(buffer, positionOf(i) - start);
        values[i - from] = value < 0 && value !== attributes._FillValue ? value + wrap : value;
      }
    }
    return values;
  }
  return {
    name,
    shape: withoutSingles(shape),
    axes: dimensions.map((dimension) => dimension.name),
    attributes,
    read: (from, to) => guarded(KIND, () => read(from, to)),
  };
}
