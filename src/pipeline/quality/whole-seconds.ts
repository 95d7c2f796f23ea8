import { RATE_RANGE, roundTime } from '../../records/readings.ts';
import { clamp, mean, median } from '../../solver/numerics/arrays.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass } from './check.ts';
import type { Sample } from './sample.ts';

/** The rate is that of this many seconds. */
const SECONDS_FOR_RATE = 64;
/** If no more than this share of them differ in their counts, those have lost samples. Otherwise the rate is not whole. */
const DROPOUT_SHARE = 0.05;

/**
 * Spreads out the samples of a logger that writes whole seconds and samples faster than that. Two seconds
 * in a row must show it: one alone is a repeat.
 */
export class WholeSeconds implements Check {
  /** Samples in a row that have one stamp. */
  private growing: Sample[] = [];
  /** A full second that waits to see the next, and its copy if it was sent twice. */
  private waiting: Sample[] = [];
  private copies: Sample[] = [];
  /** The last second that was spread, the time of its last sample, and the counts of those that led up to it. */
  private before: { stamp: number; end: number } | undefined;
  private counts: number[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const { growing } = this;
    if (growing.length > 0 && (growing[0].time !== sample.time || growing.length >= RATE_RANGE.greatest)) this.close();
    if (sample.time % MS_PER_SECOND === 0) {
      this.growing.push(sample);
      return;
    }
    this.release([]);
    this.pass(sample);
  }

  flush(): void {
    if (this.growing.length > 0) this.close();
    this.release([]);
  }

  private close(): void {
    const samples = this.growing;
    this.growing = [];
    const sentTwice = samples.length !== (this.waiting.length || this.counts.at(-1)) && isDoubled(samples);
    const own = sentTwice ? samples.slice(0, samples.length / 2) : samples;

    this.release(own);
    if (own.length > 1) {
      this.waiting = own;
      this.copies = samples.slice(own.length);
    } else {
      for (const sample of samples) this.pass(sample);
    }
  }

  private release(next: readonly Sample[]): void {
    const { waiting, copies } = this;
    if (waiting.length === 0) return;
    const [{ time: stamp }] = waiting;
    const nextCount = next.length > 1 && next[0].time - stamp === MS_PER_SECOND ? next.length : undefined;
    const spacing = this.spacingOf(stamp, waiting.length, nextCount);

    // A copy takes the same times, and so counts as a repeat.
    for (const [i, sample] of [...waiting, ...copies].entries()) {
      if (spacing) sample.time = roundTime(spacing.start + spacing.step * (i % waiting.length));
      this.pass(sample);
    }
    this.before = spacing && { stamp, end: spacing.start + spacing.step * (waiting.length - 1) };
    this.waiting = [];
  }

  /** In ms. Undefined for a second that stands alone. */
  private spacingOf(
    stamp: number,
    count: number,
    nextCount: number | undefined,
  ): { start: number; step: number } | undefined {
    const { before } = this;
    if (before?.stamp !== stamp - MS_PER_SECOND) {
      // The first second of a run may be part full.
      this.counts = [];
      const step = MS_PER_SECOND / Math.max(count, nextCount ?? 0);
      return nextCount === undefined ? undefined : { start: stamp + MS_PER_SECOND - count * step, step };
    }

    if (this.counts.push(count) > SECONDS_FOR_RATE) this.counts.shift();
    const usual = median(this.counts);
    const odd = this.counts.filter((other) => other !== usual).length;
    if (odd <= Math.max(1, DROPOUT_SHARE * this.counts.length))
      return { start: stamp, step: MS_PER_SECOND / Math.max(count, usual) };

    const step = MS_PER_SECOND / Math.max(mean(this.counts), count - 1);
    return { start: clamp(before.end + step, stamp, stamp + MS_PER_SECOND - (count - 1) * step), step };
  }
}

function isDoubled(samples: readonly Sample[]): boolean {
  const half = samples.length / 2;
  return Number.isInteger(half) && samples.every(({ raw }, i) => Object.is(raw, samples[i % half].raw));
}
