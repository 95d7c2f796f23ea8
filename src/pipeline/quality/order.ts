import type { Notify } from '../../model/quality.ts';
import { firstAtLeast } from '../../solver/numerics/arrays.ts';
import type { Check, Pass } from './check.ts';
import { doubt, type Sample } from './sample.ts';

/** A step of this many times the usual one may have a reading missing in it. Rounded stamps give up to 1.6. */
const LEAST_HOLE = 1.75;
/** The usual step follows about this many. */
const STEP_MEMORY = 16;
/** Samples that lie closer than this share of the usual step claim the same place. */
const SAME_PLACE = 0.75;
/** In ms: how far back a clock's step is known by the values that it contradicts, and how many of those it takes. */
const CLOCK_STEP = { reach: 15_000, conflicts: 2 };

/**
 * Sorts samples by time and drops repeats. One that follows the last without a hole goes straight on, so that alerts
 * do not wait. Any other is held until the hole is filled, or until one `wait` ms newer arrives.
 */
export class Order implements Check {
  private readonly held: Sample[] = [];
  /** Those of them that came far ahead of their turn. */
  private readonly strays = new Set<Sample>();
  /** What has lately been passed on. */
  private readonly passed = { time: [-Infinity], raw: [Number.NaN] };
  private readonly conflicts = { count: 0, isNew: false };
  private usualStep = Number.NaN;

  constructor(
    private readonly pass: Pass,
    private readonly wait: number,
    private readonly notify: Notify,
  ) {}

  take(sample: Sample): void {
    const step = sample.time - this.passedUntil;
    if (this.held.length === 0 && step > 0 && this.followsOn(sample, step)) {
      this.passOn(sample, step);
      return;
    }
    // Release follows the sample in hand, not the newest, so one stray time ahead harms no other.
    const waitedUntil = sample.time - this.wait;
    this.insert(sample);
    this.releaseUntil(waitedUntil);
  }

  flush(): void {
    for (const stray of this.strays) this.setAside(stray);
    this.releaseUntil(Infinity);
  }

  private get passedUntil(): number {
    return this.passed.time[this.passed.time.length - 1];
  }

  private insert(sample: Sample): void {
    const { held } = this;
    if (sample.time <= this.passedUntil) {
      this.takeOld(sample);
      return;
    }
    if (held.length > 0) this.findStrays(sample);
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

  private takeOld({ time, raw, seq }: Sample): void {
    const { passed, conflicts } = this;
    const next = firstAtLeast(passed.time, time);
    const isRepeat = passed.time[next] === time;
    this.notify(isRepeat ? 'repeated' : 'late', time, seq);
    const hasNoPlace = passed.time[next] - passed.time[next - 1] < LEAST_HOLE * this.usualStep;
    if (!(isRepeat ? Math.abs(raw - passed.raw[next]) > 0 : hasNoPlace)) return;
    conflicts.count++;
    conflicts.isNew = true;
  }

  /** A stray waits in case it is only early, and gives way to the reading that truly has its time. */
  private findStrays({ time }: Sample): void {
    for (const stray of this.strays)
      if (Math.abs(stray.time - time) < SAME_PLACE * this.usualStep) this.setAside(stray);
    const farAhead = time + Math.max(this.wait, CLOCK_STEP.reach);
    const newest = this.held.at(-1);
    if (newest && newest.time > farAhead && this.passedUntil > -Infinity) this.strays.add(newest);
  }

  private setAside(stray: Sample): void {
    this.strays.delete(stray);
    this.held.splice(this.held.indexOf(stray), 1);
    this.notify('stray', stray.time);
  }

  private releaseUntil(time: number): void {
    const { held, strays } = this;
    while (held.length > 0) {
      const sample = held[0];
      const step = sample.time - this.passedUntil;
      const isDue = sample.time <= time || (this.followsOn(sample, step) && !strays.has(sample));
      if (!isDue) return;
      held.shift();
      strays.delete(sample);
      this.passOn(sample, step);
    }
  }

  private followsOn({ condition }: Sample, step: number): boolean {
    return step < LEAST_HOLE * this.usualStep && condition !== 'missing';
  }

  private passOn(sample: Sample, step: number): void {
    const { passed, conflicts } = this;
    this.learn(step);
    passed.time.push(sample.time);
    passed.raw.push(sample.raw);
    const span = Math.max(this.wait, CLOCK_STEP.reach);
    if (passed.time[0] < sample.time - 2 * span) {
      const stale = firstAtLeast(passed.time, sample.time - span);
      for (const column of [passed.time, passed.raw]) column.splice(0, stale);
    }

    if (!conflicts.isNew) conflicts.count = 0;
    if (conflicts.count >= CLOCK_STEP.conflicts) doubt(sample, 'clock-step');
    conflicts.isNew = false;
    this.pass(sample);
  }

  /** A faster rate is taken up at once and a slower one by degrees, as waiting too often is the lesser harm. */
  private learn(step: number): void {
    if (step === Infinity) return;
    if (step > this.usualStep / 2)
      this.usualStep += (Math.min(step, 2 * this.usualStep) - this.usualStep) / STEP_MEMORY;
    else this.usualStep = step;
  }
}
