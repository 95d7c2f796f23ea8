import { Correction, skillOf } from '../../solver/forecast/correction.ts';
import { mean, standardDeviation } from '../../solver/numerics/arrays.ts';
import { resample } from '../array/resample.ts';
import { endOfStep, MS_PER_SECOND } from '../blocks.ts';
import { type EarlyEstimate, settledUntil } from '../preview/early-estimate.ts';
import { ROUGH_REACH } from '../quality/doubts.ts';
import { lasting } from '../quality/limits.ts';
import type { Sample } from '../quality/sample.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { FORECAST_STEP } from './way.ts';

/** In ms: the past that gives the skill and the correction, and the least of it that will do. */
export const COMPARED = { span: 600_000, least: 120_000 };
/** In ms: how often the target's surface is taken, and how often the two are worked out anew. */
const OBSERVE_EVERY = 8000;
const SCORE_EVERY = 16_000;
/** So many are kept, since a source that is late needs one from before its own time. */
const SCORES_KEPT = 8;

/** How the forecasts have lately done. */
export interface Score {
  readonly skill: number;
  readonly correction: Correction;
  /** At the target: its mean head, and the significant height of what was compared. */
  readonly level: number;
  readonly significantHeight: number;
}

/** Compares the forecasts, at their longest lead, with the surface that then arrives at the target. */
export class Verification {
  /** Before and after the correction. */
  private readonly awaited = new SampleBuffer(['marched', 'published']);
  private readonly compared = new SampleBuffer(['marched', 'published', 'observed']);
  /** The newest is last. One that is undefined had too little to compare. */
  private readonly scores: { seenUntil: number; score: Score | undefined }[] = [];
  private lastTime = Number.NaN;

  constructor(private readonly estimate: EarlyEstimate) {}

  /** Takes a sample of a forecast, unless it has one of that time. */
  expect(time: number, marched: number, published: number): void {
    const { awaited } = this;
    if (awaited.length === 0 || time > awaited.timeAt(awaited.length - 1)) awaited.push({ time, marched, published });
  }

  /** The latest that used no reading after a time. */
  scoreAt(time: number): Score | undefined {
    return this.scores.findLast(({ seenUntil }) => seenUntil <= time)?.score;
  }

  /** Call it with each of the target's samples, once the estimate has it. */
  follow(now: Sample): void {
    const isInNew = (step: number): boolean => now.time >= endOfStep(this.lastTime, step);
    if (isInNew(OBSERVE_EVERY)) {
      const level = this.awaited.length > 0 && this.estimate.last === now ? this.observe(now) : undefined;
      this.awaited.dropBefore(settledUntil(now));
      this.compared.dropBefore(now.time - COMPARED.span);
      if (isInNew(SCORE_EVERY)) this.scores.push({ seenUntil: now.seenUntil, score: this.score(level) });
      if (this.scores.length > SCORES_KEPT) this.scores.shift();
    }
    this.lastTime = now.time;
  }

  /** Gives the mean head. */
  private observe(now: Sample): number | undefined {
    const { surface, latest } = this.estimate;
    if (!surface) return undefined;
    const { eta, step } = surface;
    const time = eta.map((_, i) => now.time - (eta.length - 1 - i) * step * MS_PER_SECOND);
    const sampled = { time, opens: new Float64Array(eta.length) };
    const from = Math.max(latest.break, latest.rough + lasting(ROUGH_REACH, now));

    const due = this.awaited.view(this.awaited.countBefore(from), this.awaited.countBefore(settledUntil(now)));
    for (const [i, at] of due.time.entries()) {
      const [observed] = resample(sampled, eta, { start: at, step: FORECAST_STEP, count: 1 });
      if (Number.isNaN(observed)) continue;
      this.compared.push({ time: at, marched: due.marched[i], published: due.published[i], observed });
    }
    return surface.level;
  }

  private score(level = this.scores.at(-1)?.score?.level): Score | undefined {
    const { time, marched, published, observed } = this.compared.view();
    if (level === undefined || time.length * FORECAST_STEP < COMPARED.least) return undefined;
    const withGaps = (values: Float64Array): Float64Array => {
      const series = new Float64Array((time[time.length - 1] - time[0]) / FORECAST_STEP + 1);
      const centre = mean(values);
      for (let i = 0; i < time.length; i++) series[(time[i] - time[0]) / FORECAST_STEP] = values[i] - centre;
      return series;
    };
    return {
      skill: skillOf(published, observed),
      correction: new Correction(withGaps(marched), withGaps(observed), FORECAST_STEP / MS_PER_SECOND),
      level,
      significantHeight: 4 * standardDeviation(observed),
    };
  }
}
