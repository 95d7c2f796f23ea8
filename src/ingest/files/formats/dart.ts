import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { textTable } from '../text/text-table.ts';

const NAMES = ['year', 'month', 'day', 'hour', 'minute', 'second', 'rate code', 'depth (m)'];

/** A tsunameter of NOAA's National Data Buoy Center. It gives the height of the water over it, at three rates in one file. */
export const dart: Format = {
  name: 'NDBC DART',
  recognises: ({ text }) => /^#YY\s+MM\s+DD\s+hh\s+mm\s+ss\s+T\s+HEIGHT/.test(text),
  open: async ({ path }, options) =>
    readTable(await textTable(path, { delimiter: ' ', names: NAMES, preamble: 0 }), options, { zone: 'UTC' }),
};
