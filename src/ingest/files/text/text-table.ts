import { type Row, type Table, tableOf } from '../table/table.ts';
import { cellsOf } from './cells.ts';
import type { TextLayout } from './find-table.ts';
import { readLines } from './lines.ts';

/** Gives a row's cells in another form, or undefined for one that is not data. */
export type Reshape = (cells: string[]) => string[] | undefined;

/** The rows of a delimited file. `names` are those of the cells after any reshaping. */
export function textTable(path: string, { delimiter, names, preamble }: TextLayout, reshape?: Reshape): Promise<Table> {
  async function* rows(): AsyncIterable<Row[]> {
    let previous: readonly string[] = [];
    for await (const { lines, first, unended } of readLines(path)) {
      const batch: Row[] = [];
      for (const [i, line] of lines.entries()) {
        const own = first + i > preamble ? cellsOf(line, delimiter) : [];
        const cells = reshape && own.length > 0 ? reshape(own) : own;
        if (!cells?.length) continue;
        batch.push({ place: first + i, cells, cutAt: unended ? cutCell(own, previous, cells) : undefined });
        previous = own;
      }
      yield batch;
    }
  }
  return tableOf({ names, rows, placeName: 'line', isCommaSeparated: delimiter === ',' });
}

/** A last line with no end was cut off if it lacks cells, or if its last number lacks digits. */
function cutCell(own: readonly string[], previous: readonly string[], cells: readonly string[]): number | undefined {
  const [last, above] = [own, previous].map((row) => Math.abs(Number.parseFloat(row[own.length - 1])));
  // One digit fewer leaves about a tenth.
  const lacksDigits = last < above / 5;
  if (own.length >= previous.length && !lacksDigits) return undefined;
  return cells.length === own.length ? own.length - 1 : 0;
}
