import { type Row, type Table, tableOf } from '../../table/table.ts';

/** The counter starts again after one of these, by the size of the instrument's integer. */
const COUNTER_RANGES = [256, 65_536];
/** So many readings may be lost where a long counter starts again. */
const LOST_AT_WRAP = 1000;

export interface CountedClock {
  /** In ms between readings. */
  readonly interval: number;
  /** In ms, or why it is not known. `next` is when the reading after the last would have come. */
  startOf(burst: number, next: number): number | string;
}

/** Adds a last column of times in ms to rows that begin with the number of their burst, and their number in it. */
export function withCountedTimes(table: Table, name: string, newClock: () => CountedClock): Promise<Table> {
  async function* rows(): AsyncIterable<Row[]> {
    const { interval, startOf } = newClock();
    let current: { burst: number; start: number | string; origin: number; count: number } | undefined;
    let next = 0;

    function timed(row: Row): Row {
      if (row.fault || row.cells.length > table.width) {
        return { ...row, fault: row.fault ?? `it has ${row.cells.length} cells where ${table.width} are expected` };
      }
      const [burst, count] = [Number(row.cells[0]), Number(row.cells[1])];
      if (!Number.isInteger(burst) || !Number.isInteger(count)) return { ...row, fault: 'its counters are damaged' };

      const startsBurst = burst !== current?.burst;
      if (!current || startsBurst) {
        // A file may begin in the middle of a burst.
        current = { burst, start: startOf(burst, next), origin: current ? count : Math.min(count, 1), count };
      }
      current.origin -= wrapBetween(current.count, count);
      current.count = count;
      if (typeof current.start === 'string') return { ...row, fault: current.start };

      const time = current.start + interval * (count - current.origin);
      next = time + interval;
      const cells = [...row.cells, ...Array(table.width - row.cells.length).fill(''), String(time)];
      return { ...row, cells, startsBurst };
    }
    for await (const batch of table.rows()) yield batch.map(timed);
  }
  return tableOf({ ...table, names: [...(table.names ?? []), name], rows });
}

function wrapBetween(before: number, after: number): number {
  const [short, long] = COUNTER_RANGES;
  if (before - after > long - LOST_AT_WRAP) return long;
  return after <= 1 && before - after === short - 1 ? short : 0;
}
