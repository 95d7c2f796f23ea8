import { firstAtLeast, mean } from '../../solver/numerics/arrays.ts';
import type { Rows } from '../blocks.ts';

/** A lower pulse, as a share of the head, is so long that the hydrostatic reading is already right. */
const MIN_PEAK_SHARE = 0.01;
/** The peak must also clear the noise threshold this many times. */
const MIN_PEAK_IN_THRESHOLDS = 3;
/** The width at half height of the lowest solitary wave, in √(d/g). Anything wider is a long wave. */
export const MAX_WIDTH_IN_TIME_SCALES = 20;

// Distances from the peak, in widths at half height.
/** Here sech² has fallen to 0.4 %. */
export const FOOT = 2;
/** The water must be calm from the foot to here, on both sides. */
const CALM_UNTIL = 5;
/** No crest of a like height may come within this distance. The longest swell in shallow water has one. */
export const ALONE_UNTIL = 16;

// Shares of the peak.
/** Calm water may still hold the dispersive tail that trails a real solitary wave. */
const CALM_SHARE = 0.25;
const LIKE_HEIGHT_SHARE = 0.6;

export interface Pulse {
  /** At half height, in ms. */
  readonly width: number;
  /** The anomaly of the still water ahead, and the number of samples that gave it. */
  readonly base: number;
  readonly baseSamples: number;
}

/**
 * Decides whether a sample is the peak of a solitary wave: a pulse that rises from calm water,
 * returns to it, and has no like neighbour. It is undecided while that depends on samples to come.
 */
export function findPulse(
  rows: Rows<'smooth'>,
  index: number,
  { level, threshold, maxWidth }: { readonly level: number; readonly threshold: number; readonly maxWidth: number },
  ended: boolean,
): Pulse | 'undecided' | undefined {
  const { columns, from, to } = rows;
  const { time, smooth } = columns;
  const peak = smooth[index];
  if (peak < Math.max(MIN_PEAK_SHARE * level, MIN_PEAK_IN_THRESHOLDS * threshold)) return undefined;

  let halfHeight = index;
  while (halfHeight > from && smooth[halfHeight] > peak / 2) halfHeight--;
  const width = 2 * (time[index] - time[halfHeight]);
  if (smooth[halfHeight] > peak / 2 || !(width <= maxWidth)) return undefined;

  // Nearly every crest of a sea ends here, with a trough ahead of it.
  const calmFrom = firstAtLeast(time, time[index] - CALM_UNTIL * width, from, to);
  const calmTo = firstAtLeast(time, time[index] - FOOT * width, from, to);
  if (variesBy(smooth, calmFrom, calmTo) >= 2 * CALM_SHARE * peak) return undefined;
  return lonePulse(rows, index, width, ended);
}

function lonePulse(
  rows: Rows<'smooth'>,
  index: number,
  width: number,
  ended: boolean,
): Pulse | 'undecided' | undefined {
  const { time, smooth } = rows.columns;
  const peak = smooth[index];
  const indexAt = (widths: number): number => firstAtLeast(time, time[index] + widths * width, rows.from, rows.to);
  const between = (from: number, to: number): Float64Array => smooth.subarray(indexAt(from), indexAt(to));
  const ahead = between(-CALM_UNTIL, -FOOT);
  const base = mean(ahead);
  const isCalm = (value: number): boolean => Math.abs(value - base) < CALM_SHARE * peak;
  const isLower = (value: number): boolean => value < LIKE_HEIGHT_SHARE * peak;

  const standsAlone =
    Math.abs(base) < CALM_SHARE * peak &&
    ahead.every(isCalm) &&
    between(FOOT, CALM_UNTIL).every(isCalm) &&
    smooth.subarray(indexAt(-FOOT), index).every((value) => value < peak) &&
    between(0, FOOT).every((value) => value <= peak) &&
    between(-ALONE_UNTIL, -FOOT).every(isLower) &&
    between(FOOT, ALONE_UNTIL).every(isLower);
  if (!standsAlone) return undefined;

  if (indexAt(ended ? FOOT : ALONE_UNTIL) < rows.to) return { width, base, baseSamples: ahead.length };
  return ended ? undefined : 'undecided';
}

function variesBy(values: Float64Array, from: number, to: number): number {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let i = from; i < to; i++) {
    lowest = Math.min(lowest, values[i]);
    highest = Math.max(highest, values[i]);
  }
  return highest - lowest;
}
