import { timeFormOf } from '../../times.ts';
import { namesTime, namesValue, wordsOf } from '../table/names.ts';
import { MISSING } from '../table/numbers.ts';
import { NoRows } from '../table/table.ts';
import { cellsOf, type Delimiter } from './cells.ts';
import { type Body, type Header, headerOver, mismatch, unitsOver } from './header.ts';
import { BODY_LINES, isMostlyFigures } from './lines.ts';

/** The comma comes late, since a file with another delimiter may use it as the decimal mark. */
const DELIMITERS = ['\t', ';', '|', ',', ' '] as const;
const NUMBER = /^[+\-−]?[.,]?\d[\d\s.,']*(e[+-]?\d+)?$/i;
const SPACED_NUMBERS = /^-?\d+(,\d+)?( +-?\d+(,\d+)?)+$/;
/** Whether the rows are mostly figures is judged from this many of the last. */
const LAST_LINES = 3;
/** The header is matched against this many rows. */
const MATCHED_ROWS = 200;

/** How a delimited file is laid out. */
export interface TextLayout extends Partial<Header> {
  readonly delimiter: Delimiter;
  /** The number of lines above the data. */
  readonly preamble: number;
}

export interface FoundLayout extends TextLayout {
  /** The lines above the first row, less the header. */
  readonly notes: readonly string[];
}

/**
 * Finds the layout from a file's first lines. Titles, notes, comments and empty rows may stand above the header.
 * `isRagged` says that the format's rows may stop short of its last columns.
 */
export function findTable(lines: readonly string[], isRagged = false): FoundLayout {
  const delimiter = findDelimiter(lines);
  const rows = lines.map((line) => cellsOf(line, delimiter));
  const forms = rows.map(formOf);
  const valued = [...lines.keys()].filter((i) => hasValue(forms[i]));
  const usual = commonest(lastRows(valued, (i) => lines[i]).map((i) => forms[i]));
  if (usual === undefined) throw new NoRows();

  // A damaged first row still has a value in it, and is no header.
  const isWords = (i: number): boolean => i >= 0 && forms[i].includes('t') && !hasValue(forms[i]);
  const wordsAbove = (row: number): number => forms.slice(0, row).findLastIndex((_, i) => isWords(i));
  // A table among the notes may have the form of the rows.
  const named = rows.findIndex((cells, i) => isWords(i) && cells.some(namesValue) && forms[i + 1] === usual);
  const earliest = forms.indexOf(usual);
  const hasHeader = rows
    .slice(0, earliest)
    .some((cells, i) => isWords(i) && cells.length > 1 && cells.some(namesValue));
  const first = named > earliest && !hasHeader ? named + 1 : earliest;
  const at = wordsAbove(first);
  const body: Body = {
    delimiter,
    lines: valued
      .filter((i) => i >= first)
      .slice(0, MATCHED_ROWS)
      .map((i) => lines[i]),
    usual: rows[first],
  };
  const layout = { delimiter, preamble: at + 1, notes: lines.slice(0, first).filter((_, i) => i !== at) };

  if (at >= 0 && isRagged) return { ...layout, names: rows[at] };
  const header = at < 0 ? undefined : headerAt(lines, at, body, isWords(at - 1));
  if (header) return { ...layout, ...header };
  // NumPy writes its header as a comment.
  const comment = lines[first - 1]?.startsWith('#') ? lines[first - 1].slice(1) : '';
  const commented = cellsOf(comment, delimiter);
  const isHeader = commented.length === usual.length && !hasValue(formOf(commented));
  return { ...layout, names: isHeader ? commented : undefined };
}

/** The names at a line, with their units from a row below or their groups from one above. Undefined for a title. */
function headerAt(lines: readonly string[], at: number, body: Body, hasWordsAbove: boolean): Header | undefined {
  const { delimiter, usual } = body;
  // MATLAB's users begin a header with its mark for a comment.
  const line = lines[at].replace(/^%/, ' ');
  const lower = cellsOf(line, delimiter);
  const upper = hasWordsAbove ? cellsOf(lines[at - 1], delimiter) : [];

  const isPair = upper.length > 1 && upper.length >= lower.length && !isNote(upper, lower);
  const top = isPair ? headerOver(lines[at - 1], body) : undefined;
  const isUnits = upper.some(namesValue) && !lower.some(namesTime);
  if (top && (delimiter !== ' ' || isUnits || upper.length === lower.length)) {
    const units = unitsOver(line, top, body);
    if (!units) throw mismatch(line, at + 1, body);
    return { ...top, names: top.names.map((name, i) => `${name} ${units[i] ?? ''}`.trim()) };
  }
  if (isPair && isUnits && !top) throw mismatch(lines[at - 1], at, body);

  // A line of prose may speak of the pressure too.
  const isTitle = lower.length === 1 ? wordsOf(line).length > 2 : delimiter === ' ' && !lower.some(namesValue);
  const header = headerOver(line, body);
  if (lower.length === 1 && usual.length > 1) return !isTitle && namesValue(line) ? header : undefined;
  if (header || isTitle) return header;
  throw mismatch(line, at + 1, body);
}

/** Whether a row is only a note, such as `Range,50 psi`, above names that are whole without it. */
function isNote(upper: readonly string[], names: readonly string[]): boolean {
  const areWhole = names.some(namesTime) && names.some(namesValue) && new Set(names).size === names.length;
  return areWhole && upper[0] !== '' && (!upper.some(namesTime) || /[:=]|zone/i.test(upper[0]));
}

/** The rows' usual form is taken from the last lines, which lie below any notes unless the rows are very few. */
function lastRows<Item>(items: readonly Item[], lineOf: (item: Item) => string): Item[] {
  const isFigures = (item: Item): boolean => isMostlyFigures(lineOf(item));
  const last = items.slice(-LAST_LINES);
  const areFigures = last.filter(isFigures).length > last.length / 2;
  return (areFigures ? items.filter(isFigures) : items).slice(-BODY_LINES);
}

export function findDelimiter(lines: readonly string[]): Delimiter {
  const filled = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'));
  // Notes have numbers in them too, but seldom start with one.
  const numbered = [/^["'+.-]*\d.*[\s;|,]/, /\d/].map((form) => filled.filter((line) => form.test(line)));
  const body = lastRows(numbered[0].length > filled.length / BODY_LINES ? numbered[0] : numbered[1], (line) => line);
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
