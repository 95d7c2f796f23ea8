// Columns of numbers and some text in few bytes, without loss. What a release has written must stay readable.
import { deflateSync, inflateSync } from 'node:zlib';

/** A column whose values are all whole numbers of 10⁻ⁿ is kept as those numbers. Any other keeps its doubles. */
const DECIMAL_SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];
const DOUBLES = DECIMAL_SCALES.length;
const DOUBLE_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Up to this, a whole number's doubled difference from its prediction is still exact in a double. */
const LARGEST_WHOLE = 2 ** 49;
/** A whole number takes a byte for each seven bits, whose eighth says that another follows. */
const MORE = 128;
/** The code of an unknown value. */
const UNKNOWN = 0;

/** Null stands for NaN, as in JSON. */
export type Column = ArrayLike<number | null>;

export interface Unpacked {
  readonly text: string;
  readonly columns: readonly Float64Array[];
}

/** `dictionary` has text that is likely to occur, and must be given again to unpack. */
export function pack(text: string, columns: readonly Column[], dictionary?: Buffer): Buffer {
  const writer = new Writer(columns);
  writer.whole(columns.length);
  for (const column of columns) writer.column(column);
  return deflateSync(Buffer.concat([writer.written, Buffer.from(text)]), { dictionary });
}

/** Throws if the bytes are damaged, which zlib's checksum shows. */
export function unpack(packed: ArrayBuffer | Uint8Array, dictionary?: Buffer): Unpacked {
  const reader = new Reader(inflateSync(packed, { dictionary }));
  const columns = Array.from({ length: reader.whole() }, () => reader.column());
  return { text: reader.rest(), columns };
}

function isWholeAt(scale: number, column: Column): boolean {
  for (let i = 0; i < column.length; i++) {
    const value = column[i] ?? Number.NaN;
    // Adding zero turns −0 into 0, which is what a whole number would give back.
    const whole = Math.round(value * scale) + 0;
    if (!Object.is(whole / scale, value) || Math.abs(whole) > LARGEST_WHOLE) return false;
  }
  return true;
}

/** Waves are smooth and times are even, so the straight line through the last two values is a good guess at the next. */
class Predictor {
  private last: number | undefined;
  private slope = 0;

  get next(): number {
    return (this.last ?? 0) + this.slope;
  }

  add(value: number): void {
    this.slope = value - (this.last ?? value);
    this.last = value;
  }
}

class Writer {
  private readonly bytes: Buffer;
  private at = 0;

  constructor(columns: readonly Column[]) {
    // No value takes more than a double does, and neither do the counts before the columns.
    this.bytes = Buffer.allocUnsafe(DOUBLE_BYTES * columns.reduce((count, { length }) => count + length + 2, 1));
  }

  get written(): Buffer {
    return this.bytes.subarray(0, this.at);
  }

  whole(value: number): void {
    let left = value;
    for (; left >= MORE; left = Math.floor(left / MORE)) this.bytes[this.at++] = MORE + (left % MORE);
    this.bytes[this.at++] = left;
  }

  column(column: Column): void {
    const decimals = DECIMAL_SCALES.findIndex((scale) => isWholeAt(scale, column));
    this.whole(column.length);
    this.whole(decimals < 0 ? DOUBLES : decimals);
    if (decimals < 0) this.doubles(column);
    else this.differences(column, DECIMAL_SCALES[decimals]);
  }

  private differences(column: Column, scale: number): void {
    const predictor = new Predictor();
    for (let i = 0; i < column.length; i++) {
      const value = Math.round((column[i] ?? Number.NaN) * scale);
      if (Number.isNaN(value)) {
        this.whole(UNKNOWN);
        continue;
      }
      const miss = value - predictor.next;
      // The odd codes are for misses from 0 up, and the even ones for those below.
      this.whole(miss >= 0 ? 2 * miss + 1 : -2 * miss);
      predictor.add(value);
    }
  }

  /** Each byte of all the values in turn, since their leading bytes are alike and deflate well together. */
  private doubles(column: Column): void {
    const bytes = new Uint8Array(Float64Array.from(column, (value) => value ?? Number.NaN).buffer);
    for (let byte = 0; byte < DOUBLE_BYTES; byte++) {
      for (let i = byte; i < bytes.length; i += DOUBLE_BYTES) this.bytes[this.at++] = bytes[i];
    }
  }
}

class Reader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  whole(): number {
    let value = 0;
    for (let weight = 1; ; weight *= MORE) {
      const byte = this.bytes[this.at++];
      if (!(byte >= MORE)) return value + byte * weight;
      value += (byte - MORE) * weight;
    }
  }

  column(): Float64Array {
    const column = new Float64Array(this.whole());
    const decimals = this.whole();
    if (decimals === DOUBLES) this.doubles(new Uint8Array(column.buffer));
    else this.differences(column, DECIMAL_SCALES[decimals]);
    return column;
  }

  rest(): string {
    return this.bytes.toString('utf8', this.at);
  }

  private differences(column: Float64Array, scale: number): void {
    const predictor = new Predictor();
    for (let i = 0; i < column.length; i++) {
      const code = this.whole();
      if (code === UNKNOWN) {
        column[i] = Number.NaN;
        continue;
      }
      const value = predictor.next + (code % 2 === 1 ? (code - 1) / 2 : -code / 2);
      column[i] = value / scale;
      predictor.add(value);
    }
  }

  private doubles(bytes: Uint8Array): void {
    for (let byte = 0; byte < DOUBLE_BYTES; byte++) {
      for (let i = byte; i < bytes.length; i += DOUBLE_BYTES) bytes[i] = this.bytes[this.at++];
    }
  }
}
