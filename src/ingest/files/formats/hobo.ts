import type { Format } from '../format.ts';
import { namesPressure } from '../table/names.ts';
import { readTable } from '../table/read-table.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

/** An export from Onset's HOBOware. The zone is in the name of the time's column. */
export const hobo: Format = {
  name: 'Onset HOBO',
  recognises: ({ text }) => /^"?Plot Title:/.test(text) || /^.*LGR S\/N/.test(text),
  open: async ({ path }, options) => {
    const layout = findTable(await firstLines(path));
    const names = layout.names?.map((name) => name.replace(/\s*\(LGR S\/N.*/, ''));
    const pressure = names?.findIndex(namesPressure) ?? -1;
    // A row with no pressure is an event, such as the coupler being attached.
    const withoutEvents = (cells: string[]): string[] | undefined =>
      pressure < 0 || cells[pressure] ? cells : undefined;
    return readTable(await textTable(path, { ...layout, names }, withoutEvents), options, { conventionalWater: true });
  },
};
