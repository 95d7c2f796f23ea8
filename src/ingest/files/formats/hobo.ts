import type { Format } from '../format.ts';
import { namesAir, namesPressure } from '../table/names.ts';
import { readTable } from '../table/read-table.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

/** An export from Onset's HOBOware. The zone is in the name of the time's column. */
export const hobo: Format = {
  name: 'Onset HOBO',
  recognises: ({ text }) => /^\W{0,9}Plot Title:|LGR S\/N/im.test(text),
  open: async ({ source }, options) => {
    const layout = findTable(await firstLines(source), true);
    const names = layout.names?.map((name) => name.replace(/\s*[(（]LGR S\/N.*/i, ''));
    const isWanted = (name: string): boolean => namesPressure(name) && !namesAir(name);
    const asked = names?.indexOf(options.column ?? '') ?? -1;
    const pressure = asked >= 0 ? asked : (names?.findIndex(isWanted) ?? -1);
    // A row with no pressure is an event, such as the coupler being attached, or is the barometer's alone.
    const withoutEvents = (cells: string[]): string[] | undefined =>
      pressure < 0 || cells[pressure] ? cells : undefined;
    return readTable(await textTable(source, { ...layout, names }, withoutEvents), options, {
      conventionalWater: true,
    });
  },
};
