/** MQTT writes a packet's length in bytes of seven bits, of which the eighth says that another follows. */
const LENGTH_BITS = 7;
const MORE = 1 << LENGTH_BITS;

/** Follows a stream of MQTT packets, to learn each one's size before it has been taken into memory. */
export class PacketSizes {
  /** What is left of the current packet's body. */
  private left = 0;
  private header: { size: number; shift: number } | undefined;

  /** The greatest size that this part of the stream announces. */
  largestIn(chunk: Uint8Array): number {
    let largest = 0;
    for (let at = 0; at < chunk.length; ) {
      if (this.left > 0) {
        const skipped = Math.min(this.left, chunk.length - at);
        this.left -= skipped;
        at += skipped;
        continue;
      }
      const byte = chunk[at++];
      if (!this.header) {
        this.header = { size: 0, shift: 0 };
        continue;
      }
      this.header.size += (byte % MORE) * 2 ** this.header.shift;
      this.header.shift += LENGTH_BITS;
      largest = Math.max(largest, this.header.size);
      if (byte >= MORE) continue;
      this.left = this.header.size;
      this.header = undefined;
    }
    return largest;
  }
}
