import { FlagNeeded } from '../../../model/errors.ts';
import { DATE_ORDERS, type DateOrder, DateReader, orderlessDateIn } from '../../times.ts';
import type { Table } from './table.ts';
import type { TimeColumns } from './time-columns.ts';

/** Another file of the same record may settle it. */
export class AmbiguousDates extends FlagNeeded {}

/** How the dates fare in one order. */
class Trial {
  misfits = 0;
  /** The sum of the jumps from each date to the next, in ms. */
  travel = 0;
  first: number | undefined;
  private last: number | undefined;
  private readonly dates: DateReader;

  constructor(readonly order: DateOrder) {
    this.dates = new DateReader('UTC', order);
  }

  add(date: string): void {
    const day = this.dates.read(date);
    if (day === undefined) {
      this.misfits++;
      return;
    }
    this.travel += Math.abs(day - (this.last ?? day));
    this.first ??= day;
    this.last = day;
  }

  /** Each date that is not real in this order counts against it, and each sure one that is the first day for it. */
  supportIn(dates: readonly string[]): number {
    const unreal = dates.filter((date) => this.dates.read(date) === undefined);
    const same = dates.filter((date) => !orderlessDateIn(date) && this.dates.read(date) === this.first);
    return same.length - unreal.length;
  }
}

/**
 * Settles day-first or month-first from the whole file: the order in which most dates are real, then the one in which
 * a day follows a day, and then the one that suits the dates of the header. Undefined if the dates need none.
 */
export async function dateOrderOf(
  table: Table,
  times: TimeColumns,
  given: DateOrder | undefined,
  headerDates: readonly string[],
): Promise<DateOrder | undefined> {
  const texts = table.sample.map(times.textOf);
  const example = texts.map(orderlessDateIn).find(Boolean);
  // Only the user can say that 26-Jan-05 begins with its year.
  if (example === undefined) return given === 'ymd' && !/^\d{4}/.test(texts[0]) ? given : undefined;
  if (given) return given;

  const trials = DATE_ORDERS.map((order) => new Trial(order));
  let previous: string | undefined;
  for await (const rows of table.rows()) {
    for (const { cells } of rows) {
      const date = orderlessDateIn(times.textOf(cells)) ?? previous;
      if (date !== previous && date !== undefined) for (const trial of trials) trial.add(date);
      previous = date;
    }
  }

  // Two digits are seldom a year at the front, and dates with points never start with the month.
  const [best, next] = trials.sort((a, b) => a.misfits - b.misfits || a.travel - b.travel);
  const isTie = best.misfits === next.misfits && best.travel === next.travel && best.first !== next.first;
  if (!isTie || next.order === 'ymd' || example.includes('.')) return best.order;
  const lead = best.supportIn(headerDates) - next.supportIn(headerDates);
  if (lead !== 0) return lead > 0 ? best.order : next.order;
  throw new AmbiguousDates(
    `dates such as ${example} could be day first or month first. Give --date-order dmy or --date-order mdy`,
  );
}
