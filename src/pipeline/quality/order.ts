import type { Notify } from '../../records/conditions.ts';
import type { Check, Pass } from './check.ts';
import type { Sample } from './sample.ts';

/** Sorts samples by time and drops repeats. It holds each until one `wait` ms newer arrives. */
export class Order implements Check {
  private readonly held: Sample[] = [];
  private releasedUntil = -Infinity;

  constructor(
    private readonly pass: Pass,
    private readonly wait: number,
    private readonly notify: Notify,
  ) {}

  take(sample: Sample): void {
    this.insert(sample);
    // Release follows the sample in hand, not the newest, so one stray time ahead harms no other.
    this.releaseUntil(sample.time - this.wait);
  }

  flush(): void {
    this.releaseUntil(Infinity);
  }

  private insert(sample: Sample): void {
    const { held } = this;
    if (sample.time <= this.releasedUntil) {
      this.notify(sample.time === this.releasedUntil ? 'repeated' : 'late', sample.time, sample.seq);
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
    while (this.held.length > 0 && this.held[0].time <= time) {
      const sample = this.held[0];
      this.held.shift();
      this.releasedUntil = sample.time;
      this.pass(sample);
    }
  }
}
