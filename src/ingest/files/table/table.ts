import { InputError } from '../../../model/errors.ts';

/** The columns are judged from this many rows. */
const SAMPLE_ROWS = 200;
/** Enough of a faulty cell to recognise it by. */
const QUOTED_LENGTH = 40;
/** For formats that make their own batches. */
export const ROWS_PER_BATCH = 4096;

export class NoRows extends InputError {
  constructor() {
    super('it has no rows of numbers. Give a file with a column of pressures');
  }
}

export interface Row {
  /** Where it is in the file, from 1. */
  readonly place: number;
  readonly cells: readonly string[];
  /** The first cell that cannot be trusted, if the file breaks off in this row. */
  readonly cutAt?: number;
  /** Why it cannot be read, where the format has found that. */
  readonly fault?: string;
  /** Whether a burst begins here, although the times may not show it. */
  readonly startsBurst?: boolean;
}

interface RowSource {
  /** Undefined if the file has no header. */
  readonly names: readonly string[] | undefined;
  /** What a place is called, such as a line. */
  readonly placeName: string;
  readonly isCommaSeparated: boolean;
  /** Streams the rows from the start. */
  rows(): AsyncIterable<readonly Row[]>;
}

/** Rows of text in columns, from any format. */
export interface Table extends RowSource {
  readonly sample: readonly (readonly string[])[];
  readonly width: number;
}

export async function tableOf(source: RowSource): Promise<Table> {
  let sample: (readonly string[])[] = [];
  for await (const rows of source.rows()) {
    sample = sample.concat(rows.slice(0, SAMPLE_ROWS).map(({ cells }) => cells));
    if (sample.length >= SAMPLE_ROWS) break;
  }
  if (sample.length === 0) throw new NoRows();
  const widths = sample.map(({ length }) => length).sort((a, b) => a - b);
  return { ...source, sample, width: source.names?.length ?? widths[widths.length >> 1] };
}

export function columnName({ names }: Table, index: number): string {
  return names?.[index] || `column ${index + 1}`;
}

export function quoted(cell: string): string {
  return JSON.stringify(cell.slice(0, QUOTED_LENGTH));
}

/** Whether at least half of a column's sampled cells pass a test. */
export function mostCells({ sample }: Table, index: number, test: (cell: string) => boolean): boolean {
  return sample.filter((cells) => test(cells[index] ?? '')).length >= sample.length / 2;
}
