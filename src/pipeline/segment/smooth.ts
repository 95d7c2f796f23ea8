import type { OperatorFunction } from 'rxjs';
import { clamp, dot, median, smoothRamp } from '../../solver/numerics/arrays.ts';
import { timeScale } from '../../solver/water.ts';
import { type Columns, type DetrendedBlock, MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';

/** The smoothing reaches this far each way, in √(d/g). It barely touches waves that reach the sensor. */
const REACH_IN_TIME_SCALES = 1;

/** An eighth difference passes white noise, and almost nothing of a wave with five samples or more. */
const DIFFERENCE = [1, -8, 28, -56, 70, -56, 28, -8, 1];
const DIFFERENCE_GAIN = DIFFERENCE.reduce((sum, weight) => sum + weight ** 2, 0);
/** The noise is the median over this many blocks, so that one sharp event does not raise it. */
const NOISE_BLOCKS = 31;

/** A crest or trough counts once it clears the smoothed noise by this many standard deviations. */
const THRESHOLD_IN_DEVIATIONS = 5;
/** It must also clear this share of the head, which covers the last digit of a sensor too coarse to show noise. */
const MIN_THRESHOLD_SHARE = 1e-4;

/** Adds the `smooth` anomaly, the sensor's `noise`, what is left of that as `smoothNoise`, and the `threshold` for a wave. */
export type SmoothedBlock = DetrendedBlock & Columns<'smooth' | 'noise' | 'smoothNoise' | 'threshold'>;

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

  private reachOf({ level }: DetrendedBlock): number {
    return REACH_IN_TIME_SCALES * timeScale(Math.max(0, level[0]), this.gravity) * MS_PER_SECOND;
  }

  private lastTimeNeededBy(block: DetrendedBlock): number {
    return block.time[block.time.length - 1] + this.reachOf(block);
  }

  private smoothNext(): SmoothedBlock {
    const [block] = this.waiting.splice(0, 1);
    const count = block.time.length;
    const first = this.samples.countBefore(block.time[0]);
    const { time, anomaly } = this.samples.view();

    const step = (time[time.length - 1] - time[0]) / (time.length - 1);
    const kernel = hannKernel(this.reachOf(block) / step || 0);
    const reach = (kernel.length - 1) / 2;
    const smoothed = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < kernel.length; j++) {
        smoothed[i] += kernel[j] * anomaly[clamp(first + i + j - reach, 0, anomaly.length - 1)];
      }
    }

    const noise = this.measureNoise(anomaly.subarray(Math.max(0, first - DIFFERENCE.length + 1), first + count));
    const smoothedNoise = noise * Math.sqrt(dot(kernel, kernel));
    const threshold = Math.max(THRESHOLD_IN_DEVIATIONS * smoothedNoise, MIN_THRESHOLD_SHARE * block.level[0]);
    this.samples.drop(Math.max(0, first + count - kernel.length - DIFFERENCE.length));

    const constant = (value: number): Float64Array => new Float64Array(count).fill(value);
    return {
      ...block,
      smooth: smoothed,
      noise: constant(noise),
      smoothNoise: constant(smoothedNoise),
      threshold: constant(threshold),
    };
  }

  private measureNoise(anomaly: Float64Array): number {
    const count = anomaly.length - DIFFERENCE.length + 1;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      let difference = 0;
      for (let j = 0; j < DIFFERENCE.length; j++) difference += DIFFERENCE[j] * anomaly[i + j];
      sum += difference ** 2;
    }
    if (count > 0) this.recentNoise.push(Math.sqrt(sum / count / DIFFERENCE_GAIN));
    if (this.recentNoise.length > NOISE_BLOCKS) this.recentNoise.shift();
    return this.recentNoise.length > 0 ? median(this.recentNoise) : 0;
  }
}

/** Weights that sum to 1, and fall to zero `reach` samples from the middle. */
function hannKernel(reach: number): Float64Array {
  if (reach <= 1) return Float64Array.of(1);
  const half = Math.floor(reach);
  const weights = new Float64Array(2 * half + 1).map((_, i) => smoothRamp(1 - Math.abs(i - half) / reach));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}
