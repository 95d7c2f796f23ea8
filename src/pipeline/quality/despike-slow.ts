import type { Check, Pass } from './check.ts';
import { isSlow, isUsable, type Sample } from './sample.ts';

/** A long wave lasts minutes, so it cannot rise and fall between readings this close, in ms. */
const CLOSE_READINGS = 120_000;
/** The least spike: in metres between close readings, and as a share of the head between others. */
const LEAST_JUMP = { close: 0.1, share: 0.5 };
/** It is also this many times the usual step, which has waves in it where a logger takes single readings. */
const JUMP_IN_STEPS = 8;
const STEP_MEMORY = 8;
/** It ends within this many samples, and within this share of the jump from where it began. */
const WIDEST = 2;
const RETURN_SHARE = 0.25;

/** Removes spikes from readings that are too far apart for waves: a jump away, and straight back. */
export class DespikeSlow implements Check {
  private last: Sample | undefined;
  private usualStep: number | undefined;
  private readonly away: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const { last, away } = this;
    if (!isSlow(sample) || !isUsable(sample) || sample.opens === 'afresh') {
      this.flush();
      if (sample.condition !== 'missing') this.last = undefined;
      this.pass(sample);
      return;
    }

    if (last && away.length > 0) {
      const isBack = Math.abs(sample.head - last.head) < RETURN_SHARE * Math.abs(away[0].head - last.head);
      if (isBack) this.replaceBetween(last, sample);
      if (away.push(sample) > WIDEST || isBack) this.flush();
    } else if (last && this.isJump(last, sample)) {
      away.push(sample);
    } else {
      this.accept(sample);
    }
  }

  flush(): void {
    if (this.away.length > 0) for (const sample of this.away.splice(0)) this.accept(sample);
  }

  private isJump(from: Sample, to: Sample): boolean {
    const least = to.time - from.time <= CLOSE_READINGS ? LEAST_JUMP.close : LEAST_JUMP.share * Math.abs(from.head);
    return Math.abs(to.head - from.head) > Math.max(least, JUMP_IN_STEPS * (this.usualStep ?? Infinity));
  }

  private replaceBetween(from: Sample, to: Sample): void {
    for (const sample of this.away) {
      sample.head = from.head + ((to.head - from.head) * (sample.time - from.time)) / (to.time - from.time);
      sample.condition = 'spike';
    }
  }

  private accept(sample: Sample): void {
    if (this.last) {
      const step = Math.abs(sample.head - this.last.head);
      this.usualStep = (this.usualStep ?? step) * (1 - 1 / STEP_MEMORY) + step / STEP_MEMORY;
    }
    this.last = sample;
    this.pass(sample);
  }
}
