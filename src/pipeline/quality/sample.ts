import { CONDITIONS, type Condition, type Limit, QUALITY, type Remark } from '../../model/quality.ts';
import type { Site } from '../../model/site.ts';

/** One reading on its way through the checks, each of which may amend it. */
export interface Sample {
  time: number;
  /** Metres of water over the sensor. NaN if the reading gives none. */
  head: number;
  /** The same before the air is taken off, so that it repeats exactly when the sensor does. */
  readonly raw: number;
  /** In m/s, from an instrument that measures it. No check looks at it. */
  readonly velocity: { readonly east: number; readonly north: number } | undefined;
  readonly absolute: boolean;
  readonly site: Site;
  readonly seq: number | undefined;
  condition: Condition;
  /** Milliseconds between the samples of its stretch. Infinite if they are too far apart for waves. */
  interval: number;
  /** Set on the first sample of a stretch. After a mere gap the level carries on. */
  opens: 'after-gap' | 'afresh' | undefined;
  /** In metres: how far the head has jumped, at a step or at what seems a slipped sample. */
  stepSize: number | undefined;
  /** Whether it is the first of one of a logger's bursts. */
  startsBurst: boolean;
  limit: Limit | undefined;
  readonly remark: Remark | undefined;
  /** The time of the last reading that the checks have used on it. */
  seenUntil: number;
}

/** What is left to know of it once the checks are done. */
export type Checked = Readonly<
  Pick<Sample, 'time' | 'head' | 'site' | 'condition' | 'opens' | 'startsBurst' | 'limit'>
>;

export function qualityOf({ condition }: Checked): number {
  // Every check asks this of every sample, and nearly all are spared the look-up.
  return condition === 'ok' ? QUALITY.good : CONDITIONS[condition].quality;
}

export function isUsable(sample: Checked): boolean {
  return qualityOf(sample) <= QUALITY.suspect;
}

export function givesWaves(sample: Checked): boolean {
  return isUsable(sample) && !sample.limit;
}

/** Whether it stays in its stretch although it is wrong. The depth correction magnifies that, and spreads it. */
export function isRough({ condition }: Checked): boolean {
  return condition === 'rough' || condition === 'clock-step';
}

/** Whether its head can be taken as it stands. */
export function isSound(sample: Checked): boolean {
  return isUsable(sample) && !isRough(sample);
}

export function isSlow({ interval }: Sample): boolean {
  return interval === Infinity;
}

/** Intervals that differ by less than this share are one rate, as measured twice. */
const SAME_RATE = 0.02;

export function isSameRate(interval: number, other: number): boolean {
  return Math.abs(interval / other - 1) < SAME_RATE;
}

/** A sample keeps the first doubt that is raised about it. */
export function doubt(sample: Sample, condition: Condition): void {
  if (sample.condition === 'ok') sample.condition = condition;
}
