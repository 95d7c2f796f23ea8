import { InputError } from '../../../model/errors.ts';
import { decoderFor } from '../../../platform/encoding.ts';
import type { Source } from '../source.ts';

export const MAX_LINE_LENGTH = 65_536;
/** A layout is judged from this many lines, or from as many more as it takes to get past the header. */
const SAMPLE_LINES = 300;
const MAX_HEADER = { lines: 100_000, characters: 16 << 20 };
/** So many rows in a run are the table itself. */
export const BODY_LINES = 20;
/** Rows have fewer letters than this share of their letters and digits, even with a month's name or a station's. */
const MOST_LETTERS = 0.3;
export const LINE_END = /\r{0,2}\n|\r/;

/** Streams a file as text, whatever its encoding. */
export async function* readText(source: Source): AsyncGenerator<string> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  for await (const chunk of source.bytes()) {
    decoder ??= decoderFor(chunk);
    yield decoder.decode(chunk, { stream: true });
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
export async function* readLines(source: Source): AsyncGenerator<LineBatch> {
  let unfinished = '';
  let first = 1;
  for await (const chunk of readText(source)) {
    const text = unfinished + chunk;
    // A carriage return at the end may be half of a line end.
    const complete = text.endsWith('\r') ? text.slice(0, -1) : text;
    // A plain separator is much faster than a pattern.
    const lines = complete.split(complete.includes('\r') ? LINE_END : '\n');
    unfinished = lines.pop() + text.slice(complete.length);
    if (unfinished.length > MAX_LINE_LENGTH || lines.some((line) => line.length > MAX_LINE_LENGTH)) {
      throw new InputError(`it has a line of over ${MAX_LINE_LENGTH} characters. Give a file with a reading to a line`);
    }
    yield { lines, first, unended: false };
    first += lines.length;
  }
  yield { lines: [unfinished.trimEnd()], first, unended: !unfinished.endsWith('\r') };
}

/** The header, however long, and enough rows below it to judge their layout. */
export async function firstLines(source: Source): Promise<string[]> {
  const sample: string[] = [];
  let characters = 0;
  for await (const { lines } of readLines(source)) {
    for (const line of lines) {
      sample.push(line);
      characters += line.length;
      if (sample.length % SAMPLE_LINES === 0 && hasReachedRows(sample)) return sample;
      if (sample.length === MAX_HEADER.lines || characters > MAX_HEADER.characters) return sample;
    }
  }
  return sample;
}

function hasReachedRows(lines: readonly string[]): boolean {
  const recent = lines.slice(-SAMPLE_LINES).filter((line) => /\d/.test(line) && !line.startsWith('#'));
  const last = recent.slice(-BODY_LINES);
  if (last.length < BODY_LINES) return false;
  if (last.filter(isMostlyFigures).length > BODY_LINES / 2) return true;
  // Rows with much text in them still have more cells than a note's key and value, and as many as each other.
  const counts = last.map((line) => line.split(/[,;\t|]/).length);
  const header = lines
    .slice(-2 * SAMPLE_LINES)
    .find((line) => /pres|depth|level/i.test(line) && /time|date/i.test(line));
  return counts[0] > 2 && counts.every((count) => count === header?.split(/[,;\t|]/).length);
}

/** Whether a line looks like a row of readings, and not like a note. */
export function isMostlyFigures(line: string): boolean {
  const [letters, digits] = [/\p{L}/gu, /\d/g].map((kind) => line.match(kind)?.length ?? 0);
  return letters < MOST_LETTERS * (letters + digits) && !/^\W*\p{L}[^,;\t]*=/u.test(line);
}
