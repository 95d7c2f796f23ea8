import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { shifted } from '../../solver/numerics/arrays.ts';
import type { Segment } from '../../solver/steady/stream/segment.ts';
import { timeScaleUnder, type Water } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import { CrossingTracker, type Span, type TrainSpan } from './crossings.ts';
import type { Noise, SmoothedBlock, SmoothedSamples } from './smooth.ts';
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
export interface WaveBatch<Wave> {
  readonly waves: readonly Wave[];
  readonly settledUntil: number;
}

/** Finds each wave, and tells a solitary wave from one of a train. */
export function segment(water: Water): OperatorFunction<SmoothedBlock, WaveBatch<FoundWave>> {
  return staged(() => new Segmenter(water));
}

class Segmenter implements Stage<SmoothedBlock, WaveBatch<FoundWave>> {
  private readonly samples = new SampleBuffer(['level', 'anomaly', 'quality', 'smooth']);
  /** That of each block, from the time of its first sample. */
  private readonly noises: { readonly from: number; readonly noise: Noise }[] = [];
  private readonly crossings = new CrossingTracker();
  /** The first sample not yet examined. */
  private next = 0;

  constructor(private readonly water: Water) {}

  *push(block: SmoothedBlock): Iterable<WaveBatch<FoundWave>> {
    const { samples, noises } = this;
    samples.append(block);
    noises.push({ from: block.time[0], noise: block.noise });
    const waves = this.scan(false);

    const now = samples.at('time', this.next);
    const maxWidth = MAX_WIDTH_IN_TIME_SCALES * this.timeScaleUnder(samples.at('level', this.next));
    const settledUntil = Math.min(this.crossings.earliestStart, now - maxWidth);

    const spent = samples.countBefore(Math.min(settledUntil, now - ALONE_UNTIL * maxWidth));
    samples.drop(spent);
    this.next -= spent;
    while (noises.length > 1 && noises[1].from <= settledUntil) noises.shift();
    yield { waves, settledUntil };
  }

  *flush(): Iterable<WaveBatch<FoundWave>> {
    yield { waves: this.scan(true), settledUntil: Infinity };
  }

  private scan(ended: boolean): FoundWave[] {
    const held = this.samples.view();
    const { time, level, smooth } = held;
    const waves: FoundWave[] = [];

    for (; this.next < time.length - 1; this.next++) {
      const i = this.next;
      const { threshold, smoothed } = this.noiseAt(time[i]);
      const unit = this.timeScaleUnder(level[i]);
      const maxWidth = MAX_WIDTH_IN_TIME_SCALES * unit;
      const isPeak = smooth[i] > smooth[i - 1] && smooth[i] >= smooth[i + 1];
      const pulse = isPeak ? findPulse(held, i, { threshold, maxWidth }, ended) : undefined;
      if (pulse === 'undecided') break;

      const span = this.crossings.step(time[i], smooth[i], threshold, smoothed);
      if (span) waves.push(this.periodicWave(span));
      if (pulse) waves.push(this.solitaryWave(held, i, pulse, maxWidth));
      if (pulse || time[i] - this.crossings.earliestStart > MAX_PERIOD_IN_TIME_SCALES * unit) this.crossings.abandon();
    }
    return waves;
  }

  /** In ms. */
  private timeScaleUnder(level: number): number {
    return timeScaleUnder(level, this.water) * MS_PER_SECOND;
  }

  private noiseAt(time: number): Noise {
    let index = this.noises.length - 1;
    while (index > 0 && this.noises[index].from > time) index--;
    return this.noises[index].noise;
  }

  private within(start: number, end: number): SmoothedSamples {
    return this.samples.view(this.samples.countBefore(start), this.samples.countBefore(end));
  }

  private periodicWave({ start, end, error }: TrainSpan): FoundWave {
    const { time, level, anomaly, quality, smooth } = this.within(start, end);
    let peak = 0;
    for (let i = 1; i < smooth.length; i++) if (smooth[i] > smooth[peak]) peak = i;
    const peakTime = time[peak];
    const samples: Segment = {
      kind: 'periodic',
      period: (end - start) / MS_PER_SECOND,
      periodError: error / MS_PER_SECOND,
      time: secondsFrom(peakTime, time),
      anomaly: anomaly.slice(),
      level: level[peak],
    };
    return { start, end, peakTime, samples, noise: this.noiseAt(peakTime).sensor, quality: worstOf(quality) };
  }

  private solitaryWave(held: SmoothedSamples, peak: number, pulse: Pulse, maxWidth: number): FoundWave {
    const { width, base, baseSamples } = pulse;
    const peakTime = held.time[peak];
    const reach = Math.min(FOOT * width, maxWidth);
    const [start, end] = [peakTime - reach, peakTime + reach];
    const { time, anomaly, quality } = this.within(start, end);
    const noise = this.noiseAt(peakTime).sensor;
    const samples: Segment = {
      kind: 'solitary',
      peakTime: 0,
      peak: held.smooth[peak] - base,
      time: secondsFrom(peakTime, time),
      anomaly: shifted(anomaly, -base),
      level: held.level[peak] + base,
      levelError: noise / Math.sqrt(baseSamples),
    };
    return { start, end, peakTime, samples, noise, quality: worstOf(quality) };
  }
}

function secondsFrom(origin: number, time: Float64Array): Float64Array {
  const seconds = new Float64Array(time.length);
  for (let i = 0; i < time.length; i++) seconds[i] = (time[i] - origin) / MS_PER_SECOND;
  return seconds;
}

function worstOf(quality: Float64Array): number {
  for (const flag of quality) if (flag !== QUALITY.good) return QUALITY.suspect;
  return QUALITY.good;
}
