import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../../model/errors.ts';
import { decoderFor } from '../../../platform/encoding.ts';

export const MAX_LINE_LENGTH = 65_536;
/** Enough to hold any logger's header. */
const CHUNK_BYTES = 65_536;
/** A layout is judged from this many lines. */
const SAMPLE_LINES = 300;
const GZIP_MARK = Buffer.of(0x1f, 0x8b);
export const LINE_END = /\r{0,2}\n|\r/;

async function bytesOf(path: string): Promise<AsyncIterable<Buffer>> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(GZIP_MARK.length)).finally(() => file.close());
  const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  // A failure reaches whoever reads the stream, so the callback has nothing to do.
  return buffer.equals(GZIP_MARK)
    ? pipeline(stream, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined)
    : stream;
}

/** Streams a file as text, whatever its encoding, and through gzip if it needs that. */
export async function* readText(path: string): AsyncGenerator<string> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  try {
    for await (const chunk of await bytesOf(path)) {
      decoder ??= decoderFor(chunk);
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    const isGzipFault = String((error as { code?: string }).code).startsWith('Z_');
    throw isGzipFault ? new InputError('its gzip data is damaged or cut short. Copy it again') : error;
  }
}

export interface LineBatch {
  readonly lines: readonly string[];
  /** The number of the first, from 1. */
  readonly first: number;
  /** Whether this is the file's last line, and has no end. */
  readonly unended: boolean;
}

/** Streams a text file's lines, whatever their ends. */
export async function* readLines(path: string): AsyncGenerator<LineBatch> {
  let unfinished = '';
  let first = 1;
  for await (const chunk of readText(path)) {
    const text = unfinished + chunk;
    // A carriage return at the end may be half of a line end.
    const complete = text.endsWith('\r') ? text.slice(0, -1) : text;
    const lines = complete.split(LINE_END);
    unfinished = lines.pop() + text.slice(complete.length);
    if (unfinished.length > MAX_LINE_LENGTH || lines.some((line) => line.length > MAX_LINE_LENGTH)) {
      throw new InputError(`it has a line of over ${MAX_LINE_LENGTH} characters. Give a file with a reading to a line`);
    }
    yield { lines, first, unended: false };
    first += lines.length;
  }
  yield { lines: [unfinished.trimEnd()], first, unended: !unfinished.endsWith('\r') };
}

export async function firstLines(path: string): Promise<string[]> {
  let sample: string[] = [];
  for await (const { lines } of readLines(path)) {
    sample = sample.concat(lines.slice(0, SAMPLE_LINES - sample.length));
    if (sample.length === SAMPLE_LINES) break;
  }
  return sample;
}
