// Samples that are sound, and yet can give no waves.
import { mean } from '../../solver/numerics/arrays.ts';
import { timeScaleUnder } from '../../solver/water.ts';
import { LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass } from './check.ts';
import { givesWaves, isSlow, isUsable, type Sample } from './sample.ts';

/** In metres. Here a swell of 20 s is down to a seventieth of its height. */
const DEEPEST_FOR_WAVES = 500;
/** In √(d/g), of which a wave takes about ten: the least that gives a surface, and the least that gives a sea state. */
export const SHORTEST = { stretch: 30, burst: 100 };

/** Marks the samples that are too slow or too deep, and where stretches and bursts begin. */
export class WaveLimits implements Check {
  private stretch: 'none' | 'deep' | 'shallow' = 'none';
  private afresh = false;
  /** The readings since the last long gap. */
  private readonly spell = { from: Number.NaN, to: -Infinity };

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    if (sample.opens || !isUsable(sample)) this.stretch = 'none';
    // The level cannot be carried over a time in which the sensor may have been moved.
    this.afresh ||= sample.opens === 'afresh' || sample.condition === 'moving';
    if (isUsable(sample)) this.mark(sample);
    this.pass(sample);
  }

  flush(): void {}

  private mark(sample: Sample): void {
    if (this.stretch === 'none') {
      sample.opens = this.afresh ? 'afresh' : 'after-gap';
      this.afresh = false;
      this.stretch = sample.head > DEEPEST_FOR_WAVES ? 'deep' : 'shallow';
    }
    if (isSlow(sample)) sample.limit = 'too-slow';
    else if (this.stretch === 'deep') sample.limit = 'too-deep';
    else this.followBursts(sample);
  }

  /** What follows a burst is taken for another. */
  private followBursts(sample: Sample): void {
    const { spell } = this;
    if (sample.time - spell.to > LONGEST_CARRY) {
      const length = spell.to - spell.from;
      sample.startsBurst ||=
        length >= lasting(SHORTEST.burst, sample) && length <= sample.site.seaStateSpan * MS_PER_SECOND;
      spell.from = sample.time;
    }
    spell.to = sample.time;
  }
}

/** So many √(d/g) at a sample's depth, in ms. */
export function lasting(timeScales: number, { head, site }: Pick<Sample, 'head' | 'site'>): number {
  return timeScales * timeScaleUnder(head, site) * MS_PER_SECOND;
}

/** Holds the start of each stretch until it is long enough for a surface. One that ends sooner gives only its level. */
export class ShortStretches implements Check {
  private held: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    if (sample.opens || !givesWaves(sample)) this.flush();
    const first = this.held.length > 0 ? this.held[0] : sample;
    if (!first.opens || !givesWaves(sample)) {
      this.pass(sample);
      return;
    }
    this.held.push(sample);
    if (sample.time - first.time < lasting(SHORTEST.stretch, first)) return;
    for (const one of this.held.splice(0)) this.pass(one);
  }

  /** It passes on copies, since the early alerts have these samples too. */
  flush(): void {
    if (this.held.length === 0) return;
    const level = mean(this.held.map(({ head }) => head));
    for (const sample of this.held.splice(0)) this.pass({ ...sample, limit: 'too-short', head: level });
  }
}
