// An .xlsx workbook. Each sheet is streamed as lines with tabs, so that every reader of text can read it.
import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { InputError } from '../../../model/errors.ts';
import { MS_PER_DAY } from '../../times.ts';
import type { Source } from '../source.ts';
import { spreadsheetEpoch } from '../table/time-reader.ts';
import { readText } from '../text/lines.ts';
import { guarded, sizeText } from './guard.ts';
import type { Member } from './zip.ts';

export const WORKBOOK = 'xl/workbook.xml';
/** The texts and the styles that the sheets share are held in memory. */
const MAX_SHARED_BYTES = 128 << 20;
/** The parser holds whatever lies between two tags. Excel allows a cell 32 767 characters. */
const MAX_BETWEEN_TAGS = 1 << 20;
const GRID = { rows: 1_048_576, columns: 16_384 };

type Attributes = Readonly<Record<string, string>>;
/** What a cell's format shows of its number. */
type Shown = 'number' | 'date' | 'time' | 'date-time';

interface Handlers {
  open?(tag: string, attributes: Attributes): void;
  close?(tag: string): void;
  text?(text: string): void;
}

interface Shared {
  readonly texts: readonly string[];
  /** By the number of a cell's style. */
  readonly shown: readonly Shown[];
  /** The serial number of 1 January 1970. */
  readonly epoch: number;
}

/** Parses a part, and pauses after each chunk. Tags lose their prefixes. */
async function* parse(part: Source, { open, close, text }: Handlers): AsyncIterable<void> {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    sinceTag = 0;
    open?.(local(name), attributes as Attributes);
  });
  if (close) parser.on('closetag', ({ name }) => close(local(name)));
  if (text) parser.on('text', text);
  for await (const chunk of readText(part)) {
    sinceTag += chunk.length;
    await guarded('a workbook', () => {
      if (sinceTag > MAX_BETWEEN_TAGS) throw new Error('a cell is too long');
      parser.write(chunk);
    });
    yield;
  }
}

async function parseWhole(part: Member | undefined, handlers: Handlers): Promise<void> {
  if (!part) return;
  if (part.size > MAX_SHARED_BYTES) {
    throw new InputError(`its ${part.name} is over ${sizeText(MAX_SHARED_BYTES)}. Save it as CSV`);
  }
  for await (const _ of parse(part, handlers));
}

export interface Workbook {
  readonly sheets: readonly Source[];
  /** Those from old Macs do. */
  readonly countsFrom1904: boolean;
}

export async function workbookOf(members: ReadonlyMap<string, Member>): Promise<Workbook> {
  const parts = new Map<string, Member | undefined>();
  await parseWhole(members.get('xl/_rels/workbook.xml.rels'), {
    open: (_, { Id, Target = '' }) => parts.set(Id, members.get(posix.resolve('/xl', Target).slice(1))),
  });
  const sheets: { name: string; part: Member }[] = [];
  let countsFrom1904 = false;
  await parseWhole(members.get(WORKBOOK), {
    open: (tag, attributes) => {
      countsFrom1904 ||= tag === 'workbookPr' && /^(1|true)$/.test(attributes.date1904);
      const id = Object.keys(attributes).find((key) => key.endsWith(':id')) ?? '';
      const part = tag === 'sheet' ? parts.get(attributes[id]) : undefined;
      if (part) sheets.push({ name: attributes.name ?? '', part });
    },
  });

  const texts = await sharedTexts(members.get('xl/sharedStrings.xml'));
  const shared = {
    texts,
    shown: await stylesIn(members.get('xl/styles.xml')),
    epoch: spreadsheetEpoch(countsFrom1904),
  };
  const sources = sheets.map(({ name, part }) => ({
    name,
    path: undefined,
    bytes: () => linesOf(part, shared),
    find: async () => undefined,
  }));
  return { sheets: sources, countsFrom1904 };
}

/** Gathers a cell's value, or its runs of text, and leaves out its formula and its phonetic guide. */
class Content {
  value = '';
  private isInside = false;
  private isPhonetic = false;

  mark(tag: string, isOpening: boolean): void {
    if (tag === 'rPh') this.isPhonetic = isOpening;
    if (tag === 'v' || tag === 't') this.isInside = isOpening && !this.isPhonetic;
  }

  readonly add = (text: string): void => {
    if (this.isInside && this.value.length < MAX_BETWEEN_TAGS) this.value += text;
  };

  take(): string {
    const { value } = this;
    this.value = '';
    return value;
  }
}

async function sharedTexts(part: Member | undefined): Promise<string[]> {
  const texts: string[] = [];
  const content = new Content();
  await parseWhole(part, {
    open: (tag) => content.mark(tag, true),
    text: content.add,
    close: (tag) => (tag === 'si' ? texts.push(content.take()) : content.mark(tag, false)),
  });
  return texts;
}

/** The formats that every workbook has without listing them. */
function builtIn(id: number): Shown {
  if (id >= 14 && id <= 17) return 'date';
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'time';
  return id === 22 ? 'date-time' : 'number';
}

function shownBy(format: string): Shown {
  const codes = format.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, '');
  const [hasDate, hasTime] = [/[yd]/i.test(codes), /[hs]/i.test(codes)];
  if (hasDate) return hasTime ? 'date-time' : 'date';
  return hasTime ? 'time' : 'number';
}

async function stylesIn(part: Member | undefined): Promise<Shown[]> {
  const formats = new Map<string, Shown>();
  const shown: Shown[] = [];
  let isForCells = false;
  await parseWhole(part, {
    open: (tag, { numFmtId, formatCode = '' }) => {
      if (tag === 'numFmt') formats.set(numFmtId, shownBy(formatCode));
      if (tag === 'cellXfs') isForCells = true;
      if (tag === 'xf' && isForCells) shown.push(formats.get(numFmtId) ?? builtIn(Number(numFmtId)));
    },
    close: (tag) => {
      if (tag === 'cellXfs') isForCells = false;
    },
  });
  return shown;
}

/** A date is written in full, though the sheet may show only its minutes and seconds. */
function dateText(days: number, shown: Shown, epoch: number): string | undefined {
  const date = new Date(Math.round((days - epoch) * MS_PER_DAY));
  if (Number.isNaN(date.getTime())) return undefined;
  const [day, time] = date.toISOString().slice(0, -1).split('T');
  // A duration, or a time of day, is a serial number from long before any logger.
  if (date.getTime() < 0) return time;
  return shown === 'date' && Number.isInteger(days) ? day : `${day} ${time}`;
}

function cellText(value: string, { t: type = 'n', s: style }: Attributes, { texts, shown, epoch }: Shared): string {
  const kind = shown[Number(style)] ?? 'number';
  if (type === 'n') return (value && kind !== 'number' && dateText(Number(value), kind, epoch)) || value;
  return (type === 's' ? (texts[Number(value)] ?? '') : value).replace(/[\t\r\n]+/g, ' ');
}

/** The column of a reference such as AB12, from 0. */
function columnOf(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((sum, letter) => 26 * sum + Number.parseInt(letter, 36) - 9, 0) - 1;
}

/** Empty rows stay, so that a line's number is its row's. */
async function* linesOf(part: Member, shared: Shared): AsyncIterable<Buffer> {
  const content = new Content();
  // The mark says how the text is encoded, and the tabs keep empty cells in their places.
  let text = '\uFEFF';
  let [row, width] = [0, 0];
  let cells: string[] = [];
  let cell: Attributes = {};

  const open = (tag: string, attributes: Attributes): void => {
    content.mark(tag, true);
    if (tag === 'c') cell = attributes;
    if (tag !== 'row') return;
    const number = Number(attributes.r ?? row + 1);
    if (!(number > row && number <= GRID.rows)) throw new Error(`row ${attributes.r} is out of place`);
    text += '\n'.repeat(number - row - 1);
    [row, cells] = [number, []];
  };
  const close = (tag: string): void => {
    content.mark(tag, false);
    if (tag === 'c') {
      const column = cell.r ? columnOf(cell.r) : cells.length;
      if (!(column >= 0 && column < GRID.columns)) throw new Error(`cell ${cell.r} is out of place`);
      cells[column] = cellText(content.take(), cell, shared);
    } else if (tag === 'row') {
      width = Math.max(width, cells.findLastIndex(Boolean) + 1);
      cells.length = width;
      text += `${cells.join('\t')}\n`;
    }
  };
  for await (const _ of parse(part, { open, close, text: content.add })) {
    yield Buffer.from(text);
    text = '';
  }
}
