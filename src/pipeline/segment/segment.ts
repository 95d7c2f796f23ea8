import type { OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { columnsOf } from '../../solver/numerics/arrays.ts';
import type { Segment } from '../../solver/steady/stream/segment.ts';
import { timeScaleUnder, type Water } from '../../solver/water.ts';
import { type Columns, MS_PER_SECOND, type Rows } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import { CrossingTracker, type Span, type TrainSpan } from './crossings.ts';
import type { Noise, SmoothedBlock } from './smooth.ts';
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
  /** As far back as a wave that is yet to be found can begin. */
  private readonly samples = new SampleBuffer(['level', 'anomaly', 'quality', 'smooth']);
  /** Much further back, to tell whether a pulse stands alone. */
  private readonly history = new SampleBuffer(['smooth']);
  /** That of each block, from the time of its first sample. */
  private readonly noises: { readonly from: number; readonly noise: Noise }[] = [];
  private readonly crossings = new CrossingTracker();
  /** The first sample not yet examined. */
  private next = 0;

  constructor(private readonly water: Water) {}

  push({ rows, noise }: SmoothedBlock): WaveBatch<FoundWave>[] {
    const { samples, history, noises } = this;
    samples.append(rows);
    history.append(rows);
    noises.push({ from: rows.columns.time[rows.from], noise });
    const waves = this.scan(false);

    const now = samples.timeAt(this.next);
    const maxWidth = MAX_WIDTH_IN_TIME_SCALES * this.timeScaleUnder(samples.columns.level[samples.first + this.next]);
    const settledUntil = Math.min(this.crossings.earliestStart, now - maxWidth);

    const spent = samples.countBefore(Math.min(settledUntil, now - FOOT * maxWidth));
    samples.drop(spent);
    this.next -= spent;
    history.dropBefore(Math.min(settledUntil, now - ALONE_UNTIL * maxWidth));
    while (noises.length > 1 && noises[1].from <= settledUntil) noises.shift();
    return [{ waves, settledUntil }];
  }

  flush(): WaveBatch<FoundWave>[] {
    return [{ waves: this.scan(true), settledUntil: Infinity }];
  }

  private scan(ended: boolean): FoundWave[] {
    const { crossings, history } = this;
    const { columns, first, end } = this.samples;
    const { time, level, smooth } = columns;
    const waves: FoundWave[] = [];

    let i = first + this.next;
    for (; i < end - 1; i++) {
      const { threshold, smoothed } = this.noiseAt(time[i]);
      const unit = this.timeScaleUnder(level[i]);
      const maxWidth = MAX_WIDTH_IN_TIME_SCALES * unit;
      const isPeak = i > first && smooth[i] > smooth[i - 1] && smooth[i] >= smooth[i + 1];
      const pulse = isPeak
        ? findPulse(history.rows(), history.end - (end - i), { level: level[i], threshold, maxWidth }, ended)
        : undefined;
      if (pulse === 'undecided') break;

      const span = crossings.step(time[i], smooth[i], threshold, smoothed);
      if (span) waves.push(this.periodicWave(span));
      if (pulse) waves.push(this.solitaryWave(i, pulse, maxWidth));
      if (pulse || time[i] - crossings.earliestStart > MAX_PERIOD_IN_TIME_SCALES * unit) crossings.abandon();
    }
    this.next = i - first;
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

  private within(start: number, end: number): SmoothedBlock['rows'] {
    return this.samples.rows(this.samples.countBefore(start), this.samples.countBefore(end));
  }

  private periodicWave({ start, end, error }: TrainSpan): FoundWave {
    const rows = this.within(start, end);
    const { time, level, smooth } = rows.columns;
    let peak = rows.from;
    for (let i = peak + 1; i < rows.to; i++) if (smooth[i] > smooth[peak]) peak = i;
    const peakTime = time[peak];
    const own = samplesOf(rows, peakTime, 0);
    const samples: Segment = {
      kind: 'periodic',
      period: (end - start) / MS_PER_SECOND,
      periodError: error / MS_PER_SECOND,
      time: own.time,
      anomaly: own.anomaly,
      level: level[peak],
    };
    return { start, end, peakTime, samples, noise: this.noiseAt(peakTime).sensor, quality: worstOf(rows) };
  }

  private solitaryWave(peak: number, { width, base, baseSamples }: Pulse, maxWidth: number): FoundWave {
    const { time, level, smooth } = this.samples.columns;
    const peakTime = time[peak];
    const reach = Math.min(FOOT * width, maxWidth);
    const [start, end] = [peakTime - reach, peakTime + reach];
    const rows = this.within(start, end);
    const noise = this.noiseAt(peakTime).sensor;
    const samples: Segment = {
      kind: 'solitary',
      peakTime: 0,
      peak: smooth[peak] - base,
      ...samplesOf(rows, peakTime, base),
      level: level[peak] + base,
      levelError: noise / Math.sqrt(baseSamples),
    };
    return { start, end, peakTime, samples, noise, quality: worstOf(rows) };
  }
}

/** Seconds from a time, and the anomaly above a base. */
function samplesOf({ columns, from, to }: Rows<'anomaly'>, origin: number, base: number): Columns<'anomaly'> {
  const count = to - from;
  const [time, anomaly] = columnsOf(count, 2);
  for (let i = 0; i < count; i++) {
    time[i] = (columns.time[from + i] - origin) / MS_PER_SECOND;
    anomaly[i] = columns.anomaly[from + i] - base;
  }
  return { time, anomaly };
}

function worstOf({ columns: { quality }, from, to }: Rows<'quality'>): number {
  for (let i = from; i < to; i++) if (quality[i] !== QUALITY.good) return QUALITY.suspect;
  return QUALITY.good;
}
