import { parse } from 'csv-parse/sync';
import { timeFormOf } from '../../times.ts';

/** A space stands for any run of blanks, and `none` for a file of one column. */
export type Delimiter = '\t' | ';' | '|' | ',' | ' ' | 'none';

/** What may follow a time of day, and belongs to it. */
const TIME_SUFFIX = /^([ap]m|z|utc|gmt)$/i;

/** A bracket that is never closed takes in no more than this. */
const LONGEST_NAME = 200;

/** A column of row numbers that is named #, or a spreadsheet's error. */
const NO_COMMENT = /^#( *[,;\t]|N\/A|[A-Z/0]+[!?])/;

/** The cells of a line, less any empty ones at its end. A comment has none. */
export function cellsOf(line: string, delimiter: Delimiter): string[] {
  if (line[0] === '#' && !NO_COMMENT.test(line)) return [];
  const cells = split(line, delimiter);
  for (let i = 0; i < cells.length; i++) cells[i] = withoutTextMark(cells[i].trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** With those that are empty. */
export function countCells(line: string, delimiter: Delimiter): number {
  return split(line, delimiter).length;
}

/** Programs write '12:00 or ="12:00" so that a spreadsheet will leave a date as it is. */
function withoutTextMark(cell: string): string {
  return cell[0] === "'" || cell[0] === '=' ? cell.replace(/^'(.*?)'?$|^="(.*)"$/, '$1$2') : cell;
}

function split(line: string, delimiter: Delimiter): string[] {
  if (delimiter === ' ') return splitAtBlanks(line);
  const separator = delimiter === 'none' ? '\n' : delimiter;
  if (!line.includes('"')) return splitAt(line, separator);

  // Most quotes hold no delimiter, and the parser is slow to start for each line.
  const plain = line.split(separator).map((cell) => /^\s*"([^"]*)"\s*$/.exec(cell)?.[1] ?? cell);
  if (!plain.some((cell) => cell.includes('"'))) return plain;
  try {
    return parse(line, { delimiter: separator, trim: true, relax_quotes: true })[0] ?? [];
  } catch {
    // With its quotes left in, the row is reported as unreadable.
    return plain;
  }
}

/** On short lines this is twice as fast as `String.split`. */
function splitAt(line: string, separator: string): string[] {
  const first = line.indexOf(separator);
  // A list that grows takes room for seventeen, and most files have two columns.
  if (first >= 0 && !line.includes(separator, first + 1)) return [line.slice(0, first), line.slice(first + 1)];
  const cells: string[] = [];
  let from = 0;
  for (let to = first; to >= 0; to = line.indexOf(separator, from)) {
    cells.push(line.slice(from, to));
    from = to + 1;
  }
  cells.push(line.slice(from));
  return cells;
}

function splitAtBlanks(line: string): string[] {
  // Nothing can belong together in a row of plain numbers.
  return /[^\d\s.,+-]/.test(line) ? wordsAt(line).map(({ text }) => text) : (line.match(/\S+/g) ?? []);
}

/** Where something stands in a line. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** What blanks part in a line. A date stays with its time, and a name with the unit in brackets after it. */
export function wordsAt(line: string): (Span & { readonly text: string })[] {
  const cells: { text: string; from: number; to: number }[] = [];
  for (const { 0: word, 1: quoted, index = 0 } of line.matchAll(/"([^"]*)"|date (?:&|and) time\S*|\S+/gi)) {
    const last = cells.at(-1);
    const to = index + word.length;
    if (last && belongsTo(last.text, word)) Object.assign(last, { text: `${last.text} ${word}`, to });
    else cells.push({ text: quoted ?? withoutTextMark(word), from: index, to });
  }
  return cells;
}

function belongsTo(cell: string, word: string): boolean {
  if (cell.length > LONGEST_NAME) return false;
  if (/^[([]/.test(word) || /[([][^)\]]*$/.test(cell)) return true;
  if (TIME_SUFFIX.test(word) && cell.includes(':')) return true;
  return word.includes(':') ? timeFormOf(cell) === 'date' : /^date time$/i.test(`${cell} ${word}`);
}
