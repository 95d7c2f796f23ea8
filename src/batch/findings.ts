import type { Notice } from '../model/quality.ts';
import { isSlow, isUsable, type Sample } from '../pipeline/quality/sample.ts';
import { gaugePressure } from '../pipeline/quality/status.ts';

/** So many places are remembered for each finding. The rest are only counted. */
const PLACES_KEPT = 5;
/** Readings further apart than this, in ms, and than a few of their steps, are in separate places. */
const APART = { time: 1500, steps: 1.5 };
/** A sensor's offset is measured over whole minutes in air, in ms. */
const OFFSET_SPELL = 60_000;
/** A logger has a few rates. More than this many are a clock with none. */
const MOST_RATES = 100;

export interface Span {
  readonly start: number;
  end: number;
}

/** Where something happened, in bounded memory. */
export class Places {
  readings = 0;
  count = 0;
  /** In ms. */
  duration = 0;
  readonly first: Span[] = [];
  private last: Span | undefined;

  add(time: number, step: number): void {
    this.readings++;
    if (this.last && Math.abs(time - this.last.end) <= Math.max(APART.time, APART.steps * step)) {
      this.duration += Math.max(0, time - this.last.end);
      this.last.end = time;
    } else {
      this.open({ start: time, end: time });
    }
  }

  open(span: Span): void {
    this.count++;
    this.duration += span.end - span.start;
    this.last = span;
    if (this.first.length < PLACES_KEPT) this.first.push(span);
  }
}

/** What the checks found of a whole record. */
export class Findings {
  readonly notices = new Map<Notice, Places>();
  /** Those that were too long to bridge. */
  readonly gaps = new Places();
  /** Runs of samples at a rate that can show waves, and their total length in ms. */
  readonly stretches = { count: 0, duration: 0 };
  /** The number of samples at each interval, in ms. */
  readonly intervals = new Map<number, number>();
  readonly depth = { count: 0, sum: 0, least: Infinity, greatest: -Infinity };
  /** In Pa, of whole minutes in air. Handling and splashes only add pressure, so the least is the sensor's own. */
  readonly offset = { least: Infinity, greatest: -Infinity };
  /** Whether any sample can give waves. */
  givesWaves = false;
  private previous: Sample | undefined;
  private step = 0;
  private rounded = { step: 0, interval: 0 };
  private longStep: Span | undefined;
  private inAir: { since: number; sum: number; count: number } | undefined;

  readonly notify = (notice: Notice, time: number): void => {
    if (notice === 'late' || notice === 'repeated') this.note(notice, time);
  };

  add(samples: readonly Sample[]): void {
    for (const sample of samples) {
      this.givesWaves ||= isUsable(sample) && !sample.limit;
      this.addTiming(sample);
      if (sample.condition !== 'ok') this.note(sample.condition, sample.time);
      if (sample.limit) this.note(sample.limit, sample.time);
      if (isUsable(sample)) this.addDepth(sample.head + sample.site.sensorHeight);
      this.addAir(sample);
      this.previous = sample;
    }
  }

  private note(notice: Notice, time: number): void {
    const places = this.notices.get(notice) ?? new Places();
    this.notices.set(notice, places);
    places.add(time, this.step);
  }

  private addTiming(sample: Sample): void {
    const { previous, stretches, intervals } = this;
    const step = sample.time - (previous?.time ?? sample.time);
    const usual = isSlow(sample) ? this.step || step : sample.interval;
    const isGap = step > APART.steps * Math.max(usual, previous && !isSlow(previous) ? previous.interval : 0);
    // Between slow readings a longer step is a gap only if the next is short again, and otherwise a new rate.
    if (this.longStep && this.step > APART.steps * step) this.gaps.open(this.longStep);
    this.longStep = previous && isGap ? { start: previous.time, end: sample.time } : undefined;
    if (this.longStep && !isSlow(sample)) {
      this.gaps.open(this.longStep);
      this.longStep = undefined;
    }
    this.step = isSlow(sample) ? step : sample.interval;

    if (!isSlow(sample)) {
      const startsBurst = sample.opens === 'afresh' && sample.condition !== 'step' && previous && isUsable(previous);
      if (!previous || isGap || startsBurst || isSlow(previous)) stretches.count++;
      stretches.duration += sample.interval;
    }
    // Rounding is slow, and a steady clock repeats its step.
    if (this.step !== this.rounded.step) {
      this.rounded = { step: this.step, interval: Number(this.step.toPrecision(isSlow(sample) ? 6 : 3)) };
    }
    const { interval } = this.rounded;
    const count = intervals.get(interval);
    if (count || (interval > 0 && intervals.size < MOST_RATES)) intervals.set(interval, (count ?? 0) + 1);
  }

  private addDepth(value: number): void {
    const { depth } = this;
    depth.count++;
    depth.sum += value;
    depth.least = Math.min(depth.least, value);
    depth.greatest = Math.max(depth.greatest, value);
  }

  private addAir(sample: Sample): void {
    if (sample.condition !== 'out-of-water') {
      this.inAir = undefined;
      return;
    }
    this.inAir ??= { since: sample.time, sum: 0, count: 0 };
    const { inAir, offset } = this;
    inAir.sum += gaugePressure(sample);
    inAir.count++;
    if (sample.time - inAir.since < OFFSET_SPELL) return;
    offset.least = Math.min(offset.least, inAir.sum / inAir.count);
    offset.greatest = Math.max(offset.greatest, inAir.sum / inAir.count);
    this.inAir = undefined;
  }
}
