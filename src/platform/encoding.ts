/** A decoder for text that starts with these bytes: UTF-16, UTF-8, or else Latin-1 as Windows writes it. */
export function decoderFor(start: Uint8Array): InstanceType<typeof TextDecoder> {
  // Without its byte order mark, UTF-16 shows in the zero beside each plain character.
  const isPlainAt = (at: number, zero: number): boolean => [0, 2].every((i) => start[at + i] && start[zero + i] === 0);
  if ((start[0] === 0xff && start[1] === 0xfe) || isPlainAt(0, 1)) return new TextDecoder('utf-16le');
  if ((start[0] === 0xfe && start[1] === 0xff) || isPlainAt(1, 0)) return new TextDecoder('utf-16be');
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(start, { stream: true });
    return new TextDecoder('utf-8');
  } catch {
    return new TextDecoder('windows-1252');
  }
}
