import { RATE_RANGE, roundTime } from '../../records/readings.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass, Sample } from './sample.ts';

/** Samples in a row that have one stamp. */
interface Group {
  readonly stamp: number;
  readonly count: number;
}

/**
 * Spreads out the samples of a logger that writes whole seconds and samples faster than that. Two seconds
 * in a row must show it: one alone is a repeat.
 */
export class WholeSeconds implements Check {
  private before: Group | undefined;
  /** A full second that waits to see the next. */
  private waiting: Sample[] = [];
  /** Its second copy, if it was sent twice. These take the same times, and so count as repeats. */
  private copies: Sample[] = [];
  private growing: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const { growing } = this;
    if (growing.length > 0 && (growing[0].time !== sample.time || growing.length >= RATE_RANGE.greatest)) this.close();
    if (sample.time % MS_PER_SECOND === 0) {
      this.growing.push(sample);
      return;
    }
    this.release(undefined);
    this.pass(sample);
  }

  flush(): void {
    if (this.growing.length > 0) this.close();
    this.release(undefined);
  }

  private close(): void {
    const samples = this.growing;
    this.growing = [];
    const usualCount = this.waiting.length || this.before?.count;
    const sentTwice = samples.length !== usualCount && isDoubled(samples);
    const own = sentTwice ? samples.slice(0, samples.length / 2) : samples;

    this.release(own.length > 1 ? { stamp: own[0].time, count: own.length } : undefined);
    if (own.length > 1) {
      this.waiting = own;
      this.copies = samples.slice(own.length);
    } else {
      for (const sample of samples) this.pass(sample);
    }
  }

  private release(after: Group | undefined): void {
    const { waiting, before, copies } = this;
    if (waiting.length === 0) return;
    const group = { stamp: waiting[0].time, count: waiting.length };
    const countIfNext = (other: Group | undefined): number | undefined =>
      other && Math.abs(other.stamp - group.stamp) === MS_PER_SECOND ? other.count : undefined;
    const place = placesIn(group.count, countIfNext(before), countIfNext(after));

    for (const [i, sample] of [...waiting, ...copies].entries()) {
      sample.time = roundTime(group.stamp + place(i % group.count));
      this.pass(sample);
    }
    this.before = group;
    this.waiting = [];
  }
}

function isDoubled(samples: readonly Sample[]): boolean {
  const half = samples.length / 2;
  return Number.isInteger(half) && samples.every(({ raw }, i) => Object.is(raw, samples[i % half].raw));
}

/** Each sample's time within its second, in ms, from the counts in it and in its neighbours. */
function placesIn(count: number, before: number | undefined, after: number | undefined): (index: number) => number {
  if (before === undefined && after === undefined) return () => 0;

  // The first and last seconds of a run may be part full.
  if (before === undefined || after === undefined) {
    const step = MS_PER_SECOND / Math.max(count, before ?? 0, after ?? 0);
    return (index) => (before === undefined ? MS_PER_SECOND - (count - index) * step : index * step);
  }

  // A rate such as 2.5 Hz alternates between two counts.
  const rate = before === after && Math.abs(before - count) === 1 ? (before + count) / 2 : count;
  const step = MS_PER_SECOND / rate;
  return (index) => (MS_PER_SECOND - count * step) / 2 + index * step;
}
