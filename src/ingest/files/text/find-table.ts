import { InputError } from '../../../model/errors.ts';
import { timeFormOf } from '../../times.ts';
import { MISSING } from '../table/numbers.ts';
import { cellsOf, type Delimiter } from './cells.ts';

/** The comma comes late, since a file with another delimiter may use it as the decimal mark. */
const DELIMITERS = ['\t', ';', '|', ',', ' '] as const;
/** The rows' usual form is taken from this many of the last lines, which lie below any notes. */
const BODY_LINES = 20;
const NUMBER = /^[+\-−]?[.,]?\d[\d\s.,']*(e[+-]?\d+)?$/i;
const SPACED_NUMBERS = /^-?\d+(,\d+)?( +-?\d+(,\d+)?)+$/;

/** How a delimited file is laid out. */
export interface TextLayout {
  readonly delimiter: Delimiter;
  /** Undefined if the file has no header. */
  readonly names: readonly string[] | undefined;
  /** The number of lines above the data. */
  readonly preamble: number;
}

/** Finds the layout from a file's first lines. Titles, notes, comments and empty rows may stand above the header. */
export function findTable(lines: readonly string[]): TextLayout {
  if (lines[0]?.startsWith('PK\x03\x04')) throw new InputError('it is a workbook or a zip file. Save it as CSV');
  // A card that lost power can leave zeros further on, and those only spoil their own rows.
  if (lines[0]?.includes('\0')) throw new InputError('it is not a text file, nor in a format that is known');
  const delimiter = findDelimiter(lines);
  const rows = lines.map((line) => cellsOf(line, delimiter));
  const forms = rows.map(formOf);
  const usual = commonest(forms.filter(hasValue).slice(-BODY_LINES));
  if (usual === undefined) throw new InputError('it has no rows of numbers. Give a file with a column of pressures');

  // A damaged first row still has a value in it, and is no header.
  const body = forms.indexOf(usual);
  const header = forms.slice(0, body).findLastIndex((form) => form.includes('t') && !hasValue(form));
  const names = header < 0 ? undefined : namesFrom(rows[header - 1] ?? [], rows[header]);
  if (names && (names.length > 1 || usual.length === 1)) return { delimiter, names, preamble: header + 1 };

  // NumPy writes its header as a comment.
  const commented = lines[body - 1]?.startsWith('#') ? cellsOf(lines[body - 1].slice(1), delimiter) : [];
  const isHeader = commented.length === usual.length && !hasValue(formOf(commented));
  return { delimiter, names: isHeader ? commented : undefined, preamble: header + 1 };
}

function findDelimiter(lines: readonly string[]): Delimiter {
  const filled = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'));
  // Notes have numbers in them too, but seldom start with one.
  const numbered = [/^["+.-]*\d.*[\s;|,]/, /\d/].map((form) => filled.filter((line) => form.test(line)));
  const body = (numbered[0].length > filled.length / BODY_LINES ? numbered[0] : numbered[1]).slice(-BODY_LINES);
  const mostly = (test: (line: string) => boolean): boolean => body.filter(test).length > body.length / 2;

  if (mostly((line) => SPACED_NUMBERS.test(line))) return ' ';
  const header = filled.findLast((line) => /^\W*\p{L}/u.test(line));
  const isOneColumn = header !== undefined && !header.includes(',') && /pres|^p\b/i.test(header);
  if (isOneColumn && mostly((line) => /^-?\d+,\d+$/.test(line))) return 'none';
  return DELIMITERS.find((delimiter) => mostly((line) => line.includes(delimiter))) ?? ',';
}

/** A letter for each cell: a number, a date or time, nothing, or text. */
function formOf(cells: readonly string[]): string {
  const letterOf = (cell: string): string => {
    if (timeFormOf(cell)) return 'd';
    if (NUMBER.test(cell)) return 'n';
    return MISSING.test(cell) ? '_' : 't';
  };
  return cells.map(letterOf).join('');
}

function hasValue(form: string): boolean {
  return /[dn]/.test(form);
}

/** Of two that are as common, the one with more values, as a row of data has beside a note. */
function commonest(forms: readonly string[]): string | undefined {
  const count = (form: string): number => forms.filter((other) => other === form).length;
  const values = (form: string): number => form.replace(/[^dn]/g, '').length;
  return forms.toSorted((a, b) => count(b) - count(a) || values(b) - values(a)).at(0);
}

/** Names may have their units in a row below them, or their groups in one above. */
function namesFrom(upper: readonly string[], lower: readonly string[]): readonly string[] {
  const isPair = upper.length > 1 && upper.length >= lower.length && !hasValue(formOf(upper));
  return isPair ? upper.map((name, i) => `${name} ${lower[i] ?? ''}`.trim()) : lower;
}
