import { InputError } from '../../records/errors.ts';
import { type Readings, timeSpanOf } from '../../records/readings.ts';
import { type Site, siteHistory } from '../../records/site.ts';
import { EARLIEST_REAL_TIME } from '../times.ts';

/** A reading from further ahead, in ms, would make the good ones after it count as late. */
const MAX_CLOCK_LEAD = 300_000;

/** Throws an InputError if the sensor's clock is plainly wrong, even with its offset. */
export function checkClock(readings: Readings, site: Site, now: number): void {
  const { first, last } = timeSpanOf(readings);
  const offset = 1000 * siteHistory(site)(last).clockOffset;
  if (!(first + offset >= EARLIEST_REAL_TIME))
    throw new InputError("time: before 1980, so the sensor's clock is not set");
  if (last + offset > now + MAX_CLOCK_LEAD) {
    throw new InputError(`time: more than ${MAX_CLOCK_LEAD / 60_000} minutes ahead; check the sensor's clock and zone`);
  }
}
