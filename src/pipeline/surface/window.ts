import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { continuation } from '../../solver/numerics/continuation.ts';
import { timeScaleUnder, type Water } from '../../solver/water.ts';
import { type DetrendedBlock, MS_PER_SECOND } from '../blocks.ts';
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
  readonly core: DetrendedBlock;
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

  push(block: DetrendedBlock): Iterable<Window> {
    this.samples.append(block);
    return this.drain(false);
  }

  flush(): Iterable<Window> {
    return this.drain(true);
  }

  private *drain(ended: boolean): Iterable<Window> {
    const { samples } = this;
    while (this.next < samples.length) {
      if (samples.length === 1 && !ended) return;

      const step = samples.meanStep() || MS_PER_SECOND;
      const length = coreLength(timeScaleUnder(samples.at('level', this.next), this.water), step / MS_PER_SECOND);
      const coreEnd = (Math.floor(samples.at('time', this.next) / length) + 1) * length;
      const end = samples.countBefore(coreEnd);
      const margin = Math.round(length / 2 / step);
      if (end + margin > samples.length && !ended) return;

      yield this.cut(end, margin);
      // Twice the margin is kept, in case the water deepens and the next window is twice as long.
      const spent = Math.max(0, end - 2 * margin);
      samples.drop(spent);
      this.next = end - spent;
    }
  }

  private cut(end: number, margin: number): Window {
    const { samples } = this;
    const first = this.next - margin;
    const [from, to] = [Math.max(0, first), Math.min(samples.length, end + margin)];
    const real = samples.view(from, to);
    const length = end + margin - first;
    const measured = { from: Math.max(0, -first), to: Math.max(0, -first) + real.time.length };

    const anomaly = new Float64Array(length);
    anomaly.set(real.anomaly, measured.from);
    if (measured.from > 0) {
      const before = continuation(real.anomaly.toReversed(), margin);
      anomaly.set(before.subarray(0, measured.from).reverse());
    }
    if (measured.to < length) {
      const after = continuation(real.anomaly, margin);
      anomaly.set(after.subarray(0, length - measured.to), measured.to);
    }
    const quality = new Float64Array(length).fill(QUALITY.suspect);
    quality.set(real.quality, measured.from);

    const step = samples.meanStep(from, to) || MS_PER_SECOND;
    const core = samples.view(this.next, end);
    const nextTime = end < samples.length ? samples.at('time', end) : undefined;
    return { core, nextTime, anomaly, quality, margin, measured, interval: step / MS_PER_SECOND };
  }
}
