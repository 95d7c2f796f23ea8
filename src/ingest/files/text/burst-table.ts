// Files in which a line starts each burst, and the lines below it hold several readings each.
import type { Source } from '../source.ts';
import { type Row, type Table, tableOf } from '../table/table.ts';
import { cellsOf, type Delimiter } from './cells.ts';
import { readLines } from './lines.ts';

export interface Burst {
  /** In ms since 1970, on the instrument's clock. */
  readonly start: number;
  /** In ms. */
  readonly interval: number;
  /** The most readings that it can have. */
  readonly count: number;
}

/** What one line holds. A line of neither kind, such as a title, is undefined. */
export type BurstLine = { readonly burst: Burst | undefined } | { readonly values: readonly string[] } | undefined;

export interface BurstLayout {
  readonly delimiter: Delimiter;
  /** Of the readings. */
  readonly name: string;
  readonly valuesPerLine: number;
  /** Makes a reader for one pass. It gives a `burst` of undefined for a start that is damaged. */
  newReader(): (cells: readonly string[]) => BurstLine;
}

/** A table with a row for each reading, and its time in ms. */
export function burstTable(source: Source, { delimiter, name, valuesPerLine, newReader }: BurstLayout): Promise<Table> {
  async function* rows(): AsyncIterable<Row[]> {
    const read = newReader();
    let burst: Burst | undefined;
    let taken = 0;

    function rowsOf(values: readonly string[], place: number, isCut: boolean): Row[] {
      // A time rests on the count of the lines, so that a damaged one does not move those after it.
      const from = taken;
      taken += valuesPerLine;
      if (!burst || from >= burst.count) return [{ place, cells: [], fault: 'no sound line starts its burst' }];
      if (values.length > valuesPerLine) {
        taken += valuesPerLine * (Math.round(values.length / valuesPerLine) - 1);
        return [{ place, cells: [], fault: `it has ${values.length} readings where ${valuesPerLine} are expected` }];
      }
      const { start, interval } = burst;
      const isShort = (value: string): boolean => value.length < (values.at(-2)?.length ?? Infinity);
      return values.map((value, i) => ({
        place,
        cells: [String(start + (from + i) * interval), value],
        cutAt: isCut && i === values.length - 1 && isShort(value) ? 0 : undefined,
      }));
    }

    for await (const { lines, first, unended } of readLines(source)) {
      yield lines.flatMap((line, i) => {
        const cells = cellsOf(line, delimiter);
        const found = cells.length > 0 ? read(cells) : undefined;
        if (found && 'values' in found) return rowsOf(found.values, first + i, unended);
        if (found) [burst, taken] = [found.burst, 0];
        return [];
      });
    }
  }
  const names = ["the burst's start", name];
  return tableOf({ names, rows, placeName: 'line', isCommaSeparated: delimiter === ',' });
}
