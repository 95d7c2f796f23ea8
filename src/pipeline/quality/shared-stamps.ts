import { RATE_RANGE, roundTime, STAMP_TICKS, tickOf } from '../../model/readings.ts';
import { clamp, mean, median } from '../../solver/numerics/arrays.ts';
import type { Check, Pass } from './check.ts';
import type { Sample } from './sample.ts';

/** The rate is first found from this many ticks, and then follows this many. */
const TICKS_FOR_RATE = { first: 24, following: 64 };
/** If no more than this share of them fall short in their counts, those have lost samples. Otherwise the rate is not whole. */
const DROPOUT_SHARE = 0.05;
/** Fewer shared stamps than this, among some that are not shared, are only repeats. */
const FEWEST_SHARED = 3;
/** The next shared stamp must come within this many ticks, and this many ms, as early alerts wait for it. */
const LONGEST_LULL = { ticks: 11, time: 3000 };
const LONGEST_TICK = Math.max(...STAMP_TICKS);

/** Samples in a row that have one stamp, and their copies if they were sent twice. */
interface Group {
  readonly stamp: number;
  readonly samples: readonly Sample[];
  readonly copies: readonly Sample[];
}

/**
 * Spreads out the samples of a logger that samples faster than its stamps tick, such as 4 Hz under whole seconds or
 * 16 Hz under tenths. A run of groups, each a tick after the last, must show it: one shared stamp alone is a repeat.
 */
export class SharedStamps implements Check {
  private growing: Sample[] = [];
  private readonly last = { stamp: Number.NaN, step: 0 };
  private run: Run | undefined;

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const step = sample.time - this.last.stamp;
    if (step !== 0 || this.growing.length >= RATE_RANGE.greatest) this.close();
    // Only a sample whose stamp the next may share is held back, since that delays an alert.
    const beginsStretch = !(step > 0 && step <= LONGEST_TICK) && !(this.last.step > LONGEST_TICK);
    const mayShare = step === 0 || beginsStretch || tickOf(step) !== undefined;
    if (step !== 0) {
      this.last.stamp = sample.time;
      this.last.step = step;
    }

    if (mayShare) {
      this.growing.push(sample);
    } else {
      this.endRun();
      this.pass(sample);
    }
  }

  flush(): void {
    this.close();
    this.endRun();
  }

  private close(): void {
    const all = this.growing;
    if (all.length === 0) return;
    this.growing = [];
    const stamp = all[0].time;
    const isSentTwice = isDoubled(all) && !this.run?.hasHad(all.length);
    const count = isSentTwice ? all.length / 2 : all.length;
    const group = { stamp, samples: all.slice(0, count), copies: all.slice(count) };

    if (this.run && !this.run.goesOnWith(group)) this.endRun();
    // A stretch's first tick may hold only the last of its samples.
    if (count > 1 || tickOf(this.last.step) === undefined) this.run ??= new Run(this.pass);
    if (this.run) this.run.add(group);
    else for (const sample of all) this.pass(sample);
  }

  private endRun(): void {
    this.run?.end();
    this.run = undefined;
  }
}

class Run {
  /** The first groups, until they have shown the rate. */
  private held: Group[] | undefined = [];
  /** Of the recent groups. The run's first may be part full, and is left out. */
  private readonly counts: number[] = [];
  private tick = Number.NaN;
  private lastStamp = Number.NaN;
  private lastShared = Number.NaN;
  /** The time that the last sample was given. */
  private spreadUntil = Number.NaN;

  constructor(private readonly pass: Pass) {}

  hasHad(count: number): boolean {
    return this.counts.includes(count) || this.held?.[0].samples.length === count;
  }

  goesOnWith({ stamp, samples }: Group): boolean {
    const tick = tickOf(stamp - this.lastStamp);
    if (tick === undefined || (this.counts.length > 0 && tick !== this.tick)) return false;
    return samples.length > 1 || stamp - this.lastShared <= Math.min(LONGEST_LULL.ticks * tick, LONGEST_LULL.time);
  }

  add(group: Group): void {
    const { stamp, samples } = group;
    const tick = tickOf(stamp - this.lastStamp);
    if (tick !== undefined) {
      this.tick = tick;
      if (this.counts.push(samples.length) > TICKS_FOR_RATE.following) this.counts.shift();
    }
    this.lastStamp = stamp;
    if (samples.length > 1) this.lastShared = stamp;

    if (!this.held) this.spread(group);
    else if (this.held.push(group) === TICKS_FOR_RATE.first) this.end();
  }

  /** Passes on what is held: spread out if it shows a rate, and otherwise as it came. */
  end(): void {
    const { held = [] } = this;
    this.held = undefined;
    const shared = held.filter(({ samples }) => samples.length > 1).length;
    const showsRate = shared >= FEWEST_SHARED || (shared > 1 && shared === held.length);
    for (const group of held) {
      if (showsRate) this.spread(group);
      else for (const sample of [...group.samples, ...group.copies]) this.pass(sample);
    }
  }

  private spread({ stamp, samples, copies }: Group): void {
    const { start, step } = this.spacingOf(stamp, samples.length);
    // A copy takes the same times, and so counts as a repeat.
    for (const [i, sample] of [...samples, ...copies].entries()) {
      sample.time = roundTime(start + step * (i % samples.length));
      this.pass(sample);
    }
    this.spreadUntil = start + step * (samples.length - 1);
  }

  /** In ms. */
  private spacingOf(stamp: number, count: number): { start: number; step: number } {
    const { counts, tick } = this;
    const usual = median(counts);
    const odd = counts.filter((other) => other !== usual);
    const isWhole = odd.length <= Math.max(1, DROPOUT_SHARE * counts.length) && odd.every((other) => other < usual);
    const step = tick / (isWhole ? Math.max(count, usual) : Math.max(mean(counts), count - 1));
    if (Number.isNaN(this.spreadUntil)) return { start: Math.max(stamp, stamp + tick - count * step), step };
    return { start: isWhole ? stamp : clamp(this.spreadUntil + step, stamp, stamp + tick - (count - 1) * step), step };
  }
}

function isDoubled(samples: readonly Sample[]): boolean {
  const half = samples.length / 2;
  return Number.isInteger(half) && samples.every(({ raw }, i) => Object.is(raw, samples[i % half].raw));
}
