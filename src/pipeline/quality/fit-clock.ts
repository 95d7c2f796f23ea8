// The true rate of samples whose stamps jitter, are rounded, or have gaps among them.
import { mean, median } from '../../solver/numerics/arrays.ts';
import type { Sample } from './sample.ts';

/** As shares of the interval: how far a stamp may miss the grid without doubt, for a steady clock and a jittery one. */
export const TOLERANCE = { least: 0.1, greatest: 0.45 };
/** How many times the usual jitter is still jitter. */
export const JITTER_REACH = 5;
/** Rounding moves a stamp by under half an interval, and a line through few stamps may be off by a little more. */
const LARGEST_ROUNDING = 0.6;
/** A step of over this many times the usual one may be a lost sample. Rounding gives such steps too, but often. */
const DOUBLE_STEP = { ratio: 1.6, fewest: 3 };
/** Where noise hides the difference, even steps do no harm. So they stand unless they make the head this much rougher. */
const CLEARLY_ROUGHER = 1.25;

export interface Clock {
  interval: number;
  /** The last stamp, and how far the grid lies after it. They are kept apart because a date has few digits to spare. */
  stamp: number;
  lead: number;
  /** The stamps' usual distance from the grid, in intervals. */
  jitter: number;
}

type Stamped = Pick<Sample, 'time' | 'head'>;

export function stepsBetween(samples: readonly Stamped[]): number[] {
  return samples.slice(1).map(({ time }, i) => time - samples[i].time);
}

/** The lower of two medians, as a gap is a long step. */
export function usualOf(steps: readonly number[]): number {
  return steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
}

/** The clock that best fits two samples or more. */
export function fitClock(samples: readonly Stamped[]): Clock {
  const steps = stepsBetween(samples);
  const usual = usualOf(steps);
  return roundedClock(samples, steps, usual) ?? jitteryClock(samples, steps, usual);
}

/** Steps that stay near the usual one are regular, and any other is a gap. */
function jitteryClock(samples: readonly Stamped[], steps: readonly number[], usual: number): Clock {
  const scatter = median(steps.map((step) => Math.abs(step - usual)));
  const isRegular = (step: number): boolean =>
    Math.abs(step - usual) <= Math.max(TOLERANCE.least * usual, JITTER_REACH * scatter);
  const interval = mean(steps.filter(isRegular));

  const [{ time: stamp }] = samples;
  const firstGap = steps.findIndex((step) => !isRegular(step));
  const unbroken = firstGap < 0 ? samples : samples.slice(0, firstGap + 1);
  const lead = mean(unbroken.map(({ time }, i) => time - stamp - i * interval));
  return { interval, stamp, lead, jitter: scatter / interval };
}

/**
 * Rounded stamps have steps of two lengths, such as 60 and 70 ms at 16 Hz, and yet never stray from one line.
 * Undefined if these are not such.
 */
function roundedClock(samples: readonly Stamped[], steps: readonly number[], usual: number): Clock | undefined {
  if (steps.every((step) => Math.abs(step - usual) <= TOLERANCE.least * usual)) return undefined;
  const doubles = steps.filter((step) => step > DOUBLE_STEP.ratio * usual).length;
  const mayBeUnbroken = doubles >= DOUBLE_STEP.fewest && isSmoothIfEven(samples);
  const whole = mayBeUnbroken ? clockThrough([samples]) : undefined;
  return whole ?? clockThrough(splitAtGaps(samples, DOUBLE_STEP.ratio * usual));
}

/** 8 Hz under tenths has the very stamps of 10 Hz with each fifth sample lost. Only the waves tell them apart. */
function isSmoothIfEven(samples: readonly Stamped[]): boolean {
  let [ifEven, asStamped] = [0, 0];
  for (let i = 1; i + 1 < samples.length; i++) {
    const [before, { time, head }, after] = [samples[i - 1], samples[i], samples[i + 1]];
    const missAt = (share: number): number => Math.abs(before.head + share * (after.head - before.head) - head) || 0;
    ifEven += missAt(1 / 2);
    asStamped += missAt((time - before.time) / (after.time - before.time));
  }
  return ifEven <= CLEARLY_ROUGHER * asStamped;
}

function splitAtGaps(samples: readonly Stamped[], longestStep: number): Stamped[][] {
  const runs: Stamped[][] = [];
  for (const [i, sample] of samples.entries()) {
    if (i === 0 || sample.time - samples[i - 1].time > longestStep) runs.push([]);
    runs[runs.length - 1].push(sample);
  }
  return runs;
}

/** Fits one slope to unbroken runs, by least squares. Undefined if a stamp lies further off than rounding can put it. */
function clockThrough(runs: readonly (readonly Stamped[])[]): Clock | undefined {
  const stamp = runs[0][0].time;
  const points = runs.flatMap((run) => {
    const centre = mean(run.map(({ time }) => time - stamp));
    return run.map(({ time }, i) => ({ index: i - (run.length - 1) / 2, time: time - stamp - centre }));
  });
  const interval = mean(points.map(({ index, time }) => index * time)) / mean(points.map(({ index }) => index ** 2));
  const misses = points.map(({ index, time }) => index * interval - time);
  const sizes = misses.map((miss) => Math.abs(miss) / interval);
  if (!sizes.every((size) => size <= LARGEST_ROUNDING)) return undefined;
  return { interval, stamp, lead: misses[0], jitter: mean(sizes) };
}
