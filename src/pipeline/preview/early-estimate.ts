import { withCurrentAt } from '../../model/site.ts';
import { type EarlySurface, earlySurface, fewestForEarlySurface } from '../../solver/early-surface.ts';
import { interpolate, mean, shifted } from '../../solver/numerics/arrays.ts';
import { timeScaleUnder } from '../../solver/water.ts';
import { endOfStep, LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import { BIN_WIDTH, LevelMemory, levelAt } from '../detrend/level.ts';
import { givesWaves, isRough, isSameRate, type Sample } from '../quality/sample.ts';

/** In ms: the estimate is renewed at the first sample of each such step of the clock. */
export const ESTIMATE_EVERY = 1000;
/** In ms: an estimate reaches at least this far back. */
export const ESTIMATE_SPAN = 8000;
/** In ms: the record that the prediction and the spectrum are fitted to. */
const HISTORY = { time: 512_000, samples: 8192 };
/** It is cut back when it has grown by this factor. */
const SPARE_HISTORY = 1.25;
/** In ms: over less than this the final surface's level would follow the swell, and the estimate keeps its own. */
const LEAST_LEVEL_SPAN = 40_000;
/** In ms. A smooth curve fills a gap, up to the longest, and joins what a clock's step has cut, over the shortest. */
const SHORTEST_FILL = 2000;
export const LONGEST_FILL = 4000;
/** In ms. The newest samples lean on the prediction, so they wait this long for more. A step later they are still within 3 s. */
const WAIT = 1750;
/** The checks have used this many of those readings already. */
const CHECKS_LOOK_AHEAD = 2;

/**
 * A sensor's surface within seconds, for the previews, the early alerts and the forecast's skill. What it knows carries
 * on over short gaps and steps. It is solved only when it is asked for, and is the same whoever asks.
 */
export class EarlyEstimate {
  /** The newest sample that it has, and whether that is the first of a step. */
  last: Sample | undefined;
  isRenewed = false;
  /** Whether it has enough of the past. */
  isReady = false;
  /** When the readings last had a break, a doubt and a rough sample. */
  readonly latest = { break: -Infinity, doubt: -Infinity, rough: -Infinity };
  /** Only numbers are kept, as a thousand sensors each have one. */
  private heads: number[] = [];
  /** The number of samples to put in before the last one. That waits for the next, which gives the slope. */
  private unfilled = 0;
  /** The mean level is the final surface's, so that the two join. `unbinned` is the number of heads that it has yet to get. */
  private readonly level = new LevelMemory();
  private unbinned = 0;
  private solved: { at: Sample; surface: EarlySurface | undefined } | undefined;

  constructor(private readonly wavesFrom: number) {}

  uses(sample: Sample): boolean {
    return givesWaves(sample) && sample.time >= this.wavesFrom;
  }

  /** Whether a sample that begins a stretch leaves nothing of the past. */
  startsAfreshAt({ time, interval, site, opens, stepSize }: Sample): boolean {
    const { last } = this;
    if (!last || last.site !== site || (opens === 'afresh' && stepSize === undefined)) return true;
    return time - last.time > LONGEST_CARRY || !isSameRate(interval, last.interval);
  }

  take(sample: Sample): void {
    this.isRenewed = false;
    if (!this.uses(sample)) return;
    const { last, latest } = this;
    if (isInNew(BIN_WIDTH, last, sample) || sample.opens) this.closeBin();
    if (sample.opens || !last) this.resume(sample);
    else if (this.unfilled > 0) this.fillGap(sample.head);

    if (sample.condition !== 'ok') latest.doubt = sample.time;
    if (isRough(sample)) latest.rough = sample.time;
    const kept = historyLength(sample);
    if (this.heads.push(sample.head) >= SPARE_HISTORY * kept) this.heads = this.heads.slice(-kept);
    this.unbinned++;
    this.last = sample;
    this.isRenewed = isInNew(ESTIMATE_EVERY, last, sample) && this.unfilled === 0;
    if (this.isRenewed) this.isReady ||= this.heads.length >= this.fewestHeads(sample);
  }

  /** Up to the newest sample. Undefined if there is too little of the past. */
  get surface(): EarlySurface | undefined {
    const { last } = this;
    if (last && this.solved?.at !== last) this.solved = { at: last, surface: this.solve(last) };
    return this.solved?.surface;
  }

  private solve(now: Sample): EarlySurface | undefined {
    const heads = new Float64Array(this.heads.slice(-historyLength(now)));
    const recent = { heads, interval: now.interval / MS_PER_SECOND, span: ESTIMATE_SPAN / MS_PER_SECOND };
    const surface = earlySurface(recent, withCurrentAt(now.site, now.time));
    if (!surface || this.level.span < LEAST_LEVEL_SPAN) return surface;
    const level = levelAt(this.level.tide(), now.time);
    return { ...surface, eta: shifted(surface.eta, surface.level - level), level };
  }

  private fewestHeads({ site, interval }: Sample): number {
    const unit = timeScaleUnder(mean(this.heads), site);
    return fewestForEarlySurface(unit, interval / MS_PER_SECOND, ESTIMATE_SPAN / MS_PER_SECOND);
  }

  private closeBin(): void {
    const { last, unbinned, heads } = this;
    if (last && unbinned > 0) this.level.add(last.time, heads, Math.max(0, heads.length - unbinned), heads.length);
    this.unbinned = 0;
  }

  private resume(sample: Sample): void {
    const { time, interval, stepSize } = sample;
    this.latest.break = time;
    this.latest.doubt = time;
    if (!this.last || this.startsAfreshAt(sample)) {
      this.heads = [];
      this.level.forget();
      this.unfilled = 0;
      this.isReady = false;
    } else if (stepSize !== undefined) {
      this.heads = this.heads.map((head) => head + stepSize);
      this.level.shift(stepSize);
    } else {
      const gap = time - this.last.time;
      const filled = gap < 2 * interval ? SHORTEST_FILL : Math.min(gap, LONGEST_FILL);
      this.unfilled = this.heads.length < 2 ? 0 : Math.round(filled / interval) - 1;
    }
  }

  private fillGap(next: number): void {
    const { heads, unfilled } = this;
    const places = [-1, 0, unfilled + 1, unfilled + 2];
    const knots = [...heads.slice(-3), next];
    heads.splice(-1, 0, ...Array.from({ length: unfilled }, (_, i) => interpolate(places, knots, i + 1)));
    this.unfilled = 0;
  }
}

/** The time up to which an estimate that ends at a sample is fit to be used. */
export function settledUntil({ time, interval }: Sample): number {
  return time - Math.max(interval, WAIT - CHECKS_LOOK_AHEAD * interval);
}

/** Whether a sample is the first of a step of the clock. */
function isInNew(step: number, last: Sample | undefined, sample: Sample): boolean {
  return !last || sample.time >= endOfStep(last.time, step);
}

function historyLength({ interval }: Sample): number {
  return Math.min(HISTORY.samples, Math.round(HISTORY.time / interval));
}
