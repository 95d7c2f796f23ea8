import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { cellsOf } from '../text/cells.ts';
import { findDelimiter } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

const FIRST_LINE = /^"?TOA5"?[,;\t]/m;
const HEADER_LINES = 4;

/** A table from a Campbell Scientific logger. Its header is four lines: the logger, names, units and processing. */
export const toa5: Format = {
  name: 'Campbell TOA5',
  recognises: ({ text }) => FIRST_LINE.test(text),
  open: async ({ source }, options) => {
    const lines = await firstLines(source);
    const [at, delimiter] = [lines.findIndex((line) => FIRST_LINE.test(line)), findDelimiter(lines)];
    const [, names = [], units = []] = lines.slice(at, at + HEADER_LINES).map((line) => cellsOf(line, delimiter));
    const withUnits = names.map((name, i) => (units[i] && i > 0 ? `${name} (${units[i]})` : name));
    return readTable(await textTable(source, { delimiter, names: withUnits, preamble: at + HEADER_LINES }), options);
  },
};
