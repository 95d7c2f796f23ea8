import { groupVelocity, linearCelerity, linearGain, wavenumberAt } from './dispersion.ts';
import { columnsOf, shifted, smoothRamp, tapered, weightedMean } from './numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom, type Spectrum } from './numerics/fourier.ts';
import { memoiseBySize } from './numerics/memoise.ts';
import { timeScale, toUnitWater, type UnitWater, type Water } from './water.ts';

/**
 * Against a current, a bin fades as its group velocity falls from this share of its celerity, since an
 * abrupt end at the blocking frequency would ring. In still water the share is never under a half.
 */
const NEARLY_BLOCKED = 0.45;
/** A free wave with a greater gain is lost in any sensor's noise, and its bin is not worked out. */
const UNSEEN_GAIN = 1e5;
/** The shortest wave that a sensor sees lasts about 3.5 √(d/g). This step draws it with ten points. */
const MAX_STEP_IN_TIME_SCALES = 1 / 3;
/** A sensor that needs more than this is too slow to see waves at all, and gets no samples between its own. */
const MAX_UPSAMPLING = 8;
/** Enough for sensors at several rates and depths. */
const MARGINS_KEPT = 32;

/** Evenly spaced head, less the long-term level, of which the `margin` at each end is only there for context. */
export interface HeadSamples {
  readonly anomaly: Float64Array;
  /** Seconds between samples. */
  readonly interval: number;
  readonly margin: number;
  /** The long-term depth. */
  readonly depth: number;
}

/** Free linear waves by bin, as far as a sensor can see them, in units where gravity and the depth are 1. */
export interface FreeWaves {
  readonly wavenumber: Float64Array;
  /** Surface over head. */
  readonly gain: Float64Array;
  /** From 1 down to 0 as a current comes to block it. */
  readonly passing: Float64Array;
}

/** A window of head in Fourier space. Its own mean level is taken as the depth, so long waves pass unchanged. */
export class HeadWindow {
  /** Above the long-term level, in metres. */
  readonly level: number;
  readonly depth: number;
  readonly timeScale: number;
  readonly unitWater: UnitWater;
  /** The transform's length, and the Hz between its bins. */
  readonly size: number;
  readonly step: number;
  /** In metres, with nothing in the mean's bin. */
  readonly head: Spectrum;
  readonly freeWaves: FreeWaves;

  constructor(
    readonly samples: HeadSamples,
    readonly water: Water,
  ) {
    const { anomaly, interval } = samples;
    const taper = taperOf(samples);
    this.level = weightedMean(anomaly, taper);
    this.depth = samples.depth + this.level;
    this.timeScale = timeScale(this.depth, water.gravity);
    this.unitWater = toUnitWater(water, this.depth);
    this.size = powerOfTwoFrom(anomaly.length);
    this.step = 1 / (this.size * interval);
    this.head = fourierOf(this.size).toSpectrum(tapered(anomaly, this.level, taper));
    this.freeWaves = this.findFreeWaves();
  }

  /** A bin's angular frequency, in √(g/d). */
  unitFrequency(bin: number): number {
    return 2 * Math.PI * bin * this.step * this.timeScale;
  }

  /** η between the margins, from its spectrum about the window's level: `upsampling` values for each sample. */
  coreOf(eta: Spectrum, upsampling: number): Float64Array {
    const { anomaly, margin } = this.samples;
    const series = fourierOf(this.size * upsampling).seriesOf(eta);
    return shifted(series.subarray(margin * upsampling, (anomaly.length - margin) * upsampling), this.level);
  }

  private findFreeWaves(): FreeWaves {
    const water = this.unitWater;
    const isStill = water.current === 0 && water.vorticity === 0;
    const [wavenumber, gain, passing] = columnsOf(this.size / 2 + 1, 3);
    gain[0] = 1;
    passing.fill(1);
    let bin = 1;
    for (; bin < gain.length; bin++) {
      const k = wavenumberAt(this.unitFrequency(bin), water);
      if (k === undefined) break;
      wavenumber[bin] = k;
      gain[bin] = linearGain(k, water);
      if (!(gain[bin] > 0 && gain[bin] < UNSEEN_GAIN)) break;
      if (!isStill) passing[bin] = smoothRamp(groupVelocity(k, water) / linearCelerity(k, water) / NEARLY_BLOCKED);
    }
    return { wavenumber: wavenumber.subarray(0, bin), gain: gain.subarray(0, bin), passing: passing.subarray(0, bin) };
  }
}

/** How many values of the surface draw its crests, for each sample of a sensor that takes so many in √(d/g). */
export function upsamplingFor(stepsPerTimeScale: number): number {
  const needed = 2 ** Math.ceil(-Math.log2(MAX_STEP_IN_TIME_SCALES * stepsPerTimeScale));
  return needed > MAX_UPSAMPLING ? 1 : Math.max(1, needed);
}

/** Weights that fall to zero over the outer half of each margin, so that the series can wrap around. */
function taperOf({ anomaly, margin }: HeadSamples): Float64Array {
  const taper = new Float64Array(anomaly.length).fill(1);
  const rise = riseOf(margin);
  for (let i = 0; i < rise.length; i++) taper[i] = taper[taper.length - 1 - i] = rise[i];
  return taper;
}

const riseOf = memoiseBySize(
  (margin) => Float64Array.from({ length: Math.ceil(margin / 2) }, (_, i) => smoothRamp((i + 0.5) / (margin / 2))),
  MARGINS_KEPT,
);

/** A window's surface, and how it was got from the head. */
export interface WindowSurface {
  /** In metres, about the window's level. */
  readonly eta: Spectrum;
  /** By bin: what the head was multiplied by, to first order. Bins beyond it are dropped. */
  readonly gains: Float64Array;
}
