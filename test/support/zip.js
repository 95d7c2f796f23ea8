import { crc32, deflateRawSync } from 'node:zlib';

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32LE(value, 4 * i);
  return bytes;
}

/** A zip of files, by name. `claimedSize` is written in place of each one's true size. */
export function zipOf(files, claimedSize) {
  const [members, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(files)) {
    const [data, title] = [Buffer.from(content), Buffer.from(name)];
    const packed = deflateRawSync(data);
    // The version that is needed, the flags, the method and the date; then the sum, the sizes and the name's length.
    const shared = Buffer.concat([
      Buffer.of(20, 0, 0, 0, 8, 0, 0, 0, 33, 0),
      words(crc32(data), packed.length, claimedSize ?? data.length, title.length),
    ]);
    members.push(Buffer.concat([words(0x04034b50), shared, title, packed]));
    directory.push(words(0x02014b50), Buffer.of(20, 0), shared, Buffer.alloc(10), words(offset), title);
    offset += members.at(-1).length;
  }
  const listed = Buffer.concat(directory);
  const end = words(0x06054b50, 0, members.length * 0x10001, listed.length, offset);
  return Buffer.concat([...members, listed, end, Buffer.alloc(2)]);
}
