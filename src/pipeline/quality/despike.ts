import { median } from '../../solver/numerics/arrays.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { frontRoughness, samplesAhead, samplesBehind } from './bore-fronts.ts';
import type { Check, Pass } from './check.ts';
import { Resolution } from './resolution.ts';
import { doubt, isSameRate, isSlow, isUsable, type Sample } from './sample.ts';
import { explainAsSpikeOrStep, fourthDifference, REACH, SPIKE_WEIGHT, WIDEST_SPIKE } from './spike-shapes.ts';

/**
 * Under a head h, the fourth derivative of the head is at most this times g²/h. Short waves die away with depth and
 * long ones bend slowly: the steepest free wave gives 0.2, and the highest solitary wave about 1.
 */
const SHARPEST_WAVE = 2;
/** However slow the sampling, no wave moves one sample alone by this share of the head. */
const LARGEST_SWING = 0.5;
/** In the mean size of the noise. That is over six standard deviations. */
const NOISE_REACH = 8;
/** The noise is first measured on this many samples, and then follows this many. */
const NOISE_SAMPLES = { first: 64, following: 256 };
/** In the sensor's last digit: a flicker of that is no spike. */
const LEAST_SPIKE_IN_DIGITS = 1.5;
/** What is neither a spike nor a step is flagged, and is set aside beyond this many times the limit. */
const GARBLED = 10;
/** A step of up to this many times the wave's own change between samples is a sample that the logger lost or repeated. */
const LARGEST_SLIP = 1.5;

/** Samples that are no longer needed are let go so many at a time. */
const SPENT_TOGETHER = 16;

const LOOK_BACK = 2 * REACH;
const LOOK_AHEAD = 3 * REACH + WIDEST_SPIKE - 1;

/**
 * Removes spikes and marks steps. Both are judged by what waves can do at the depth, never by the sea's own size.
 * The front of a bore and a sample that the logger slipped are neither, and are left as they are.
 */
export class Despike implements Check {
  /** Some that have been passed on, and then those from `next`, which have not. */
  private samples: Sample[] = [];
  private next = 0;
  /** How many of those that have been passed on were last found to be needed. */
  private needed = 0;
  private noise: number | undefined;
  private interval = Number.NaN;
  private readonly resolution = new Resolution();

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const applies = isUsable(sample) && !isSlow(sample);
    if (sample.opens || !applies) this.flush();
    // The noise is the sensor's, so it holds across a gap. It would take long to measure again, and alerts wait on that.
    if (sample.opens && !isSameRate(sample.interval, this.interval)) this.noise = undefined;
    this.interval = sample.interval;
    if (!applies) {
      this.pass(sample);
      return;
    }
    const { samples } = this;
    if (samples.length > 0) this.resolution.note(sample.raw - samples[samples.length - 1].raw);
    samples.push(sample);
    this.drain(false);
  }

  flush(): void {
    this.drain(true);
    this.passUntil(this.samples.length);
    this.samples = [];
    this.next = 0;
  }

  private drain(ended: boolean): void {
    const { samples } = this;
    if (this.noise === undefined && samples.length < NOISE_SAMPLES.first && !ended) return;

    for (let i = Math.max(this.next, REACH); i + REACH < samples.length; i++) {
      this.noise ??= this.firstNoise();
      const limit = this.limitAt(i, this.noise);
      const size = Math.abs(fourthDifference(samples, i));
      if (size > limit) {
        const lookAhead = Math.max(LOOK_AHEAD, samplesAhead(samples[i - REACH]));
        if (i + lookAhead >= samples.length && !ended) break;
        const nearFronts = limit + frontRoughness(samples, i);
        if (size > nearFronts) this.mend(i, nearFronts);
      }
      this.noise += (Math.min(size, limit) - this.noise) / NOISE_SAMPLES.following;
      this.passUntil(i + 1);
    }
    if (this.next >= this.needed + SPENT_TOGETHER) this.forgetSpent();
  }

  private forgetSpent(): void {
    this.needed = Math.max(LOOK_BACK, samplesBehind(this.samples[this.next - 1]));
    this.next -= this.samples.splice(0, Math.max(0, this.next - this.needed)).length;
  }

  private firstNoise(): number {
    const centres = this.samples.slice(REACH, -REACH);
    return median(centres.map((_, i) => Math.abs(fourthDifference(this.samples, i + REACH))));
  }

  /** The largest fourth difference that waves and noise can give. */
  private limitAt(index: number, noise: number): number {
    // The sample itself is in doubt, so the depth is taken from before it.
    const { head, interval, site } = this.samples[index - REACH];
    const depth = Math.abs(head);
    const fall = site.gravity * (interval / MS_PER_SECOND) ** 2;
    const waves = (SHARPEST_WAVE * fall ** 2) / depth;
    const flicker = SPIKE_WEIGHT * LEAST_SPIKE_IN_DIGITS * this.resolution.value;
    return Math.min(waves, SPIKE_WEIGHT * LARGEST_SWING * depth) + Math.max(NOISE_REACH * noise, flicker);
  }

  private mend(index: number, limit: number): void {
    const from = Math.max(0, index - LOOK_BACK);
    const around = this.samples.slice(from, index + LOOK_AHEAD + 1);
    const fault = explainAsSpikeOrStep(around, { earliest: this.next - from, latest: index + REACH - from }, limit);

    if (fault?.kind === 'spike') {
      for (const [i, size] of fault.sizes.entries()) {
        around[fault.at + i].head -= size;
        around[fault.at + i].condition = 'spike';
      }
    } else if (fault?.kind === 'step') {
      this.takeStep(from + fault.at, fault.sizes[0]);
    } else if (Math.abs(fourthDifference(this.samples, index)) > GARBLED * limit) {
      this.samples[index].condition = 'garbled';
    } else {
      doubt(this.samples[index], 'rough');
    }
  }

  /** What lies before the step is passed on, and stands in the window as copies that have no step. */
  private takeStep(at: number, size: number): void {
    const { samples } = this;
    const ownChange = samples[at].head - size - samples[at - 1].head;
    if (Math.abs(size) > LARGEST_SLIP * Math.abs(ownChange)) {
      // Where the clock has stepped, the waves are cut and the water is where it was.
      const isCut = samples
        .slice(Math.max(0, at - REACH), at + REACH + 1)
        .some(({ condition }) => condition === 'clock-step');
      const found = isCut
        ? { condition: 'clock-step', opens: 'after-gap' }
        : { condition: 'step', opens: 'afresh', stepSize: size };
      Object.assign(samples[at], found);
    } else {
      samples[at].stepSize = size;
    }
    this.passUntil(at);
    for (let i = 0; i < at; i++) samples[i] = { ...samples[i], head: samples[i].head + size };
  }

  private passUntil(end: number): void {
    while (this.next < end) this.pass(this.samples[this.next++]);
  }
}
