import { createReadStream } from 'node:fs';
import { fileError, InputError } from '../../records/errors.ts';
import { decoderFor } from '../../records/text.ts';

const MAX_LINE_LENGTH = 65_536;
const LINE_END = /\r*\n|\r/;

export interface LineBatch {
  readonly lines: readonly string[];
  /** How much of the file this batch took. */
  readonly bytes: number;
}

/** Streams a text file's lines, whatever their ends. */
export async function* readLines(path: string): AsyncGenerator<LineBatch> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  let unfinished = '';
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      decoder ??= decoderFor(chunk);
      const text = unfinished + decoder.decode(chunk, { stream: true });

      // A carriage return at the end may be half of a line end.
      const complete = text.endsWith('\r') ? text.slice(0, -1) : text;
      const lines = complete.split(LINE_END);
      unfinished = lines.pop() + text.slice(complete.length);
      if (unfinished.length > MAX_LINE_LENGTH || lines.some((line) => line.length > MAX_LINE_LENGTH)) {
        throw new InputError(`${path} has a line of over ${MAX_LINE_LENGTH} characters. Give a CSV file.`);
      }
      yield { lines, bytes: chunk.length };
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
  yield { lines: [unfinished], bytes: 0 };
}
