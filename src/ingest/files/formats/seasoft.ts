// What Seasoft for Waves makes of an SBE 26plus's memory. Its pressures are in psia.
import { parseDecimal } from '../../numbers.ts';
import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { CLOCK_MILLISECONDS } from '../table/time-scale.ts';
import { type BurstLine, burstTable } from '../text/burst-table.ts';
import { findDelimiter } from '../text/find-table.ts';
import { firstLines } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';

const PRESSURE = 'pressure (psia)';
const CLOCK_ORIGIN = Date.UTC(2000, 0, 1);
/** A star, the burst's number, its start in seconds, the seconds between its readings, and their count. */
const BURST_LINE = /^[ "]*\*[ \t",;]+\d+[ \t",;]+\d{6,}[ \t",;]+\d+(?:[.,]\d+)?[ \t",;]+\d+[ \t",;]*$/m;
const TIDE_LINE = /^\W*\d+\W+\d\d?\/\d\d?\/\d{4}\W+\d\d?:\d\d/;

export const seaBirdBursts: Format = {
  name: 'Sea-Bird .wb',
  recognises: ({ text }) => BURST_LINE.test(text),
  open: async ({ source, text }, options) => {
    const delimiter = findDelimiter(await firstLines(source));
    const table = await burstTable(source, { delimiter, name: PRESSURE, valuesPerLine: 4, newReader: () => readLine });
    const layout = await readTable(table, options, { timeColumn: 0, timeScale: CLOCK_MILLISECONDS });
    if (/^\W{0,9}SBE ?26\W?plus/im.test(text)) return layout;
    const doubt = 'does not say that it is from an SBE 26plus; its dates hold only if its clock counts from 2000';
    return { ...layout, notes: [...layout.notes, doubt] };
  },
};

function readLine(cells: readonly string[]): BurstLine {
  if (/^[a-z]/i.test(cells[0]) && !/^nan$/i.test(cells[0])) return undefined;
  if (!cells[0].startsWith('*')) return { values: cells };
  const numbers = cells.join(' ').slice(1).trim().split(/\s+/);
  const [, seconds, step, count] = numbers.map((cell) => parseDecimal(cell.replace(',', '.')));
  const isSound = numbers.length === 4 && seconds !== undefined && step && count;
  return { burst: isSound ? { start: CLOCK_ORIGIN + 1000 * seconds, interval: 1000 * step, count } : undefined };
}

/** Nothing in its rows sets it apart from any other table, so its name must. One with the air taken off has a header. */
export const seaBirdTides: Format = {
  name: 'Sea-Bird .tid',
  recognises: ({ source, text }) => /\.tid$/i.test(source.name) && TIDE_LINE.test(text),
  open: async ({ source }, options) => {
    const delimiter = findDelimiter(await firstLines(source));
    // The conductivity and the salinity may follow the temperature.
    const reshape = ([, ...cells]: string[]): string[] =>
      cells[0]?.includes(':') ? cells.slice(0, 2) : [cells.slice(0, 2).join(' '), cells[2] ?? ''];
    const table = await textTable(source, { delimiter, names: ['time', PRESSURE], preamble: 0 }, reshape);
    return readTable(table, options, { dateOrder: 'mdy' });
  },
};
