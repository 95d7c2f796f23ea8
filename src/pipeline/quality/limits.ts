import { mean } from '../../solver/numerics/arrays.ts';
import { timeScaleUnder } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass } from './check.ts';
import { isSlow, isUsable, type Sample } from './sample.ts';

/** In metres. Here a swell of 20 s is down to a seventieth of its height. */
const DEEPEST_FOR_WAVES = 500;
/** In √(d/g): about three waves. */
const SHORTEST_STRETCH = 30;

/** Marks the samples that are sound, and yet can give no waves. It also opens a stretch after any that are not sound. */
export class WaveLimits implements Check {
  /** The start of a stretch, until it is long enough. */
  private held: Sample[] = [];
  private stretch: 'none' | 'short' | 'deep' | 'long' = 'none';
  private afresh = false;

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    if (sample.opens || !isUsable(sample)) this.flush();
    // The level cannot be carried over a time in which the sensor may have been moved.
    this.afresh ||= sample.opens === 'afresh' || sample.condition === 'moving';
    if (!isUsable(sample)) {
      this.pass(sample);
      return;
    }

    if (this.stretch === 'none') {
      sample.opens = this.afresh ? 'afresh' : 'after-gap';
      this.afresh = false;
      this.stretch = sample.head > DEEPEST_FOR_WAVES ? 'deep' : 'short';
    }
    if (isSlow(sample)) sample.limit = 'too-slow';
    else if (this.stretch === 'deep') sample.limit = 'too-deep';

    if (sample.limit || this.stretch === 'long') this.pass(sample);
    else this.hold(sample);
  }

  flush(): void {
    const level = mean(this.held.map(({ head }) => head));
    for (const sample of this.held) Object.assign(sample, { limit: 'too-short', head: level });
    this.release();
    this.stretch = 'none';
  }

  private hold(sample: Sample): void {
    this.held.push(sample);
    const [first] = this.held;
    if (sample.time - first.time < SHORTEST_STRETCH * timeScaleUnder(first.head, first.site) * MS_PER_SECOND) return;
    this.stretch = 'long';
    this.release();
  }

  private release(): void {
    for (const sample of this.held) this.pass(sample);
    this.held = [];
  }
}
