// A broker compresses a topic as its settings say, whatever the producer did. kafkajs itself reads only gzip.
import { decompress as unzstd } from 'fzstd';
import kafkajs from 'kafkajs';
import lz4 from 'lz4js';
import snappy from 'snappyjs';

/** Java's snappy writes this, two versions of four bytes, and then blocks that each follow their length. */
const XERIAL = { magic: Buffer.from('\x82SNAPPY\0', 'latin1'), headerBytes: 16, lengthBytes: 4 };

function unsnappy(bytes: Buffer): Uint8Array {
  if (!bytes.subarray(0, XERIAL.magic.length).equals(XERIAL.magic)) return snappy.uncompress(bytes);
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL.headerBytes; at < bytes.length; ) {
    const start = at + XERIAL.lengthBytes;
    at = start + bytes.readUInt32BE(at);
    blocks.push(snappy.uncompress(bytes.subarray(start, at)));
  }
  return Buffer.concat(blocks);
}

export function addDecompressors(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const decompressors = [
    [CompressionTypes.Snappy, unsnappy],
    [CompressionTypes.LZ4, lz4.decompress],
    [CompressionTypes.ZSTD, unzstd],
  ] as const;
  for (const [type, decompress] of decompressors) {
    CompressionCodecs[type] = () => ({ decompress: (bytes: Buffer) => Buffer.from(decompress(bytes)) });
  }
}
