import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../model/errors.ts';

export const CHUNK_BYTES = 65_536;
const GZIP_MARK = Buffer.of(0x1f, 0x8b);

/** A file's content, whether it lies on the disk or is packed in another. */
export interface Source {
  /** Its path, or its name in a zip, less any `.gz`. */
  readonly name: string;
  /** Where it can be read in any order. Undefined if it is packed. */
  readonly path: string | undefined;
  /** Streams it from its start. */
  bytes(): AsyncIterable<Buffer>;
  /** Another file from the same place, by its `name`, if there is one. */
  find(name: string): Promise<Source | undefined>;
}

/** A file on the disk, through gzip if it needs that. */
export async function fileSource(path: string): Promise<Source> {
  const isPacked = (await bytesAt(path, 0, GZIP_MARK.length)).equals(GZIP_MARK);
  return {
    name: path.replace(/\.gz$/i, ''),
    path: isPacked ? undefined : path,
    bytes: () => (isPacked ? gunzipped(path) : createReadStream(path, { highWaterMark: CHUNK_BYTES })),
    find: findFile,
  };
}

async function findFile(name: string): Promise<Source | undefined> {
  // Windows programs write an extension in either case.
  for (const path of [name, name.replace(/\.\w+$/, (extension) => extension.toUpperCase()), `${name}.gz`]) {
    const found = await stat(path).catch(() => undefined);
    if (found?.isFile()) return fileSource(path);
  }
  return undefined;
}

async function* gunzipped(path: string): AsyncIterable<Buffer> {
  try {
    // A failure reaches whoever reads the stream, so the callback has nothing to do.
    yield* pipeline(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  } catch (error) {
    const isGzipFault = String((error as { code?: string }).code).startsWith('Z_');
    throw isGzipFault ? new InputError('its gzip data is damaged or cut short. Copy it again') : error;
  }
}

/** Gives fewer where the file ends. */
export async function bytesAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

/** At least this many bytes from the start, or all that there are. */
export async function firstBytes(source: Source, count: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of source.bytes()) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= count) break;
  }
  return Buffer.concat(chunks);
}

/** For a format that is not read from start to end. */
export function pathOnDisk({ path }: Source): string {
  if (path === undefined) throw new InputError('its format cannot be read while it is packed. Unpack it first');
  return path;
}
