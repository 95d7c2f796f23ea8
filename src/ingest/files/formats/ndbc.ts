// The text files of NOAA's National Data Buoy Center. All their times are UTC.
import { InputError } from '../../../model/errors.ts';
import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { cellsOf } from '../text/cells.ts';
import { findDelimiter } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

const CALENDAR = ['year', 'month', 'day', 'hour', 'minute'];
const WEATHER_HEADER = /^\W{0,9}(YY|YYYY)\W+MM\W+DD\W+hh\W+(mm\W+)?WD(IR)?\W.*\b(PRES|BARO?)\b/im;
/** No value: in the last 45 days' files, and in the archive's. */
const NO_VALUE = /^(MM|9999([.,]0*)?)$/i;

/** A tsunameter. It gives the height of the water over it, at three rates in one file. */
export const dart: Format = {
  name: 'NDBC DART',
  recognises: ({ text }) => /^\W{0,9}#YY\W+MM\W+DD\W+hh\W+mm\W+ss\W+T\W+HEIGHT/im.test(text),
  open: async ({ source }, options) => {
    const names = [...CALENDAR, 'second', 'rate code', 'depth (m)'];
    const delimiter = findDelimiter(await firstLines(source));
    const withoutHeader = (cells: string[]): string[] | undefined => (cells[0].startsWith('#') ? undefined : cells);
    const table = await textTable(source, { delimiter, names, preamble: 0 }, withoutHeader);
    return readTable(table, options, { isAlwaysUtc: true });
  },
};

/** A station's standard meteorological data, for a barometer. Files from before 2005 have no minutes. */
export const ndbcWeather: Format = {
  name: 'NDBC weather',
  recognises: ({ text }) => WEATHER_HEADER.test(text),
  open: async ({ source }, options) => {
    const lines = await firstLines(source);
    const delimiter = findDelimiter(lines);
    const at = lines.findIndex((line) => WEATHER_HEADER.test(line));
    const header = cellsOf((lines[at] ?? '').replace('#', ''), delimiter).map((name) => name.toUpperCase());
    const pressure = header.findIndex((name) => /^(PRES|BARO?)$/.test(name));
    if (pressure < 0) throw new InputError("its header and its rows are not separated alike. Fetch NDBC's file again");

    const reshape = (cells: string[]): string[] | undefined => {
      if (/^(#|YY)/i.test(cells[0])) return undefined;
      // A row that lacks a cell could give its neighbour's value.
      if (cells.length !== header.length) return [cells.join(' ')];
      const value = NO_VALUE.test(cells[pressure]) ? '' : cells[pressure];
      return [...cells.slice(0, 4), header[4] === 'MM' ? cells[4] : '0', value];
    };
    const names = [...CALENDAR, `${header[pressure]} (air, hPa)`];
    const table = await textTable(source, { delimiter, names, preamble: at + 1 }, reshape);
    return readTable(table, options, { isAlwaysUtc: true, reference: 'absolute' });
  },
};
