import { InputError } from '../../model/errors.ts';
import { RATE_RANGE, tickOf, withoutFillValues } from '../../model/readings.ts';
import type { Layout } from './format.ts';

/** In ms. */
const LEAST_STEP = 1000 / RATE_RANGE.greatest;
/** More rows than this share with the time of the one before are no mere repeats: a file of each twice has half. */
const MOST_REPEATS = 0.6;
/** Numbers that go both ways in more than this share of the rows are no times. */
const MOST_DISORDER = 0.25;

/** What one pass through a file finds. Values are in its own unit. */
export interface Survey {
  readonly rows: number;
  readonly missing: number;
  readonly unreadable: number;
  readonly firstUnreadable: string | undefined;
  /** The earliest time and the latest. */
  readonly first: number;
  readonly last: number;
  readonly mean: number;
  readonly highest: number;
  readonly inOrder: boolean;
}

/** Reads a file through, and refuses one whose layout has plainly been misjudged. */
export async function surveyOf(layout: Layout): Promise<Survey> {
  const found = { rows: 0, missing: 0, unreadable: 0, first: Infinity, last: -Infinity, highest: -Infinity };
  const steps = { back: 0, none: 0, forward: 0, oneTick: 0 };
  const believed = withoutFillValues();
  let firstUnreadable: string | undefined;
  let previous = Number.NaN;
  let sum = 0;

  for await (const { time, value, unreadable } of layout.read()) {
    found.rows += time.length;
    found.unreadable += unreadable.length;
    firstUnreadable ??= unreadable[0];
    for (let i = 0; i < time.length; i++) {
      const at = time[i];
      const step = at - previous;
      if (step < 0) steps.back++;
      else if (step < LEAST_STEP) steps.none++;
      else if (step > 0) steps.forward++;
      if (tickOf(Math.abs(step))) steps.oneTick++;
      previous = at;
      found.first = Math.min(found.first, at);
      found.last = Math.max(found.last, at);

      const known = believed(value[i]);
      if (Number.isNaN(known)) found.missing++;
      else sum += known;
      if (known > found.highest) found.highest = known;
    }
  }

  if (found.unreadable >= found.rows) throw new InputError(firstUnreadable ?? 'it has no rows of numbers');
  const hasRoundedStamps = steps.oneTick > (steps.forward + steps.back) / 2;
  if (steps.none > MOST_REPEATS * found.rows && !hasRoundedStamps) {
    throw new InputError(
      'its times hardly advance from row to row. Save them with their seconds, or delete them and give --rate and --start',
    );
  }
  if (
    layout.timing === 'elapsed' &&
    layout.isTimeGuessed &&
    Math.min(steps.back, steps.forward) > MOST_DISORDER * found.rows
  ) {
    throw new InputError(
      `${layout.columns.time} goes up and down, so it may not be the times. Name the times "time", or give --rate if there are none`,
    );
  }
  return { ...found, firstUnreadable, mean: sum / (found.rows - found.missing), inOrder: steps.back === 0 };
}
