import type { Source } from '../source.ts';
import { type Row, type Table, tableOf } from '../table/table.ts';
import { cellsOf } from './cells.ts';
import type { TextLayout } from './find-table.ts';
import { cellsAt, leastCells } from './header.ts';
import { readLines } from './lines.ts';

/** Gives a row's cells in another form, or undefined for one that is not data. */
export type Reshape = (cells: string[]) => string[] | undefined;

/** The rows of a delimited file. `names` are those of the cells after any reshaping. */
export async function textTable(source: Source, layout: TextLayout, reshape?: Reshape): Promise<Table> {
  const { delimiter, names, preamble, spans } = layout;
  // Between blanks an empty cell leaves no trace, and its neighbour would be read in its place.
  let least = delimiter === ' ' && names && !reshape ? leastCells(names) : 0;

  async function* rows(): AsyncIterable<Row[]> {
    let previous: readonly string[] = [];
    for await (const { lines, first, unended } of readLines(source)) {
      const batch: Row[] = [];
      for (let i = Math.max(0, preamble + 1 - first); i < lines.length; i++) {
        const own = cellsOf(lines[i], delimiter);
        const cells = reshape && own.length > 0 ? reshape(own) : own;
        if (!cells?.length) continue;
        const row = { place: first + i, cells, cutAt: unended ? cutCell(own, previous, cells) : undefined };
        batch.push(cells.length < least && !unended ? filledOut(row, lines[i]) : row);
        previous = own;
      }
      yield batch;
    }
  }

  function filledOut(row: Row, line: string): Row {
    // A time alone has only lost its value.
    if (row.cells.length === 1 && least === 2 && !spans) return row;
    const cells = spans && cellsAt(line, spans);
    return cells
      ? { ...row, cells }
      : { ...row, fault: `it has ${row.cells.length} cells where ${least} are expected` };
  }

  const table = await tableOf({ names, rows, placeName: 'line', isCommaSeparated: delimiter === ',' });
  if (delimiter === ' ' && !names) least = table.width;
  return table;
}

/** A last line with no end was cut off if it lacks cells, or if its last number lacks digits. */
function cutCell(own: readonly string[], previous: readonly string[], cells: readonly string[]): number | undefined {
  const [last, above] = [own, previous].map((row) => Math.abs(Number.parseFloat(row[own.length - 1])));
  // One digit fewer leaves about a tenth.
  const lacksDigits = last < above / 5;
  if (own.length >= previous.length && !lacksDigits) return undefined;
  return cells.length === own.length ? own.length - 1 : 0;
}
