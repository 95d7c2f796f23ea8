import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { continuation } from '../../solver/numerics/continuation.ts';
import { timeScaleUnder, type Water } from '../../solver/water.ts';
import { type Columns, type DetrendedBlock, endOfStep, MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';

/**
 * The part of a window that is kept is at least this many √(d/g), and half as much again lies on
 * each side. The depth correction rings about that far: a shorter margin costs percents at the joins.
 */
const MIN_CORE_IN_TIME_SCALES = 32;
/** A slow sensor in shallow water would otherwise have too few samples to transform. */
const MIN_CORE_SAMPLES = 32;

export interface Window {
  /** The samples that this window answers for. */
  readonly core: Columns<'level' | 'anomaly'>;
  /** The time of the sample after them, unless the stretch ends there. */
  readonly nextTime: number | undefined;
  /** The core with `margin` samples on each side. Beyond the stretch they are made up, and suspect. */
  readonly anomaly: Float64Array;
  readonly quality: Float64Array;
  readonly margin: number;
  /** The part of those that is real. */
  readonly measured: { readonly from: number; readonly to: number };
  /** Seconds between samples. */
  readonly interval: number;
}

/** Cuts a stretch into overlapping windows. They are aligned to absolute time, so a replay cuts the same ones. */
export function window(water: Water): OperatorFunction<DetrendedBlock, Window> {
  return staged(() => new Windower(water));
}

/** In ms. It is a power of two in seconds, so that one window's end suits the next when the depth changes. */
function coreLength(waveTime: number, interval: number): number {
  const least = Math.max(MIN_CORE_IN_TIME_SCALES * waveTime, MIN_CORE_SAMPLES * interval);
  return MS_PER_SECOND * 2 ** Math.ceil(Math.log2(least));
}

class Windower implements Stage<DetrendedBlock, Window> {
  private readonly samples = new SampleBuffer(['level', 'anomaly', 'quality']);
  /** Where the next core begins. */
  private next = 0;

  constructor(private readonly water: Water) {}

  push(block: DetrendedBlock): Window[] {
    this.samples.append(block);
    return this.drain(false);
  }

  flush(): Window[] {
    return this.drain(true);
  }

  private drain(ended: boolean): Window[] {
    const { samples } = this;
    const windows: Window[] = [];
    while (this.next < samples.length && (samples.length > 1 || ended)) {
      const step = samples.meanStep() || MS_PER_SECOND;
      const level = samples.columns.level[samples.first + this.next];
      const length = coreLength(timeScaleUnder(level, this.water), step / MS_PER_SECOND);
      const coreEnd = endOfStep(samples.timeAt(this.next), length);
      const end = samples.countBefore(coreEnd);
      const margin = Math.round(length / 2 / step);
      if (end + margin > samples.length && !ended) break;

      windows.push(this.cut(end, margin));
      // Twice the margin is kept, in case the water deepens and the next window is twice as long.
      const spent = Math.max(0, end - 2 * margin);
      samples.drop(spent);
      this.next = end - spent;
    }
    return windows;
  }

  private cut(end: number, margin: number): Window {
    const { samples } = this;
    const first = this.next - margin;
    const from = Math.max(0, first);
    const to = Math.min(samples.length, end + margin);
    const measured = { from: from - first, to: to - first };
    const real = samples.view(from, to);
    const length = end + margin - first;
    const { anomaly, quality } = to - from === length ? real : padded(real, measured.from, length, margin);

    const step = samples.meanStep(from, to) || MS_PER_SECOND;
    const core = samples.view(this.next, end);
    const nextTime = end < samples.length ? samples.timeAt(end) : undefined;
    return { core, nextTime, anomaly, quality, margin, measured, interval: step / MS_PER_SECOND };
  }
}

/** The real samples of a window that reaches beyond its stretch, with `before` made-up ones, and more up to its length. */
function padded(
  real: Columns<'anomaly' | 'quality'>,
  before: number,
  length: number,
  margin: number,
): Pick<Window, 'anomaly' | 'quality'> {
  const end = before + real.time.length;
  const anomaly = new Float64Array(length);
  anomaly.set(real.anomaly, before);
  if (before > 0) anomaly.set(continuation(real.anomaly.toReversed(), margin).subarray(0, before).reverse());
  if (end < length) anomaly.set(continuation(real.anomaly, margin).subarray(0, length - end), end);
  const quality = new Float64Array(length).fill(QUALITY.suspect);
  quality.set(real.quality, before);
  return { anomaly, quality };
}
