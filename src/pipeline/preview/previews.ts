import { QUALITY } from '../../model/quality.ts';
import { roundTime } from '../../model/readings.ts';
import { type PreviewRecord, resultId } from '../../model/results.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { ROUGH_REACH } from '../quality/doubts.ts';
import { lasting } from '../quality/limits.ts';
import { roundedLength } from '../to-records.ts';
import { type EarlyEstimate, ESTIMATE_SPAN, settledUntil } from './early-estimate.ts';

/** Publishes each part of the early estimate once, as soon as it is fit to be used. */
export class Previews {
  private until = -Infinity;

  constructor(
    private readonly sensor: string,
    private readonly estimate: EarlyEstimate,
  ) {}

  /** What the estimate has that is new. After some were left out, it reaches back as far as the estimate does. */
  next(): PreviewRecord | undefined {
    const { sensor, estimate } = this;
    const { last: now, surface, latest } = estimate;
    if (!now || !surface) return undefined;

    const step = surface.step * MS_PER_SECOND;
    const timeAt = (index: number): number => roundTime(now.time - (surface.eta.length - 1 - index) * step);
    const from = Math.max(this.until + step / 2, latest.break, now.time - ESTIMATE_SPAN);
    const until = settledUntil(now);
    const fresh = [...surface.eta.keys()].filter((index) => timeAt(index) >= from && timeAt(index) <= until);
    if (fresh.length === 0) return undefined;

    const time = fresh.map(timeAt);
    this.until = time[time.length - 1];
    const isInDoubt = !surface.isSolved || time[0] - latest.doubt <= lasting(ROUGH_REACH, now);
    return {
      type: 'preview',
      id: resultId(sensor, 'preview', time[0]),
      sensor,
      seenUntil: now.seenUntil,
      time,
      eta: fresh.map((index) => roundedLength(surface.eta[index])),
      depth: roundedLength(surface.level + now.site.sensorHeight),
      quality: isInDoubt ? QUALITY.suspect : QUALITY.notEvaluated,
    };
  }
}
