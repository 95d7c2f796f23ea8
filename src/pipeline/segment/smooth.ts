import type { OperatorFunction } from 'rxjs';
import { clamp, dot, median, smoothRamp, sum } from '../../solver/numerics/arrays.ts';
import { timeScale } from '../../solver/water.ts';
import { type Columns, type DetrendedBlock, MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';

/** The smoothing reaches this far each way, in √(d/g). It barely touches waves that reach the sensor. */
const REACH_IN_TIME_SCALES = 1;

/** An eighth difference passes white noise, and almost nothing of a wave with five samples or more. */
const DIFFERENCE = [1, -8, 28, -56, 70, -56, 28, -8, 1];
const DIFFERENCE_GAIN = sum(DIFFERENCE.map((weight) => weight ** 2));
/** The noise is the median over this many blocks, so that one sharp event does not raise it. */
const NOISE_BLOCKS = 31;

/** A crest or trough counts once it clears the smoothed noise by this many standard deviations. */
const THRESHOLD_IN_DEVIATIONS = 5;
/** It must also clear this share of the head, which covers the last digit of a sensor too coarse to show noise. */
const MIN_THRESHOLD_SHARE = 1e-4;

/** In metres of head. */
export interface Noise {
  readonly sensor: number;
  /** What is left of that in the smooth anomaly. */
  readonly smoothed: number;
  /** What a crest or a trough must clear. */
  readonly threshold: number;
}

export type SmoothedSamples = DetrendedBlock & Columns<'smooth'>;

export interface SmoothedBlock extends SmoothedSamples {
  readonly noise: Noise;
}

/** Prepares a stretch for finding waves in it. The solver still gets the raw samples. */
export function smooth(gravity: number): OperatorFunction<DetrendedBlock, SmoothedBlock> {
  return staged(() => new Smoother(gravity));
}

class Smoother implements Stage<DetrendedBlock, SmoothedBlock> {
  private readonly samples = new SampleBuffer(['anomaly']);
  private readonly waiting: DetrendedBlock[] = [];
  private readonly recentNoise: number[] = [];

  constructor(private readonly gravity: number) {}

  *push(block: DetrendedBlock): Iterable<SmoothedBlock> {
    this.samples.append(block);
    this.waiting.push(block);
    const newest = block.time[block.time.length - 1];
    while (this.waiting.length > 1 && this.lastTimeNeededBy(this.waiting[0]) <= newest) yield this.smoothNext();
  }

  *flush(): Iterable<SmoothedBlock> {
    while (this.waiting.length > 0) yield this.smoothNext();
  }

  private reachUnder(level: number): number {
    return REACH_IN_TIME_SCALES * timeScale(Math.max(0, level), this.gravity) * MS_PER_SECOND;
  }

  private lastTimeNeededBy(block: DetrendedBlock): number {
    return block.time[block.time.length - 1] + this.reachUnder(block.level[0]);
  }

  private smoothNext(): SmoothedBlock {
    const [{ time, level, anomaly, quality }] = this.waiting.splice(0, 1);
    const first = this.samples.countBefore(time[0]);
    const end = first + time.length;
    const around = this.samples.view().anomaly;

    const kernel = hannKernel(this.reachUnder(level[0]) / this.samples.meanStep() || 0);
    const smoothed = convolved(around, kernel, first, end);
    const sensor = this.measureNoise(around, first, end);
    const smoothedNoise = sensor * Math.sqrt(dot(kernel, kernel));
    const threshold = Math.max(THRESHOLD_IN_DEVIATIONS * smoothedNoise, MIN_THRESHOLD_SHARE * level[0]);
    this.samples.drop(Math.max(0, end - kernel.length - DIFFERENCE.length));
    return { time, level, anomaly, quality, smooth: smoothed, noise: { sensor, smoothed: smoothedNoise, threshold } };
  }

  /** From the differences that end between two indices. */
  private measureNoise(anomaly: Float64Array, first: number, end: number): number {
    const from = Math.max(first, DIFFERENCE.length - 1);
    let squares = 0;
    for (let last = from; last < end; last++) {
      let difference = 0;
      for (let j = 0; j < DIFFERENCE.length; j++) difference += DIFFERENCE[j] * anomaly[last - j];
      squares += difference ** 2;
    }
    if (end > from) this.recentNoise.push(Math.sqrt(squares / (end - from) / DIFFERENCE_GAIN));
    if (this.recentNoise.length > NOISE_BLOCKS) this.recentNoise.shift();
    return this.recentNoise.length > 0 ? median(this.recentNoise) : 0;
  }
}

/** Weights that sum to 1, and fall to zero `reach` samples from the middle. */
function hannKernel(reach: number): Float64Array {
  if (reach <= 1) return Float64Array.of(1);
  const half = Math.floor(reach);
  const weights = new Float64Array(2 * half + 1);
  for (let i = 0; i <= half; i++) weights[half - i] = weights[half + i] = smoothRamp(1 - i / reach);
  const total = sum(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= total;
  return weights;
}

/** The smoothed values between two indices. Beyond its ends a series is taken to stay level. */
function convolved(values: Float64Array, kernel: Float64Array, first: number, end: number): Float64Array {
  const reach = kernel.length >> 1;
  const result = new Float64Array(end - first);
  for (let i = first; i < end; i++) {
    for (let j = 0; j < kernel.length; j++) {
      result[i - first] += kernel[j] * values[clamp(i + j - reach, 0, values.length - 1)];
    }
  }
  return result;
}
