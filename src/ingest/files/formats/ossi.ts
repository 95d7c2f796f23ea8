import { DateReader } from '../../times.ts';
import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { CLOCK_MILLISECONDS } from '../table/time-scale.ts';
import { type BurstLine, burstTable } from '../text/burst-table.ts';

const SET_UP = /^\W{0,9}Y\d\d"?([,;\t|])\W*M\d\d\W+D\d\d\W+H\d\d\W+M\d\d\W+S\d\d\W+F\d+\W/im;
const STAMP = /^Y(\d\d) M(\d\d) D(\d\d) H(\d\d) M(\d\d) S(\d\d)(?: F(\d+)(?: L(\d+) I(\d+))?|$)/i;
const VALUES_PER_LINE = 12;

/**
 * Ocean Sensor Systems' wave gauge. A line of set-up gives the rate in Hz (F), and the bursts' length (L) and interval
 * (I) in minutes. A date starts each burst. Each line then has twelve pressures and a code for the temperature.
 */
export const ossi: Format = {
  name: 'Ocean Sensor Systems',
  recognises: ({ text }) => SET_UP.test(text),
  open: async ({ source, text }, options) => {
    const delimiter = SET_UP.exec(text)?.[1] as ',' | ';' | '\t' | '|';
    const layout = { delimiter, name: 'pressure (bar)', valuesPerLine: VALUES_PER_LINE, newReader };
    const known = { reference: 'gauge', timeColumn: 0, timeScale: CLOCK_MILLISECONDS } as const;
    return readTable(await burstTable(source, layout), options, known);
  },
};

function newReader(): (cells: readonly string[]) => BurstLine {
  const dates = new DateReader();
  let setUp: { interval: number; count: number } | undefined;
  return (cells) => {
    const isStamp = cells.filter((cell) => /^[YMDHS]\d/i.test(cell)).length > 1;
    if (!isStamp) return setUp && { values: pressuresIn(cells) };

    const [, year, month, day, hour, minute, second, rate, length, every] = STAMP.exec(cells.join(' ')) ?? [];
    if (rate) {
      // Where one burst runs into the next, the gauge may write no further date.
      const hasPauses = Number(length) > 0 && Number(length) < Number(every);
      const count = hasPauses ? 60 * Number(length) * Number(rate) : Infinity;
      setUp = { interval: 1000 / Number(rate), count };
      return { burst: undefined };
    }
    const start = dates.read(`20${year}-${month}-${day} ${hour}:${minute}:${second}`);
    return { burst: setUp && start !== undefined ? { ...setUp, start } : undefined };
  };
}

/** The temperature's code is a whole number, and larger than any gauge's range in bar. */
function pressuresIn(cells: readonly string[]): readonly string[] {
  const hasCode = cells.length === VALUES_PER_LINE + 1 || /^[+-]?\d{2,}$/.test(cells[cells.length - 1]);
  return hasCode ? cells.slice(0, -1) : cells;
}
