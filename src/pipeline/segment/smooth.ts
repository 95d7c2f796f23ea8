import type { OperatorFunction } from 'rxjs';
import { clamp, dot, smoothRamp, sum } from '../../solver/numerics/arrays.ts';
import { memoiseBySize } from '../../solver/numerics/memoise.ts';
import { RunningMedian } from '../../solver/numerics/running-median.ts';
import { timeScale } from '../../solver/water.ts';
import { type DetrendedBlock, MS_PER_SECOND, type Rows } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';

/** The smoothing reaches this far each way, in √(d/g). It barely touches waves that reach the sensor. */
const REACH_IN_TIME_SCALES = 1;

/** Enough for sensors at several rates and depths. */
const KERNELS_KEPT = 32;

/** An eighth difference passes white noise, and almost nothing of a wave with five samples or more. */
const DIFFERENCE = Float64Array.of(1, -8, 28, -56, 70, -56, 28, -8, 1);
const DIFFERENCE_GAIN = dot(DIFFERENCE, DIFFERENCE);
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

export interface SmoothedBlock {
  readonly rows: Rows<'level' | 'anomaly' | 'quality' | 'smooth'>;
  readonly noise: Noise;
}

/** Prepares a stretch for finding waves in it. The solver still gets the raw samples. */
export function smooth(gravity: number): OperatorFunction<DetrendedBlock, SmoothedBlock> {
  return staged(() => new Smoother(gravity));
}

class Smoother implements Stage<DetrendedBlock, SmoothedBlock> {
  private readonly samples = new SampleBuffer(['level', 'anomaly', 'quality'], ['smooth']);
  /** The lengths of the blocks that are yet to be smoothed, and the first of their samples. */
  private readonly waiting: number[] = [];
  private next = 0;
  private readonly noise = new RunningMedian(NOISE_BLOCKS);

  constructor(private readonly gravity: number) {}

  push(block: DetrendedBlock): SmoothedBlock[] {
    const { samples, waiting } = this;
    samples.append(block);
    waiting.push(block.to - block.from);
    const newest = samples.timeAt(samples.length - 1);
    const smoothed: SmoothedBlock[] = [];
    while (waiting.length > 1 && samples.timeAt(this.next + waiting[0] - 1) + this.nextReach() <= newest) {
      smoothed.push(this.smoothNext());
    }
    return smoothed;
  }

  *flush(): Iterable<SmoothedBlock> {
    while (this.waiting.length > 0) yield this.smoothNext();
  }

  private nextLevel(): number {
    return this.samples.columns.level[this.samples.first + this.next];
  }

  /** In ms. */
  private nextReach(): number {
    return REACH_IN_TIME_SCALES * timeScale(Math.max(0, this.nextLevel()), this.gravity) * MS_PER_SECOND;
  }

  private smoothNext(): SmoothedBlock {
    const { samples } = this;
    const end = this.next + (this.waiting.shift() ?? 0);
    const rows = samples.rows(this.next, end);
    const kernel = hannKernel(this.nextReach() / samples.meanStep() || 0);
    this.convolve(rows, kernel);

    const sensor = this.measureNoise(rows);
    const smoothed = sensor * Math.sqrt(dot(kernel, kernel));
    const threshold = Math.max(THRESHOLD_IN_DEVIATIONS * smoothed, MIN_THRESHOLD_SHARE * this.nextLevel());
    const spent = Math.max(0, end - kernel.length - DIFFERENCE.length);
    samples.drop(spent);
    this.next = end - spent;
    return { rows, noise: { sensor, smoothed, threshold } };
  }

  /** Beyond its ends the stretch is taken to stay level. */
  private convolve({ columns, from, to }: SmoothedBlock['rows'], kernel: Float64Array): void {
    const { anomaly, smooth } = columns;
    const { first, end } = this.samples;
    const reach = kernel.length >> 1;
    for (let i = from; i < to; i++) {
      let total = 0;
      for (let j = 0; j < kernel.length; j++) total += kernel[j] * anomaly[clamp(i + j - reach, first, end - 1)];
      smooth[i] = total;
    }
  }

  /** From the differences that end in some rows. */
  private measureNoise({ columns: { anomaly }, from, to }: SmoothedBlock['rows']): number {
    const start = Math.max(from, this.samples.first + DIFFERENCE.length - 1);
    let squares = 0;
    for (let last = start; last < to; last++) {
      let difference = 0;
      for (let j = 0; j < DIFFERENCE.length; j++) difference += DIFFERENCE[j] * anomaly[last - j];
      squares += difference ** 2;
    }
    if (to > start) this.noise.add(Math.sqrt(squares / (to - start) / DIFFERENCE_GAIN));
    return this.noise.value;
  }
}

const kernelSpaceOf = memoiseBySize((half) => new Float64Array(2 * half + 1), KERNELS_KEPT);

/** Weights that sum to 1, and fall to zero `reach` samples from the middle. They are valid until the next call. */
function hannKernel(reach: number): Float64Array {
  const half = reach > 1 ? Math.floor(reach) : 0;
  const weights = kernelSpaceOf(half);
  weights[half] = 1;
  for (let i = 1; i <= half; i++) weights[half - i] = weights[half + i] = smoothRamp(1 - i / reach);
  const total = sum(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= total;
  return weights;
}
