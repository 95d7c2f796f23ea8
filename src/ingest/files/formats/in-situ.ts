import { InputError } from '../../../model/errors.ts';
import type { Format } from '../format.ts';
import { namesHead, namesPressure } from '../table/names.ts';
import { knownFrom } from '../table/notes.ts';
import { readTable } from '../table/read-table.ts';
import { cellsOf } from '../text/cells.ts';
import { findDelimiter } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

/** The log's notes have a header that starts alike. */
const HEADER = /\bDate and Time\b.*\b(Seconds|Pressure|Depth)\b/i;
/** Below this specific gravity, the logger's depths are of fresh water. */
const FRESH_WATER = 1.005;

/** A Level TROLL's or Aqua TROLL's export from Win-Situ. Its dates have whole seconds, and the elapsed time the rest. */
export const inSitu: Format = {
  name: 'In-Situ Win-Situ',
  recognises: ({ text }) => /^\W{0,9}Application\W+Win-?Situ/im.test(text),
  open: async ({ source }, options) => {
    const lines = await firstLines(source);
    const at = lines.findIndex((line) => HEADER.test(line));
    if (at < 0)
      throw new InputError(
        'it is from Win-Situ, but has no row of names that starts with "Date and Time". Export it again',
      );
    const [notes, delimiter] = [lines.slice(0, at), findDelimiter(lines)];
    const known = knownFrom(notes);

    // An absolute sensor's depth has the air in it too.
    const names = cellsOf(lines[at], delimiter).map((name) => {
      if (/^Seconds$/i.test(name)) return 'Elapsed seconds';
      return known.reference === 'absolute' && /^depth/i.test(name) ? `Absolute ${name.toLowerCase()}` : name;
    });
    const isOnlyLevel = !names.some(namesPressure) && !names.some((name) => namesHead(name) && !/^level/i.test(name));
    if (isOnlyLevel && options.column === undefined) {
      throw new InputError('it has only a level against some mark. Export it with its pressure or its depth');
    }
    const gravity = Number(/Specific Gravity\W+(\d[.,]?\d*)/i.exec(notes.join('\n'))?.[1].replace(',', '.'));
    const table = await textTable(source, { delimiter, names, preamble: at + 1 });
    return readTable(table, options, { ...known, conventionalWater: !(gravity > FRESH_WATER) });
  },
};
