import { interpolate } from '../../solver/numerics/arrays.ts';
import { timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass } from './check.ts';
import { isUsable, type Sample } from './sample.ts';

/** The longest bridge, in ms: a second, and a little for a slow clock. That is about a tenth of a long wave at sea. */
export const MAX_BRIDGE = 1050;
/** The same in √(d/g), which is less in a tank. */
const MAX_BRIDGE_IN_TIME_SCALES = 2;
/** On each side. A straight line would leave corners, which the depth gain magnifies. */
const KNOTS = 2;

/** Fills in short runs of samples that have no value, and flags them. */
export class Bridge implements Check {
  private before: Sample[] = [];
  private gap: Sample[] = [];
  private after: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    if (sample.opens) {
      this.flush();
      this.before = [];
    }
    if (isUsable(sample)) this.takeValue(sample);
    else this.takeBlank(sample);
  }

  flush(): void {
    const { before, gap, after } = this;
    if (after.length > 0) {
      const knots = [...before, ...after];
      const [times, heads] = [knots.map(({ time }) => time), knots.map(({ head }) => head)];
      for (const sample of gap) {
        sample.head = interpolate(times, heads, sample.time);
        sample.condition = 'bridged';
      }
    }
    for (const sample of [...gap, ...after]) this.pass(sample);
    if (gap.length > 0) this.before = after;
    this.gap = [];
    this.after = [];
  }

  private takeValue(sample: Sample): void {
    if (this.gap.length > 0) {
      if (this.after.push(sample) === KNOTS) this.flush();
      return;
    }
    if (this.before.push(sample) > KNOTS) this.before.shift();
    this.pass(sample);
  }

  private takeBlank(sample: Sample): void {
    if (this.after.length > 0) this.flush();
    this.gap.push(sample);

    // What was clipped is a crest, and must not be made up.
    const isLost = sample.condition === 'missing' || sample.condition === 'impossible-depth';
    const waveTime = timeScale(this.before.at(-1)?.head ?? 0, sample.site.gravity) * MS_PER_SECOND;
    const longest = Math.min(MAX_BRIDGE, MAX_BRIDGE_IN_TIME_SCALES * waveTime);
    if (!(isLost && this.gap.length * sample.interval <= longest)) this.flush();
  }
}
