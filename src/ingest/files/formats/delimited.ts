import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

export const delimited: Format = {
  name: 'delimited text',
  recognises: () => true,
  open: async ({ path }, options) => readTable(await textTable(path, findTable(await firstLines(path))), options),
};
