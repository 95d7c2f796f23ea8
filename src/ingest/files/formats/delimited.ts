import type { FileOptions, Format, Layout } from '../format.ts';
import type { Source } from '../source.ts';
import { type Known, knownFrom } from '../table/notes.ts';
import { readTable } from '../table/read-table.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

export async function readDelimited(source: Source, options: FileOptions, known: Known = {}): Promise<Layout> {
  const layout = findTable(await firstLines(source));
  return readTable(await textTable(source, layout), options, { ...knownFrom(layout.notes), ...known });
}

export const delimited: Format = {
  name: 'delimited text',
  recognises: () => true,
  open: ({ source }, options) => readDelimited(source, options),
};
