import zlib from 'node:zlib';
import { type Entry, openPromise } from 'yauzl';
import { InputError } from '../../../model/errors.ts';
import type { Source } from '../source.ts';
import { asDamage, guarded, sizeText } from './guard.ts';

const KIND = 'a zip file or a workbook';
const MAX_MEMBERS = 10_000;
const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
/** Readings pack to about a tenth. A large file that packs this much tighter is there to waste time. */
const MAX_PACKING = { ratio: 200, fromBytes: 16 << 20 };

export interface Member extends Source {
  /** In bytes, unpacked. The stream fails if it gives any other number. */
  readonly size: number;
}

/** The files in a zip, by name. Nothing is unpacked until it is read, and then only as a stream. */
export async function membersOf(path: string): Promise<ReadonlyMap<string, Member>> {
  const entries = await guarded(KIND, () => entriesOf(path));
  const total = entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (total > MAX_UNPACKED_BYTES) {
    throw new InputError(
      `it unpacks to ${sizeText(total)}, over the limit of ${sizeText(MAX_UNPACKED_BYTES)}. Unpack it first`,
    );
  }

  const members = new Map<string, Member>();
  const find = async (name: string): Promise<Source | undefined> =>
    [...members.values()].find((member) => member.name.toLowerCase() === name.toLowerCase());
  for (const entry of entries) {
    const { fileName: name, uncompressedSize: size, compressedSize } = entry;
    if (size > Math.max(MAX_PACKING.fromBytes, MAX_PACKING.ratio * compressedSize)) {
      throw new InputError(
        `${name} in it unpacks to ${sizeText(size)}, over ${MAX_PACKING.ratio} times its size. Unpack it first`,
      );
    }
    if (entry.isEncrypted()) throw new InputError('it has a password. Unpack it first');
    members.set(name, { name, size, path: undefined, bytes: () => unpacked(path, entry), find });
  }
  return members;
}

async function entriesOf(path: string): Promise<Entry[]> {
  const zip = await openPromise(path, { autoClose: false });
  try {
    if (zip.entryCount > MAX_MEMBERS) throw new InputError(`it holds over ${MAX_MEMBERS} files. Unpack it first`);
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) if (!entry.fileName.endsWith('/')) entries.push(entry);
    return entries;
  } finally {
    zip.close();
  }
}

async function* unpacked(path: string, entry: Entry): AsyncIterable<Buffer> {
  const zip = await guarded(KIND, () => openPromise(path, { autoClose: false }));
  try {
    // The library does not check the sum, and Node can work it out only from 20.15.
    let sum = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      sum = zlib.crc32?.(chunk, sum) ?? entry.crc32;
      yield chunk;
    }
    if (sum !== entry.crc32) throw new Error(`${entry.fileName} has the wrong checksum`);
  } catch (error) {
    throw asDamage(KIND, error);
  } finally {
    zip.close();
  }
}
