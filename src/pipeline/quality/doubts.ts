// What the checks found, by time, for those who judge the waves a minute later.
import { QUALITY } from '../../model/quality.ts';
import { Spans } from '../spans.ts';
import { givesWaves, isRough, type Sample } from './sample.ts';

/** In √(d/g): how far the depth correction spreads a rough sample, and how far from a gap a crest must lie to be seen whole. */
export const ROUGH_REACH = 6;
export const BREAK_REACH = 1;
/** In √(d/g): a wave's trough lies within this of its crest. */
export const WAVE_REACH = 20;

export class Doubts {
  private readonly rough = new Spans();
  /** Gaps, steps, and samples that give no waves. */
  private readonly breaks = new Spans();
  private readonly oldAir = new Spans();
  private checkedUntil = -Infinity;

  add(samples: readonly Sample[]): void {
    for (const sample of samples) {
      const { time } = sample;
      const before = this.checkedUntil > -Infinity ? this.checkedUntil : time;
      this.checkedUntil = time;
      if (isRough(sample)) this.rough.add(before, time);
      // A stretch that is too short for a surface still shows its crests.
      if (sample.opens || !(givesWaves(sample) || sample.limit === 'too-short')) this.breaks.add(before, time);
      if (sample.remark === 'old-barometer') this.oldAir.add(before, time);
    }
  }

  /** `unit` is √(d/g), in ms. */
  isRoughAt(time: number, unit: number): boolean {
    return this.rough.touches(time - ROUGH_REACH * unit, time + ROUGH_REACH * unit);
  }

  isCrestRead(time: number, unit: number): boolean {
    return !this.isRoughAt(time, unit) && !this.isBrokenWithin(time, BREAK_REACH * unit);
  }

  isTroughRough(crestTime: number, unit: number): boolean {
    return this.rough.touches(crestTime - WAVE_REACH * unit, crestTime);
  }

  /** The end of the readings counts too. */
  private isBrokenWithin(time: number, reach: number): boolean {
    return this.checkedUntil < time + reach || this.breaks.touches(time - reach, time + reach);
  }

  levelQuality(from: number, to: number): number {
    return this.oldAir.touches(from, to) ? QUALITY.suspect : QUALITY.good;
  }

  forgetBefore(time: number): void {
    for (const spans of [this.rough, this.breaks, this.oldAir]) spans.forgetBefore(time);
  }
}
