import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

const NAMES = ['POSIXt + frac.seconds', 'Pressure.mbar'];

/** Its clock gives whole seconds, and `frac.seconds` is in hundredths. */
export const owhl: Format = {
  name: 'Open Wave Height Logger',
  recognises: ({ text }) => /^"?POSIXt\W+DateTime\W+frac\.seconds\W+Pressure\.mbar/im.test(text),
  open: async ({ source }, options) => {
    const layout = findTable(await firstLines(source), true);
    const table = await textTable(
      source,
      { ...layout, names: NAMES },
      ([seconds, , hundredths = '', pressure = '']) => [`${seconds}.${hundredths.padStart(2, '0')}`, pressure],
    );
    return readTable(table, options, { reference: 'absolute' });
  },
};
