import { parse } from 'csv-parse/sync';
import { InputError } from '../../records/errors.ts';
import { parseDecimal } from '../numbers.ts';

/** The comma comes last, since a file with another delimiter may use it as the decimal mark. */
const DELIMITERS = ['\t', ';', ','];
/** A number or a date starts so. A name does not. */
const VALUE = /^[+-]?[.,]?\d[\d\s.,:/+\-eETZ]*(UTC|GMT|AM|PM)?$/i;

/** How a delimited file is laid out. */
export interface Table {
  readonly delimiter: string;
  /** Undefined if the file has no header. */
  readonly names: readonly string[] | undefined;
  readonly width: number;
  /** The number of lines above the data. */
  readonly preamble: number;
  /** The first row that is plainly data. */
  readonly firstRow: readonly string[];
}

/** The cells of a line, less any empty ones at its end. A comment has none. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (line.startsWith('#')) return [];
  const cells = (line.includes('"') ? quotedCells(line, delimiter) : line.split(delimiter)).map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function quotedCells(line: string, delimiter: string): string[] {
  try {
    return parse(line, { delimiter, trim: true, relax_quotes: true })[0] ?? [];
  } catch {
    // With its quotes left in, the row is reported as unreadable.
    return line.split(delimiter);
  }
}

export function numberIn(cell: string, { delimiter }: Table): number | undefined {
  return parseDecimal(delimiter === ',' ? cell : cell.replace(',', '.'));
}

/** Finds the layout from a file's first lines. Titles, comments and empty rows may stand above the header. */
export function findTable(lines: readonly string[]): Table {
  if (lines.some((line) => line.includes('\0'))) throw new InputError('it is not a text file. Give a CSV file');
  const lastRow = lines.findLast((line) => /^[\s"]*[+\-.\d]/.test(line)) ?? '';
  const delimiter = DELIMITERS.find((candidate) => lastRow.trim().includes(candidate)) ?? ',';

  const rows = lines.map((line) => cellsOf(line, delimiter));
  const firstRow = rows.find(isData);
  if (!firstRow) throw new InputError('it has no rows of numbers. Give a CSV file with a column of pressures');

  // A damaged first row still has a value in it, and is no header.
  const above = rows.slice(0, rows.indexOf(firstRow));
  const header = above.findLastIndex((cells) => cells.length > 0 && !cells.some((cell) => VALUE.test(cell)));
  const names = header < 0 ? undefined : namesFrom(rows[header - 1], rows[header]);
  const preamble = header < 0 ? above.length : header + 1;
  return { delimiter, names, width: names?.length ?? firstRow.length, preamble, firstRow };
}

/** Two rows of the same width are names and their units. */
function namesFrom(upper: readonly string[] | undefined, lower: readonly string[]): readonly string[] {
  return lower.length > 1 && upper?.length === lower.length
    ? upper.map((name, i) => `${name} ${lower[i]}`.trim())
    : lower;
}

/** A row of data starts with a value, or is mostly values. */
function isData(cells: readonly string[]): boolean {
  const values = cells.map((cell) => VALUE.test(cell));
  return values[0] || values.filter(Boolean).length > cells.length / 2;
}
