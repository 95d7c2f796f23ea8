import { roundTime } from '../../model/readings.ts';
import { clamp, mean, median } from '../../solver/numerics/arrays.ts';
import { MAX_BRIDGE } from './bridge.ts';
import type { Check, Pass } from './check.ts';
import { type Clock, fitClock, JITTER_REACH, stepsBetween, TOLERANCE, usualOf } from './fit-clock.ts';
import type { Sample } from './sample.ts';

/** In ms. Slower sampling gives a swell of 10 s fewer than four samples. */
const MAX_WAVE_INTERVAL = 2500;
/** A stretch's rate is found from its first samples, and a doubtful step is judged by those that follow it. */
const LOOK_AHEAD = { opening: 64, doubt: 16 };
/** Fewer stamps than this, at a stretch's end, cannot show a new rate. */
const FEWEST_FOR_RATE = 6;
/** The grid follows the stamps as a line through this many of them would, which lets a clock drift. */
const MEMORY = 128;
const PHASE_GAIN = 4 / MEMORY;
const RATE_GAIN = 6 / MEMORY ** 2;
/** A gap shows as a step of at least this many intervals. Without one, falling behind is a change of rate. */
const GAP_STEP = 1.25;
/** In ms. A stamp this near to the grid is kept as it is. */
const ROUNDING = 0.002;

/**
 * Finds the true rate and puts samples on it: their stamps are taken to be what jitters. A stretch ends at a long gap
 * or a change of rate. A short gap gets samples with no value.
 */
export class Grid implements Check {
  private readonly waiting: Sample[] = [];
  private clock: Clock | undefined;
  /** That of the stretch before. */
  private former: Clock | undefined;
  private last: Sample | undefined;

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const { waiting, clock } = this;
    const before = waiting.length > 0 ? waiting[waiting.length - 1] : this.last;
    if (before && before.site !== sample.site) sample.opens = 'afresh';
    if (clock && waiting.length === 0 && !sample.opens && isOnGrid(clock, sample.time)) {
      advance(clock, sample.time);
      this.place(sample, clock);
    } else {
      waiting.push(sample);
      this.drain(false);
    }
  }

  flush(): void {
    this.drain(true);
  }

  private drain(ended: boolean): void {
    while (this.waiting.length > 0) {
      const decided = this.clock ? this.follow(this.clock, ended) : this.open(ended);
      if (!decided) return;
    }
  }

  /** The next samples that may share a stretch, or undefined if more are to come. */
  private samplesAhead(count: number, ended: boolean): Sample[] | undefined {
    const ahead: Sample[] = [];
    for (const sample of this.waiting) {
      const parted =
        ahead.length > 0 && (sample.opens || sample.time - ahead[ahead.length - 1].time > MAX_WAVE_INTERVAL);
      if (parted || ahead.push(sample) === count) return ahead;
    }
    return ended ? ahead : undefined;
  }

  /** A few samples will do if they keep the rate. */
  private samplesToJudgeBy(clock: Clock, ended: boolean): Sample[] | undefined {
    const few = this.samplesAhead(FEWEST_FOR_RATE, ended);
    const isPlainGap = few && lateness(clock, few[0].time) > 1 - TOLERANCE.least && resumedClock(few, clock);
    return isPlainGap ? few : this.samplesAhead(LOOK_AHEAD.doubt, ended);
  }

  private open(ended: boolean): boolean {
    const few = this.samplesAhead(FEWEST_FOR_RATE, ended);
    // Alerts wait on this, so a rate that is known is not found again.
    const resumed = few && this.former && resumedClock(few, this.former);
    const ahead = resumed ? few : this.samplesAhead(LOOK_AHEAD.opening, ended);
    if (!ahead) return false;
    const first = this.waiting[0];
    first.opens ??= 'after-gap';
    this.clock = resumed ?? (ahead.length > 1 ? fitClock(ahead) : undefined);
    if (this.clock && this.last && first.time + this.clock.lead <= this.last.time) this.clock.lead = 0;
    this.passNext(this.clock);
    return true;
  }

  private follow(clock: Clock, ended: boolean): boolean {
    const sample = this.waiting[0];
    const isInPlace = isOnGrid(clock, sample.time);
    const ahead = isInPlace ? [] : this.samplesToJudgeBy(clock, ended);
    if (!ahead) return false;
    const missing = isInPlace ? 0 : missingBefore(ahead, clock);
    if (missing === undefined || sample.opens) {
      this.former = clock;
      this.clock = undefined;
      return true;
    }

    for (let i = 0; i < missing; i++) {
      clock.lead += clock.interval;
      const blank = {
        ...sample,
        head: Number.NaN,
        raw: Number.NaN,
        velocity: undefined,
        condition: 'missing' as const,
        startsBurst: false,
      };
      this.pass({ ...blank, time: roundTime(clock.stamp + clock.lead), interval: clock.interval });
    }
    advance(clock, sample.time);
    this.passNext(clock);
    return true;
  }

  private passNext(clock: Clock | undefined): void {
    this.place(this.waiting.splice(0, 1)[0], clock);
  }

  private place(sample: Sample, clock: Clock | undefined): void {
    if (clock) sample.interval = clock.interval;
    if (clock && Math.abs(clock.lead) > ROUNDING) sample.time = roundTime(sample.time + clock.lead);
    // Only wild jitter can bring a stretch's first stamp before the last one's end.
    if (this.last && sample.time <= this.last.time) sample.time = roundTime(this.last.time + ROUNDING);
    this.last = sample;
    this.pass(sample);
  }
}

function isOnGrid(clock: Clock, time: number): boolean {
  return Math.abs(lateness(clock, time)) <= clamp(JITTER_REACH * clock.jitter, TOLERANCE.least, TOLERANCE.greatest);
}

/** An earlier clock, set to these samples. Undefined if they do not keep its rate, or are too few to tell. */
function resumedClock(samples: readonly Sample[], former: Clock): Clock | undefined {
  const [{ time: stamp }] = samples;
  const misses = samples.map(({ time }, i) => time - stamp - i * former.interval);
  const lead = mean(misses);
  const allowed = ROUNDING + Math.min(JITTER_REACH * former.jitter, TOLERANCE.greatest) * former.interval;
  const keepsRate = samples.length >= FEWEST_FOR_RATE && misses.every((miss) => Math.abs(miss - lead) <= allowed);
  return keepsRate ? { ...former, stamp, lead } : undefined;
}

/** How far a stamp lies after the grid's next time, in intervals. */
function lateness({ stamp, lead, interval }: Clock, time: number): number {
  return (time - stamp - lead) / interval - 1;
}

function advance(clock: Clock, time: number): void {
  const late = lateness(clock, time);
  const trusted = clamp(late, -TOLERANCE.greatest, TOLERANCE.greatest);
  clock.stamp = time;
  clock.lead = (PHASE_GAIN * trusted - late) * clock.interval;
  clock.interval *= 1 + RATE_GAIN * trusted;
  clock.jitter += (Math.abs(trusted) - clock.jitter) / MEMORY;
}

/** So few stamps cannot tell rounding from lost samples, so the rate stands if it fits them either way. */
function hasOtherRate(samples: readonly Sample[], { interval, jitter }: Clock): boolean {
  const differs = (other: number): boolean => Math.abs(other / interval - 1) > TOLERANCE.least + 2 * jitter;
  return differs(usualOf(stepsBetween(samples))) && differs(fitClock(samples).interval);
}

/** How many samples are missing before these, or undefined if they begin another stretch. */
function missingBefore(samples: readonly Sample[], clock: Clock): number | undefined {
  const stamps = samples.map(({ time }) => time);
  if (samples.length >= FEWEST_FOR_RATE && hasOtherRate(samples, clock)) return undefined;

  // One late stamp is jitter. A gap makes all the later ones late too.
  const shifts = stamps.map((stamp, i) => lateness(clock, stamp) - i);
  const lasting = Math.round(median(shifts));
  const missing = clamp(Math.round(shifts[0]), 0, Math.max(0, lasting));
  if (lasting < 0 || (missing > 0 && stamps[0] - clock.stamp < GAP_STEP * clock.interval)) return undefined;
  return missing * clock.interval <= MAX_BRIDGE && stamps[0] - clock.stamp <= 2 * MAX_WAVE_INTERVAL
    ? missing
    : undefined;
}
