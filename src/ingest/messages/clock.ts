import { InputError } from '../../model/errors.ts';
import { type Readings, timeSpanOf } from '../../model/readings.ts';
import { clockOffsetAt, type Site } from '../../model/site.ts';
import { EARLIEST_REAL_TIME } from '../times.ts';

/** A reading from further ahead, in ms, would make the good ones after it count as late. */
const MAX_CLOCK_LEAD = 300_000;

/** Throws an InputError if the sensor's clock is plainly wrong, even with its offset. */
export function checkClock(readings: Readings, site: Site, now: number): void {
  const { first, last } = timeSpanOf(readings);
  const offset = clockOffsetAt(site, last);
  if (!(first + offset >= EARLIEST_REAL_TIME))
    throw new InputError("time: before 1980, so the sensor's clock is not set");
  if (last + offset > now + MAX_CLOCK_LEAD) {
    throw new InputError(`time: more than ${MAX_CLOCK_LEAD / 60_000} minutes ahead; check the sensor's clock and zone`);
  }
}
