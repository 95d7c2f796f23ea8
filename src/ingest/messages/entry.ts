import type { Feed } from '../../model/feed.ts';

/** One reading or one block, as a message has it. Nothing in it has been checked. */
export interface Entry {
  readonly sensor?: unknown;
  readonly time?: unknown;
  /** In seconds after the arrival, where there is no time. */
  readonly sinceArrival?: number;
  readonly pressure: unknown;
  readonly velocityEast?: unknown;
  readonly velocityNorth?: unknown;
  readonly rate?: unknown;
  readonly unit?: unknown;
  readonly reference?: unknown;
}

/** Where a feed's messages have each thing, if not in its format's usual place. */
export type Fields = Omit<Feed['fields'], 'current'>;
