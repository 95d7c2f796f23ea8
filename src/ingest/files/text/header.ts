// Matches a header's names to the cells below it. A name over the wrong cell gives a wrong result that looks right.
import { InputError } from '../../../model/errors.ts';
import { timeFormOf } from '../../times.ts';
import { namesTime, namesValue, wordsOf } from '../table/names.ts';
import { cellsOf, countCells, type Delimiter, type Span, wordsAt } from './cells.ts';

/** Rows leave such a last column out where it is empty. */
const REMARK_WORD = /^(comments?|notes?|remarks?|events?|flags?|status|marker|marked|message|info)$/;
const DAY_NAME = /^(date|datum|day|fecha|data|[ymd]{2,4}\W)/i;
const HOUR_NAME = /^(time|zeit|uhrzeit|heure|hora|tijd|hh\W)/i;
/** What loggers measure beside the pressure. */
const QUANTITY_WORD = /^(temp\w*|cond\w*|sal\w*|batt\w*|volt\w*|turb\w*)$/;
/** In characters. Matching by position compares each word with each column. */
const LONGEST_ALIGNED = 4000;

/** The rows below a header. */
export interface Body {
  readonly delimiter: Delimiter;
  readonly lines: readonly string[];
  /** The cells of a usual row. */
  readonly usual: readonly string[];
}

export interface Header {
  readonly names: readonly string[];
  /** Where each column stands in a line, if the names were matched by that. */
  readonly spans?: readonly Span[];
}

/** The names in a line, one for each column. Undefined if they cannot be matched to the cells. */
export function headerOver(line: string, body: Body): Header | undefined {
  const aligned = body.delimiter === ' ' ? byPosition(line, body) : undefined;
  if (aligned) return aligned;
  const names = byOrder(line, body);
  return names && { names };
}

export function mismatch(line: string, place: number, { delimiter, usual }: Body): InputError {
  const { length } = cellsOf(line, delimiter);
  return new InputError(
    `line ${place} has ${length} ${length === 1 ? 'name' : 'names'} over rows of ${usual.length} cells, and they do not line up. ` +
      'Give each column one name, with no delimiter in it',
  );
}

/** How many cells a row needs, if none is to be taken for its neighbour. */
export function leastCells(names: readonly string[]): number {
  return names.findLastIndex((name) => !wordsOf(name).some((word) => REMARK_WORD.test(word))) + 1;
}

function isTime(cell = ''): boolean {
  return timeFormOf(cell) !== undefined;
}

function mayNameTime(name = ''): boolean {
  return (
    name === '' ||
    namesTime(name) ||
    DAY_NAME.test(name) ||
    HOUR_NAME.test(name) ||
    /utc|gmt|stamp|iso|time/i.test(name)
  );
}

function byOrder(line: string, body: Body): readonly string[] | undefined {
  const { delimiter, usual } = body;
  const names = cellsOf(line, delimiter);
  if (names.length < usual.length) return withUnnamed(names, line, body);
  if (names.length > usual.length) return withSurplus(names, line, body);
  // A name with a blank in it can make up the count for a time that has none.
  const isByChance = delimiter === ' ' && names.length > 2 && isTime(usual[0]) && !mayNameTime(names[0]);
  return isByChance ? undefined : names;
}

function withSurplus(names: string[], line: string, { delimiter, lines, usual }: Body): readonly string[] | undefined {
  const width = usual.length;
  const stamp = usual.findIndex((cell) => timeFormOf(cell) === 'date-time');
  const isStampInTwo = stamp >= 0 && DAY_NAME.test(names[stamp]) && HOUR_NAME.test(names[stamp + 1]);
  if (isStampInTwo && leastCells(names) === width + 1 && !isTime(usual[stamp + 1])) {
    return names.toSpliced(stamp, 2, `${names[stamp]} ${names[stamp + 1]}`);
  }
  // The last columns may only be empty in most rows.
  if (lines.some((row) => countCells(row, delimiter) >= leastCells(names))) return names;

  // Blanks and tabs are doubled to make a header look aligned.
  const spaced = line.trim().split(delimiter === ' ' ? /\s{2,}/ : /\s*\t\s*/);
  if (spaced.length === width && !line.includes('"')) return spaced;
  // A time and one value can be read in only one way.
  const isPlain = width <= 2 && namesValue(names[width - 1]) && !names.slice(width).some(namesValue);
  return isPlain ? names : undefined;
}

/** The dates may have no name, and nor have the numbers that R gives its rows. Empty names may end a header. */
function withUnnamed(names: string[], line: string, { delimiter, usual }: Body): readonly string[] | undefined {
  const unnamed = usual.slice(0, usual.length - names.length);
  const time = names.findIndex(mayNameTime);
  const startsWithQuantity = namesValue(names[0]) || wordsOf(names[0]).some((word) => QUANTITY_WORD.test(word));
  const isStartUnnamed =
    time < 0
      ? unnamed.every(isTime) && startsWithQuantity
      : isTime(usual[time + unnamed.length]) && !isTime(usual[time]);
  if (isStartUnnamed) return [...unnamed.map(() => ''), ...names];

  const isEndUnnamed = delimiter !== ' ' && countCells(line, delimiter) >= usual.length && time >= 0;
  return isEndUnnamed ? usual.map((_, i) => names[i] ?? '') : undefined;
}

function overlap(a: Span, b: Span): boolean {
  return a.from < b.to && b.from < a.to;
}

/** Where the columns stand, if they stand in the same place in every full row. */
function spansOf({ lines }: Body): Span[] | undefined {
  const rows = lines.map(wordsAt);
  const width = Math.max(...rows.map(({ length }) => length));
  const full = rows.filter(({ length }) => length === width);
  const spans = full[0].map((_, i) => ({
    from: Math.min(...full.map((row) => row[i].from)),
    to: Math.max(...full.map((row) => row[i].to)),
  }));
  return spans.every((span, i) => i === 0 || span.from > spans[i - 1].to) ? spans : undefined;
}

/** Gives each word to the one column that it stands over, if the file is padded into columns. */
function byPosition(line: string, body: Body): Header | undefined {
  const isPadded = [line, ...body.lines].some((text) => /\S {2,}\S|^ {2,}/.test(text));
  const spans = isPadded && line.length <= LONGEST_ALIGNED ? spansOf(body) : undefined;
  if (!spans) return undefined;

  const words = wordsAt(line);
  const under = words.map((word) => [...spans.keys()].filter((column) => overlap(word, spans[column])));
  if (under.some(({ length }) => length > 1)) return undefined;
  // A word of a name that is wider than its cells goes with the words that are one blank from it.
  const columnFrom = (i: number, step: 1 | -1): number | undefined => {
    const [left, right] = step > 0 ? [words[i], words[i + 1]] : [words[i - 1], words[i]];
    return under[i][0] ?? (left && right && right.from - left.to === 1 ? columnFrom(i + step, step) : undefined);
  };
  const columns = words.map((_, i) => {
    const [before, after] = [columnFrom(i, -1), columnFrom(i, 1)];
    return before === undefined || after === undefined || before === after ? (before ?? after) : undefined;
  });
  if (columns.includes(undefined)) return undefined;

  const names = spans.map((_, column) =>
    words.flatMap(({ text }, i) => (columns[i] === column ? [text] : [])).join(' '),
  );
  // Words that fell over the cells by chance leave some column bare, or crowd a value's name in with the time's.
  const isSound = names.every((name, i) => (isTime(body.usual[i]) ? !namesValue(name) : name !== ''));
  return isSound ? { names, spans } : undefined;
}

/** A line of units, which may have none for some columns. Undefined if they cannot be matched to the cells. */
export function unitsOver(line: string, { names, spans }: Header, body: Body): readonly string[] | undefined {
  const units = cellsOf(line, body.delimiter);
  if (body.delimiter !== ' ' || units.length === names.length) return units;
  const placed = byPosition(line, body)?.names ?? (spans && cellsAt(line, spans));
  if (placed) return placed;
  const untimed = names.filter((_, i) => !isTime(body.usual[i]));
  const isTimeBare = units.length === untimed.length && untimed.length === names.length - 1;
  return isTimeBare && isTime(body.usual[0]) ? ['', ...units] : undefined;
}

/** The cells of a line that leaves some columns blank. Undefined unless each word stands in a column of its own. */
export function cellsAt(line: string, spans: readonly Span[]): string[] | undefined {
  const cells = spans.map(() => '');
  for (const word of wordsAt(line)) {
    const [column, other] = [...spans.keys()].filter((i) => overlap(word, spans[i]));
    if (column === undefined || other !== undefined || cells[column] !== '') return undefined;
    cells[column] = word.text;
  }
  return cells;
}
