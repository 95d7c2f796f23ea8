import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../records/quality.ts';
import type { Segment } from '../../solver/steady/stream/segment.ts';
import { timeScaleUnder, type Water } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import { CrossingTracker, type Span, type TrainSpan } from './crossings.ts';
import type { SmoothedBlock } from './smooth.ts';
import { ALONE_UNTIL, FOOT, findPulse, MAX_WIDTH_IN_TIME_SCALES, type Pulse } from './solitary.ts';

/** In √(d/g): 34 s in half a metre of water, 135 s in 8 m. A longer wave is hydrostatic, and no segment. */
const MAX_PERIOD_IN_TIME_SCALES = 150;

/** One wave in the record. Its samples' times are seconds from `peakTime`. */
export interface FoundWave extends Span {
  readonly peakTime: number;
  readonly samples: Segment;
  /** The sensor's noise, in metres of head. */
  readonly noise: number;
  readonly quality: number;
}

/** The waves that have become known, and a promise that none to come will start before `settledUntil`. */
export interface Progress<Wave> {
  readonly waves: readonly Wave[];
  readonly settledUntil: number;
}

/** Finds each wave, and tells a solitary wave from one of a train. */
export function segment(water: Water): OperatorFunction<SmoothedBlock, Progress<FoundWave>> {
  return staged(() => new Segmenter(water));
}

class Segmenter implements Stage<SmoothedBlock, Progress<FoundWave>> {
  private readonly samples = new SampleBuffer([
    'level',
    'anomaly',
    'quality',
    'smooth',
    'noise',
    'smoothNoise',
    'threshold',
  ]);
  private readonly crossings = new CrossingTracker();
  /** The first sample not yet examined. */
  private next = 0;

  constructor(private readonly water: Water) {}

  *push(block: SmoothedBlock): Iterable<Progress<FoundWave>> {
    this.samples.append(block);
    const waves = [...this.scan(false)];

    const held = this.samples.view();
    const now = held.time[this.next];
    const maxWidth = MAX_WIDTH_IN_TIME_SCALES * this.timeScaleAt(held, this.next);
    const settledUntil = Math.min(this.crossings.earliestStart, now - maxWidth);

    const spent = this.samples.countBefore(Math.min(settledUntil, now - ALONE_UNTIL * maxWidth));
    this.samples.drop(spent);
    this.next -= spent;
    yield { waves, settledUntil };
  }

  *flush(): Iterable<Progress<FoundWave>> {
    yield { waves: [...this.scan(true)], settledUntil: Infinity };
  }

  private *scan(ended: boolean): Iterable<FoundWave> {
    const held = this.samples.view();
    const { time, smooth, threshold } = held;

    for (; this.next < time.length - 1; this.next++) {
      const i = this.next;
      const unit = this.timeScaleAt(held, i);
      const maxWidth = MAX_WIDTH_IN_TIME_SCALES * unit;
      const isPeak = smooth[i] > smooth[i - 1] && smooth[i] >= smooth[i + 1];
      const pulse = isPeak ? findPulse(held, i, maxWidth, ended) : undefined;
      if (pulse === 'undecided') return;

      const span = this.crossings.step(time[i], smooth[i], threshold[i], held.smoothNoise[i]);
      if (span) yield this.periodicWave(span);
      if (pulse) yield this.solitaryWave(held, i, pulse, maxWidth);
      if (pulse || time[i] - this.crossings.earliestStart > MAX_PERIOD_IN_TIME_SCALES * unit) this.crossings.abandon();
    }
  }

  /** In ms. */
  private timeScaleAt({ level }: SmoothedBlock, index: number): number {
    return timeScaleUnder(level[index], this.water) * MS_PER_SECOND;
  }

  private within({ start, end }: Span): SmoothedBlock {
    return this.samples.view(this.samples.countBefore(start), this.samples.countBefore(end));
  }

  private periodicWave({ error, ...span }: TrainSpan): FoundWave {
    const block = this.within(span);
    const peak = block.smooth.reduce((top, value, i) => (value > block.smooth[top] ? i : top), 0);
    const samples: Segment = {
      kind: 'periodic',
      period: (span.end - span.start) / MS_PER_SECOND,
      periodError: error / MS_PER_SECOND,
      time: secondsFrom(block.time[peak], block.time),
      anomaly: block.anomaly,
      level: block.level[peak],
    };
    return { ...span, peakTime: block.time[peak], samples, noise: block.noise[peak], quality: worstQuality(block) };
  }

  private solitaryWave(
    held: SmoothedBlock,
    peak: number,
    { width, base, baseSamples }: Pulse,
    maxWidth: number,
  ): FoundWave {
    const peakTime = held.time[peak];
    const reach = Math.min(FOOT * width, maxWidth);
    const span = { start: peakTime - reach, end: peakTime + reach };
    const block = this.within(span);
    const samples: Segment = {
      kind: 'solitary',
      peakTime: 0,
      peak: held.smooth[peak] - base,
      time: secondsFrom(peakTime, block.time),
      anomaly: block.anomaly.map((value) => value - base),
      level: held.level[peak] + base,
      levelError: held.noise[peak] / Math.sqrt(baseSamples),
    };
    return { ...span, peakTime, samples, noise: held.noise[peak], quality: worstQuality(block) };
  }
}

function secondsFrom(origin: number, time: Float64Array): Float64Array {
  return time.map((at) => (at - origin) / MS_PER_SECOND);
}

function worstQuality({ quality }: SmoothedBlock): number {
  return quality.every((flag) => flag === QUALITY.good) ? QUALITY.good : QUALITY.suspect;
}
