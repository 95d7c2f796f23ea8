import { roundTime } from '../../records/readings.ts';
import { clamp, mean, median } from '../../solver/numerics/arrays.ts';
import { MAX_BRIDGE } from './bridge.ts';
import type { Check, Pass } from './check.ts';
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
/** As shares of the interval: how far a stamp may miss the grid without doubt, for a steady clock and a jittery one. */
const TOLERANCE = { least: 0.1, greatest: 0.45 };
/** How many times the usual jitter is still jitter. */
const JITTER_REACH = 5;
/** A gap shows as a step of at least this many intervals. Without one, falling behind is a change of rate. */
const GAP_STEP = 1.25;
/** In ms. A stamp this near to the grid is kept as it is. */
const ROUNDING = 0.002;

interface Clock {
  interval: number;
  /** The last stamp, and how far the grid lies after it. They are kept apart because a date has few digits to spare. */
  stamp: number;
  lead: number;
  /** The stamps' usual distance from the grid, in intervals. */
  jitter: number;
}

/**
 * Finds the true rate and puts samples on it: their stamps are taken to be what jitters. A stretch ends at a long gap
 * or a change of rate. A short gap gets samples with no value.
 */
export class Grid implements Check {
  private readonly waiting: Sample[] = [];
  private clock: Clock | undefined;
  private last: Sample | undefined;

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const before = this.waiting.at(-1) ?? this.last;
    if (before && before.site !== sample.site) sample.opens = 'afresh';
    this.waiting.push(sample);
    this.drain(false);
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

  /** The next stamps that may share a stretch, or undefined if more are to come. */
  private stampsAhead(count: number, ended: boolean): number[] | undefined {
    const stamps: number[] = [];
    for (const { time, opens } of this.waiting) {
      const parted = stamps.length > 0 && (opens || time - stamps[stamps.length - 1] > MAX_WAVE_INTERVAL);
      if (parted || stamps.push(time) === count) return stamps;
    }
    return ended ? stamps : undefined;
  }

  private open(ended: boolean): boolean {
    const stamps = this.stampsAhead(LOOK_AHEAD.opening, ended);
    if (!stamps) return false;
    const first = this.waiting[0];
    first.opens ??= 'after-gap';
    this.clock = stamps.length > 1 ? clockOf(stamps) : undefined;
    if (this.clock && this.last && first.time + this.clock.lead <= this.last.time) this.clock.lead = 0;
    this.passNext(this.clock);
    return true;
  }

  private follow(clock: Clock, ended: boolean): boolean {
    const sample = this.waiting[0];
    const isOnGrid = Math.abs(lateness(clock, sample.time)) <= toleranceOf(clock);
    const stamps = isOnGrid ? [] : this.stampsAhead(LOOK_AHEAD.doubt, ended);
    if (!stamps) return false;
    const missing = isOnGrid ? 0 : missingBefore(stamps, clock);
    if (missing === undefined || sample.opens) {
      this.clock = undefined;
      return true;
    }

    for (let i = 0; i < missing; i++) {
      clock.lead += clock.interval;
      const blank = { ...sample, head: Number.NaN, raw: Number.NaN, condition: 'missing' as const };
      this.pass({ ...blank, time: roundTime(clock.stamp + clock.lead), interval: clock.interval });
    }
    advance(clock, sample.time);
    this.passNext(clock);
    return true;
  }

  private passNext(clock: Clock | undefined): void {
    const sample = this.waiting[0];
    this.waiting.shift();
    if (clock) sample.interval = clock.interval;
    if (clock && Math.abs(clock.lead) > ROUNDING) sample.time = roundTime(sample.time + clock.lead);
    // Only wild jitter can bring a stretch's first stamp before the last one's end.
    if (this.last && sample.time <= this.last.time) sample.time = roundTime(this.last.time + ROUNDING);
    this.last = sample;
    this.pass(sample);
  }
}

function toleranceOf({ jitter }: Clock): number {
  return clamp(JITTER_REACH * jitter, TOLERANCE.least, TOLERANCE.greatest);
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

/** The clock that best fits stamps which may have gaps among them. */
function clockOf(stamps: readonly number[]): Clock {
  const steps = stamps.slice(1).map((later, i) => later - stamps[i]);
  const usual = steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
  const scatter = median(steps.map((step) => Math.abs(step - usual)));
  const isRegular = (step: number): boolean =>
    Math.abs(step - usual) <= Math.max(TOLERANCE.least * usual, JITTER_REACH * scatter);
  const interval = mean(steps.filter(isRegular));

  const firstGap = steps.findIndex((step) => !isRegular(step));
  const unbroken = firstGap < 0 ? stamps : stamps.slice(0, firstGap + 1);
  const lead = mean(unbroken.map((stamp, i) => stamp - stamps[0] - i * interval));
  return { interval, stamp: stamps[0], lead, jitter: scatter / interval };
}

/** How many samples are missing before these stamps, or undefined if they begin another stretch. */
function missingBefore(stamps: readonly number[], clock: Clock): number | undefined {
  const rateChange = stamps.length >= FEWEST_FOR_RATE ? Math.abs(clockOf(stamps).interval / clock.interval - 1) : 0;
  if (rateChange > TOLERANCE.least + 2 * clock.jitter) return undefined;

  // One late stamp is jitter. A gap makes all the later ones late too.
  const shifts = stamps.map((stamp, i) => lateness(clock, stamp) - i);
  const lasting = Math.round(median(shifts));
  const missing = clamp(Math.round(shifts[0]), 0, Math.max(0, lasting));
  if (lasting < 0 || (missing > 0 && stamps[0] - clock.stamp < GAP_STEP * clock.interval)) return undefined;
  return missing * clock.interval <= MAX_BRIDGE && stamps[0] - clock.stamp <= 2 * MAX_WAVE_INTERVAL
    ? missing
    : undefined;
}
