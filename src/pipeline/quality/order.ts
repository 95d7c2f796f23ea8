import type { Notify } from '../../model/quality.ts';
import type { Check, Pass } from './check.ts';
import type { Sample } from './sample.ts';

/** A step of this many times the usual one may have a reading missing in it. Rounded stamps give up to 1.6. */
const LEAST_HOLE = 1.75;
/** The usual step follows about this many. */
const STEP_MEMORY = 16;

/**
 * Sorts samples by time and drops repeats. One that follows the last without a hole goes straight on, so that alerts
 * do not wait. Any other is held until the hole is filled, or until one `wait` ms newer arrives.
 */
export class Order implements Check {
  private readonly held: Sample[] = [];
  /** The times that were passed on within the last `wait`. */
  private readonly passed = [-Infinity];
  private usualStep = Number.NaN;

  constructor(
    private readonly pass: Pass,
    private readonly wait: number,
    private readonly notify: Notify,
  ) {}

  take(sample: Sample): void {
    // Release follows the sample in hand, not the newest, so one stray time ahead harms no other.
    const waitedUntil = sample.time - this.wait;
    this.insert(sample);
    this.releaseUntil(waitedUntil);
  }

  flush(): void {
    this.releaseUntil(Infinity);
  }

  private get passedUntil(): number {
    return this.passed[this.passed.length - 1];
  }

  private insert(sample: Sample): void {
    const { held } = this;
    if (sample.time <= this.passedUntil) {
      this.notify(this.passed.includes(sample.time) ? 'repeated' : 'late', sample.time, sample.seq);
      return;
    }
    const before = held.findLastIndex(({ time }) => time <= sample.time);
    if (before >= 0 && held[before].time === sample.time) {
      // The first value stands, and a missing one is no value.
      if (held[before].condition === 'missing') held[before] = sample;
      this.notify('repeated', sample.time);
    } else if (before === held.length - 1) {
      held.push(sample);
    } else {
      held.splice(before + 1, 0, sample);
    }
  }

  private releaseUntil(time: number): void {
    const { held, passed } = this;
    while (held.length > 0) {
      const sample = held[0];
      const step = sample.time - this.passedUntil;
      const followsOn = step < LEAST_HOLE * this.usualStep && sample.condition !== 'missing';
      if (!followsOn && sample.time > time) return;

      this.learn(step);
      held.shift();
      passed.push(sample.time);
      while (passed[0] < sample.time - this.wait) passed.shift();
      this.pass(sample);
    }
  }

  /** A faster rate is taken up at once and a slower one by degrees, as waiting too often is the lesser harm. */
  private learn(step: number): void {
    if (step === Infinity) return;
    if (step > this.usualStep / 2)
      this.usualStep += (Math.min(step, 2 * this.usualStep) - this.usualStep) / STEP_MEMORY;
    else this.usualStep = step;
  }
}
