// MATLAB's files of level 5, as `save -v6`, `save -v7` and SciPy write them. The only library for Node is under the
// GPL, so the little that is needed is read here: arrays of real numbers, alone or in structures.
import { stat } from 'node:fs/promises';
import { inflateSync } from 'node:zlib';
import { InputError } from '../../../model/errors.ts';
import type { FileOptions, Layout } from '../format.ts';
import { bytesAt, pathOnDisk, type Source } from '../source.ts';
import { guarded, sizeText } from './guard.ts';
import { readVariables } from './variable-table.ts';
import { type Variable, withoutSingles, withShortNames } from './variables.ts';

const KIND = 'a MATLAB file';
/** It is held in memory, unpacked. */
const MAX_BYTES = 512 << 20;
const HEADER_BYTES = 128;
const MAX_DEPTH = 4;
const TYPE = { matrix: 14, compressed: 15 };
const CLASS = { structure: 2, firstNumeric: 6, lastNumeric: 15, object: 17 };
const COMPLEX_FLAG = 0x800;

type Getter = (view: DataView, at: number, isLittle: boolean) => number | bigint;

/** By the type of an element: the bytes of each number, and how to read one. */
const NUMBERS: Readonly<Record<number, readonly [number, Getter]>> = {
  1: [1, (view, at) => view.getInt8(at)],
  2: [1, (view, at) => view.getUint8(at)],
  3: [2, (view, at, isLittle) => view.getInt16(at, isLittle)],
  4: [2, (view, at, isLittle) => view.getUint16(at, isLittle)],
  5: [4, (view, at, isLittle) => view.getInt32(at, isLittle)],
  6: [4, (view, at, isLittle) => view.getUint32(at, isLittle)],
  7: [4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
  9: [8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
  12: [8, (view, at, isLittle) => view.getBigInt64(at, isLittle)],
  13: [8, (view, at, isLittle) => view.getBigUint64(at, isLittle)],
};

interface Element {
  readonly type: number;
  readonly data: Buffer;
}

export async function openMatlab(source: Source, options: FileOptions): Promise<Layout> {
  const path = pathOnDisk(source);
  const { size } = await stat(path);
  if (size > MAX_BYTES) throw tooLarge();
  const bytes = await bytesAt(path, 0, size);
  const file = await guarded(KIND, () => new MatFile(bytes));
  try {
    return await readVariables(withShortNames(file.variables), {}, options);
  } catch (error) {
    if (!file.hasObjects || !(error instanceof InputError)) throw error;
    error.message += '. Its tables and datetimes cannot be read: save them as plain arrays, with datenum';
    throw error;
  }
}

function tooLarge(): InputError {
  return new InputError(`it holds over ${sizeText(MAX_BYTES)}. Save it with -v7.3, which is read in parts`);
}

class MatFile {
  readonly variables: Variable[] = [];
  hasObjects = false;
  private readonly isLittle: boolean;

  constructor(bytes: Buffer) {
    this.isLittle = bytes.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES) === 'IM';
    let room = MAX_BYTES;
    for (const element of this.elementsOf(bytes.subarray(HEADER_BYTES))) {
      const unpacked = element.type === TYPE.compressed ? inflated(element.data, room) : undefined;
      room -= unpacked?.length ?? 0;
      const [matrix] = unpacked ? this.elementsOf(unpacked) : [element];
      if (matrix.type === TYPE.matrix) this.add(matrix.data, []);
    }
  }

  private *elementsOf(bytes: Buffer): Generator<Element, void> {
    const wordAt = (at: number): number => (this.isLittle ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    for (let at = 0; at < bytes.length; ) {
      // An element of up to four bytes has its length in the upper half of its type.
      const first = wordAt(at);
      const isSmall = first >>> 16 > 0;
      const [type, length, start] = isSmall ? [first & 0xffff, first >>> 16, at + 4] : [first, wordAt(at + 4), at + 8];
      if (start + length > bytes.length) throw new Error('a variable runs past its end');
      yield { type, data: bytes.subarray(start, start + length) };
      at = type === TYPE.compressed ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
    }
  }

  private numbersOf({ type, data }: Element, from = 0, to?: number): number[] {
    const [bytes, get] = NUMBERS[type];
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const length = (to ?? Math.min(data.length / bytes, HEADER_BYTES)) - from;
    return Array.from({ length }, (_, i) => Number(get(view, (from + i) * bytes, this.isLittle)));
  }

  /** `path` names the field that a matrix is, if it is one. */
  private add(matrix: Buffer, path: readonly string[]): void {
    if (matrix.length === 0) return;
    const elements = this.elementsOf(matrix);
    const next = (): Element => elements.next().value as Element;
    const [flags] = this.numbersOf(next());
    const kind = flags & 0xff;
    this.hasObjects ||= kind === CLASS.object;
    const isNumeric = kind >= CLASS.firstNumeric && kind <= CLASS.lastNumeric && !(flags & COMPLEX_FLAG);
    if (!isNumeric && kind !== CLASS.structure) return;

    // MATLAB's first dimension varies fastest.
    const shape = withoutSingles(this.numbersOf(next()).reverse());
    const ownName = next().data.toString('latin1');
    const names = path.length > 0 ? path : [ownName];
    // The array with no name holds the insides of the objects.
    if (names[0] === '') return;
    if (isNumeric) {
      this.addNumbers(names.join('/'), shape, next());
    } else if (shape.length === 0 && names.length < MAX_DEPTH) {
      const [width] = this.numbersOf(next());
      const fields = next().data;
      for (let at = 0; at < fields.length && width > 0; at += width) {
        this.add(next().data, [...names, fields.toString('latin1', at, at + width).split('\0')[0]]);
      }
    }
  }

  private addNumbers(name: string, shape: readonly number[], values: Element): void {
    const count = shape.reduce((product, length) => product * length, 1);
    const isWhole = shape.every((length) => length >= 0) && count * NUMBERS[values.type][0] === values.data.length;
    if (!isWhole) throw new Error(`${name} has the wrong length`);
    this.variables.push({ name, shape, attributes: {}, read: async (from, to) => this.numbersOf(values, from, to) });
  }
}

function inflated(data: Buffer, room: number): Buffer {
  try {
    return inflateSync(data, { maxOutputLength: Math.max(1, room) });
  } catch (error) {
    throw (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : error;
  }
}
