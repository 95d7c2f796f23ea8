import { FlagNeeded } from '../../../model/errors.ts';
import { sampleTime } from '../../../model/readings.ts';
import { DateReader } from '../../times.ts';
import type { Format } from '../format.ts';
import { readTable } from '../table/read-table.ts';
import { type Row, tableOf } from '../table/table.ts';
import { readLines } from '../text/lines.ts';

/** A data logger that captures the output may put its own time before each line. */
const LINE = /^(\d{4}[-/]\d\d[-/]\d\d[ T]\S+)?\s*(.*)$/;
const BURST_START = /^wave: start time = (.+)/;
const TIDE = /^tide: start time = ([^,]+), p = *([^,]+),/;

/** The real-time output of an SBE 26plus: its bursts of waves, or its tides if it has none. */
export const seaBird: Format = {
  name: 'Sea-Bird SBE 26plus',
  recognises: ({ text }) => /(wave|tide): start time = /.test(text),
  open: async ({ source, text }, { rate, ...options }) => {
    const ownRate = rate ?? Number(/at\s+([\d.]+)\s+scans\/sec/.exec(text)?.[1]);
    const newReader = text.includes('wave: start') ? () => burstReader(ownRate) : () => readTide;

    async function* rows(): AsyncIterable<Row[]> {
      const read = newReader();
      for await (const { lines, first, unended } of readLines(source)) {
        yield lines.flatMap((line, i) => {
          const [, stamp, rest = ''] = LINE.exec(line.trim()) ?? [];
          const cells = read(stamp, rest);
          return cells ? [{ place: first + i, cells, cutAt: unended ? 0 : undefined }] : [];
        });
      }
    }
    const names = ['time', 'pressure (psia)'];
    const layout = await readTable(await tableOf({ names, placeName: 'line', isCommaSeparated: false, rows }), options);
    const needsRate = text.includes('wave: start') && /^\s*-?\d+\.\d+\s*$/m.test(text);
    return needsRate ? layout : { ...layout, ignores: [...layout.ignores, 'rate'] };
  },
};

type LineReader = (stamp: string | undefined, text: string) => string[] | undefined;

const readTide: LineReader = (_, text) => TIDE.exec(text)?.slice(1);

function burstReader(rate: number): LineReader {
  const dates = new DateReader();
  let burst: { start: number; count: number } | undefined;
  return (stamp, text) => {
    const start = dates.read(BURST_START.exec(text)?.[1] ?? '');
    if (start !== undefined) burst = { start, count: 0 };
    if (text.startsWith('wave: end')) burst = undefined;
    if (!/^-?\d+\.\d+$/.test(text)) return undefined;
    if (stamp) return [stamp, text];
    if (!burst) return undefined;

    if (!(rate > 0)) throw new FlagNeeded('its samples have no times. Give their rate with --rate');
    const time = new Date(sampleTime(burst.start, burst.count++, rate));
    return [time.toISOString().slice(0, -1), text];
  };
}
