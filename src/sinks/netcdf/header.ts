// netCDF's classic format with 64-bit offsets. Everything in it is big-endian, and padded to four bytes.
import { endianness } from 'node:os';

const MAGIC = Buffer.from('CDF\x02', 'latin1');
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const TEXT_CODE = 2;

export const TYPES = {
  byte: { code: 1, bytes: 1, array: Int8Array },
  float: { code: 5, bytes: 4, array: Float32Array },
  double: { code: 6, bytes: 8, array: Float64Array },
};
export type NumberType = keyof typeof TYPES;

/** Numbers in an attribute have the type of its variable. */
export type Attributes = Readonly<Record<string, string | readonly number[] | undefined>>;

export interface Variable {
  readonly name: string;
  readonly type: NumberType;
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
}

export function encode(type: NumberType, values: ArrayLike<number>): Buffer {
  const encoded = Buffer.from(new TYPES[type].array(values).buffer);
  if (type === 'byte' || endianness() === 'BE') return encoded;
  return type === 'float' ? encoded.swap32() : encoded.swap64();
}

export function paddingAfter(bytes: number): Buffer {
  return Buffer.alloc(-bytes & 3);
}

function integer(value: number): Buffer {
  const encoded = Buffer.alloc(4);
  encoded.writeUInt32BE(value);
  return encoded;
}

function counted(count: number, content: Buffer): Buffer {
  return Buffer.concat([integer(count), content, paddingAfter(content.length)]);
}

function text(value: string): Buffer {
  return counted(Buffer.byteLength(value), Buffer.from(value));
}

function list(tag: number, items: readonly Buffer[]): Buffer {
  return Buffer.concat([integer(items.length > 0 ? tag : 0), integer(items.length), ...items]);
}

function attributeList(attributes: Attributes, type: NumberType): Buffer {
  const items = Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const content =
      typeof value === 'string'
        ? [integer(TEXT_CODE), text(value)]
        : [integer(TYPES[type].code), counted(value.length, encode(type, value))];
    return Buffer.concat([text(name), ...content]);
  });
  return list(TAGS.attributes, items);
}

/** The header of a file in which the variables' padded data follows in their order. No dimension may be empty. */
export function headerOf(
  dimensions: ReadonlyMap<string, number>,
  attributes: Attributes,
  variables: readonly Variable[],
): Buffer {
  const names = [...dimensions.keys()];
  const withDataFrom = (first: number): Buffer => {
    let begin = first;
    const described = variables.map((variable) => {
      const bytes = variable.dimensions.reduce(
        (size, name) => size * (dimensions.get(name) ?? 0),
        TYPES[variable.type].bytes,
      );
      const padded = bytes + paddingAfter(bytes).length;
      const offset = Buffer.alloc(8);
      offset.writeBigUInt64BE(BigInt(begin));
      begin += padded;

      const ids = Buffer.concat(variable.dimensions.map((name) => integer(names.indexOf(name))));
      const own = attributeList(variable.attributes, variable.type);
      return Buffer.concat([
        text(variable.name),
        counted(variable.dimensions.length, ids),
        own,
        integer(TYPES[variable.type].code),
        integer(padded),
        offset,
      ]);
    });

    const sizes = [...dimensions].map(([name, size]) => Buffer.concat([text(name), integer(size)]));
    const recordCount = integer(0);
    return Buffer.concat([
      MAGIC,
      recordCount,
      list(TAGS.dimensions, sizes),
      attributeList(attributes, 'double'),
      list(TAGS.variables, described),
    ]);
  };
  // Its length does not depend on the offsets in it.
  return withDataFrom(withDataFrom(0).length);
}
