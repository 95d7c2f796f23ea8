import { FlagNeeded } from '../../../model/errors.ts';
import { parseDecimal } from '../../numbers.ts';
import type { FileOptions } from '../format.ts';
import type { Table } from './table.ts';

/** What loggers and spreadsheets write for no value. */
export const MISSING = /^(|-+|[+-]?(nan|inf|infinity)|na|n\/a|null|none|#n\/a|#[a-z/0]+[!?])$/i;

const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.' ]\d{3})+(,\d+)?$/,
};
type Mark = keyof typeof GROUPED;
const MARKS: readonly Mark[] = ['point', 'comma'];

function parseWith(mark: Mark, cell: string): number | undefined {
  const plain = mark === 'point' ? parseDecimal(cell) : undefined;
  if (plain !== undefined) return plain;
  const text = cell.normalize('NFKC').replace('−', '-');
  const digits = GROUPED[mark].test(text) ? text.replace(mark === 'point' ? /[,' ]/g : /[.' ]/g, '') : text;
  if (mark === 'point') return parseDecimal(digits);
  return digits.includes('.') ? undefined : parseDecimal(digits.replace(',', '.'));
}

/** The mark under which more of the cells are numbers, if there is one. */
function likelierMark(cells: readonly string[]): Mark | undefined {
  const [point, comma] = MARKS.map((mark) => cells.filter((cell) => parseWith(mark, cell) !== undefined).length);
  if (point === comma) return undefined;
  return point > comma ? 'point' : 'comma';
}

export type NumberReader = (cell: string) => number | undefined;

/** Reads one column's numbers. Where 105,264 could be either of two, the other columns or the delimiter must tell. */
export function numberReader(table: Table, index: number, { decimalMark }: FileOptions): NumberReader {
  const own = table.sample.map((cells) => cells[index] ?? '');
  let mark = decimalMark ?? likelierMark(own) ?? likelierMark(table.sample.flat());
  const withComma = own.find((cell) => cell.includes(',') && parseWith('point', cell) !== undefined);
  if (!mark && withComma && table.isCommaSeparated) {
    throw new FlagNeeded(`the comma in "${withComma}" could mark decimals or thousands. Give --decimal-mark`);
  }
  mark ??= withComma ? 'comma' : 'point';
  // A column that shows no mark of its own at first may have either one further on.
  const other = !decimalMark && !own.some((cell) => /[.,]/.test(cell)) ? MARKS.find((one) => one !== mark) : undefined;
  return (cell) => parseWith(mark, cell) ?? (other && parseWith(other, cell));
}
