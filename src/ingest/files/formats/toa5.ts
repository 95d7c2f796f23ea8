import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { cellsOf } from '../text/cells.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

/** A table from a Campbell Scientific logger. Its header is four lines: the logger, names, units and processing. */
export const toa5: Format = {
  name: 'Campbell TOA5',
  recognises: ({ text }) => /^"?TOA5"?,/.test(text),
  open: async ({ path }, options) => {
    const [, names = [], units = []] = (await firstLines(path)).map((line) => cellsOf(line, ','));
    const withUnits = names.map((name, i) => (units[i] && i > 0 ? `${name} (${units[i]})` : name));
    return readTable(await textTable(path, { delimiter: ',', names: withUnits, preamble: 4 }), options);
  },
};
