import { stat } from 'node:fs/promises';
import { InputError } from '../../records/errors.ts';
import { RATE_RANGE } from '../../records/readings.ts';
import { referenceIn, unitIn } from './columns.ts';
import { readLines } from './lines.ts';
import type { FileBatch, FileOptions, PressureFile } from './pressure-file.ts';
import { RowReader } from './row-reader.ts';
import { cellsOf, findTable, type Table } from './table.ts';

/** The layout is judged from this many lines. */
const SAMPLE_LINES = 200;

/** Understands a CSV file from its first lines, or throws an InputError that says what is wrong. */
export async function openCsv(path: string, options: FileOptions): Promise<PressureFile> {
  const sample = await firstLines(path);
  const { size } = await stat(path);
  try {
    const table = findTable(sample);
    const rows = new RowReader(table, options);
    const unit = options.unit ?? unitIn(rows.column.name);
    const reference = options.reference ?? referenceIn(rows.column.name);
    const firstTime = checkSample(new LineParser(table, rows).parse(sample));

    async function* read(): AsyncIterable<FileBatch> {
      const parser = new LineParser(table, rows);
      for await (const { lines, bytes } of readLines(path)) {
        const { time, pressure, unreadable } = parser.parse(lines);
        const readings = { time: new Float64Array(time), pressure: new Float64Array(pressure), unit, reference };
        yield { readings, bytes, unreadable: unreadable.map((fault) => `${path}, ${fault}`) };
      }
    }
    return { path, size, timing: rows.timing, firstTime, unit, reference, read };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot read ${path}: ${error.message}.`) : error;
  }
}

async function firstLines(path: string): Promise<string[]> {
  let sample: string[] = [];
  for await (const { lines } of readLines(path)) {
    sample = sample.concat(lines.slice(0, SAMPLE_LINES - sample.length));
    if (sample.length === SAMPLE_LINES) break;
  }
  return sample;
}

/** Refuses a file whose layout has plainly been misjudged. Returns its first time. */
function checkSample({ time, unreadable }: ParsedLines): number {
  if (unreadable.length >= time.length) throw new InputError(unreadable[0]);

  const steps = time.slice(1).map((later, i) => Math.abs(later - time[i]));
  if (steps.filter((step) => step < 1000 / RATE_RANGE.greatest).length > steps.length / 2) {
    throw new InputError('its times hardly advance from row to row. Write them in seconds or as dates, with fractions');
  }
  return time[0];
}

interface ParsedLines {
  readonly time: number[];
  readonly pressure: number[];
  readonly unreadable: string[];
}

class LineParser {
  private lineNumber = 0;
  private rowIndex = 0;

  constructor(
    private readonly table: Table,
    private readonly rows: RowReader,
  ) {}

  parse(lines: readonly string[]): ParsedLines {
    const parsed: ParsedLines = { time: [], pressure: [], unreadable: [] };
    for (const line of lines) {
      this.lineNumber++;
      const cells = cellsOf(line, this.table.delimiter);
      if (this.lineNumber <= this.table.preamble || cells.length === 0) continue;

      const row = this.rows.read(cells, this.rowIndex++);
      if (typeof row === 'string') {
        parsed.unreadable.push(`line ${this.lineNumber}: ${row}`);
      } else {
        parsed.time.push(row.time);
        parsed.pressure.push(row.pressure);
      }
    }
    return parsed;
  }
}
