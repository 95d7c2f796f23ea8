// A Levelogger's level may or may not have had the air taken off, and its files do not say.
import { InputError } from '../../../model/errors.ts';
import type { Format } from '../format.ts';
import type { Source } from '../source.ts';
import { readTable } from '../table/read-table.ts';
import { type Row, tableOf } from '../table/table.ts';
import { cellsOf } from '../text/cells.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines, MAX_LINE_LENGTH, readText } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

export const solinstCsv: Format = {
  name: 'Solinst CSV',
  recognises: ({ text }) => /^\W{0,9}Serial[_ ]number:/im.test(text) && /^\W{0,9}UNIT:/im.test(text),
  open: async ({ source }, options) => {
    const layout = findTable(await firstLines(source));
    // Each channel's unit is in the notes, on the line below its name.
    const notes = layout.notes.map((line) => cellsOf(line, layout.delimiter).find(Boolean) ?? '');
    const names = layout.names?.map((name) => {
      const unit = notes.includes(name) && /^UNIT: *(.+)/i.exec(notes[notes.indexOf(name) + 1]);
      return unit ? `${name} (${unit[1]})` : name;
    });
    return readTable(await textTable(source, { ...layout, names }), options, { conventionalWater: true });
  },
};

const CHANNEL = /<Ch(\d+)_data_header>\s*<Identification>([^<]*)<\/Identification>\s*<Unit>([^<]*)</g;

export const solinstXle: Format = {
  name: 'Solinst .xle',
  recognises: ({ text }) => /^\s*</.test(text) && text.includes('<Body_xle>'),
  open: async ({ source, text }, options) => {
    const channels = [...text.matchAll(CHANNEL)];
    const tags = ['Date', 'Time', 'ms', ...channels.map(([, number]) => `ch${number}`)];
    const names = ['Date', 'Time', 'ms', ...channels.map(([, , name, unit]) => `${name} (${unit})`)];
    const table = await tableOf({ names, placeName: 'log', isCommaSeparated: false, rows: () => logsIn(source, tags) });
    return readTable(table, options, { conventionalWater: true });
  },
};

/** The logs are flat and all alike, so they are cut out of the stream, and a file that breaks off keeps the rest. */
async function* logsIn(source: Source, tags: readonly string[]): AsyncIterable<Row[]> {
  const patterns = tags.map((tag) => new RegExp(`<${tag}>([^<]*)</`));
  let unfinished = '';
  let place = 0;
  for await (const chunk of readText(source)) {
    const logs = (unfinished + chunk).split('</Log>');
    unfinished = logs.pop() ?? '';
    if (unfinished.length > MAX_LINE_LENGTH)
      throw new InputError(`it has over ${MAX_LINE_LENGTH} characters with no log`);
    yield logs.map((log) => {
      const own = log.slice(log.lastIndexOf('<Log'));
      return { place: ++place, cells: patterns.map((pattern) => pattern.exec(own)?.[1].trim() ?? '') };
    });
  }
  if (unfinished.includes('<Log')) yield [{ place: place + 1, cells: [], cutAt: 0 }];
}
