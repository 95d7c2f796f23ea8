// Solinst's older software and Van Essen's share one layout: a header in sections, the data, and a closing line.
import type { Format } from '../format.ts';
import type { Known } from '../table/notes.ts';
import { readTable } from '../table/read-table.ts';
import { findTable, type TextLayout } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

const TITLE = /^\W{0,9}Data\W+file\W+for\W+DataLogger/im;
const CHANNEL = /^\[channel \d+ from data header\]\s+Identification\s*=(.*)\s+Reference[^=]*=\s*[-\d.,]+ *(.*)/gim;

/** A CSV export names its columns. Otherwise they are the header's channels, below a count of the rows. */
function layoutOf(lines: readonly string[]): TextLayout {
  const data = lines.findIndex((line) => /^\[data\]/i.test(line));
  if (data < 0) return findTable(lines);
  const channels = [...lines.join('\n').matchAll(CHANNEL)].map(([, name, unit]) => `${name.trim()} (${unit.trim()})`);
  return { delimiter: ' ', names: ['Date/time', ...channels], preamble: data + 2 };
}

function opener(known: Known): Format['open'] {
  return async ({ source, text }, options) => {
    const withoutClosingLine = (cells: string[]): string[] | undefined => (/^END\b/.test(cells[0]) ? undefined : cells);
    const table = await textTable(source, layoutOf(await firstLines(source)), withoutClosingLine);
    // Users note the zone in this field, which is free text.
    const zone = /Instrument number\s*=[ \t]*((UTC|GMT)\S*)/i.exec(text)?.[1];
    return readTable(table, options, { ...known, zone, conventionalWater: true });
  };
}

export const solinstLev: Format = {
  name: 'Solinst .lev',
  recognises: ({ text }) => TITLE.test(text) && /levelogger|barologger/i.test(text),
  open: opener({}),
};

export const vanEssenDiver: Format = {
  name: 'Van Essen Diver',
  recognises: ({ text }) => TITLE.test(text),
  // Diver-Office renames the channel when it has taken the air off.
  open: (start, options) =>
    opener({ reference: /Identification\s*=\s*PRESSURE/i.test(start.text) ? 'absolute' : undefined })(start, options),
};
