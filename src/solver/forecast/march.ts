// Carries a surface from one sensor to another, with shoaling and the growth of harmonics. Time goes as e^{iσt}.
import { groupVelocity, wavenumberAt } from '../dispersion.ts';
import { clamp, firstAtLeast, greatest, least } from '../numerics/arrays.ts';
import { emptySpectrum, fourierOf, multiply, type Spectrum } from '../numerics/fourier.ts';
import { timeScale } from '../water.ts';

/** The longest step, in metres and in depths. Shorter ones gain nothing outside the breakers. */
const STEP = { metres: 6, depths: 1.5 };
/** The quadratic term is that of long waves, and fades as 1/(1 + (kd/3)⁸). */
const LONG_WAVES = { kd: 3, power: 8 };
/** In depths. Higher waves have broken, and clipping them keeps the march bounded. */
const HIGHEST = 0.7;
const STILL_WATER = { sensorHeight: 0, vorticity: 0, current: 0 };

/** The mean depth at ascending distances from the source, in metres. The first is the source, and the last the target. */
export interface DepthProfile {
  readonly distance: readonly number[];
  readonly depth: readonly number[];
}

/** Linear waves at one depth, by bin. */
interface Station {
  readonly depth: number;
  readonly wavenumber: Float64Array;
  readonly groupSpeed: Float64Array;
}

interface Step {
  readonly depth: number;
  /** By bin: the exact linear change over each half of the step. */
  readonly halves: readonly [Spectrum, Spectrum];
  /** By bin: the share that counts as a long wave, and 3k/4d times that and the step's length. */
  readonly long: Float64Array;
  readonly coupling: Float64Array;
}

function depthAt({ distance, depth }: DepthProfile, x: number): number {
  const next = clamp(firstAtLeast(distance, x), 1, distance.length - 1);
  const share = (x - distance[next - 1]) / (distance[next] - distance[next - 1]);
  return depth[next - 1] + share * (depth[next] - depth[next - 1]);
}

function* stepsAlong(profile: DepthProfile): Iterable<{ from: number; length: number }> {
  const end = profile.distance[profile.distance.length - 1];
  for (let from = 0; from < end; ) {
    const longest = Math.min(STEP.metres, STEP.depths * depthAt(profile, from));
    yield { from, length: Math.min(longest, end - from) };
    from += longest;
  }
}

/** The seconds that the fastest waves take, at √(gd). So far ahead, the target's surface has already passed the source. */
export function travelTime(profile: DepthProfile, gravity: number): number {
  let time = 0;
  for (const { from, length } of stepsAlong(profile)) {
    time += length / Math.sqrt(gravity * depthAt(profile, from + length / 2));
  }
  return time;
}

/**
 * dη̂/dx = −ik η̂ − (c_g′/2c_g) η̂ + (3ik/4d) ℓ FT((FT⁻¹ ℓη̂)²). The first two terms are done exactly, half a step before
 * and after a midpoint step of the third.
 */
export class March {
  private readonly steps: Step[] = [];
  private readonly series: Float64Array;
  private readonly square: Spectrum;
  private readonly midpoint: Spectrum;

  /** For windows of `size` samples, `interval` seconds apart. Every depth must be above zero. */
  constructor(
    profile: DepthProfile,
    gravity: number,
    readonly size: number,
    interval: number,
  ) {
    const bins = size / 2 + 1;
    const frequencies = new Float64Array(bins).map((_, bin) => (2 * Math.PI * bin) / (size * interval));
    const stationAt = (x: number): Station => stationOf(depthAt(profile, x), frequencies, gravity);
    let start = stationAt(0);
    for (const { from, length } of stepsAlong(profile)) {
      const [middle, end] = [stationAt(from + length / 2), stationAt(from + length)];
      this.steps.push(stepThrough(start, middle, end, length));
      start = end;
    }
    this.series = new Float64Array(size);
    this.square = emptySpectrum(bins);
    this.midpoint = emptySpectrum(bins);
  }

  /** Turns the source's surface into the target's, in place. What is delayed past the window's end wraps around. */
  carry(eta: Spectrum): void {
    for (const step of this.steps) {
      multiply(eta, step.halves[0]);
      this.addHarmonics(this.midpoint, eta, eta, step, 1 / 2);
      const isTooHigh = this.addHarmonics(eta, eta, this.midpoint, step, 1);
      multiply(eta, step.halves[1]);
      if (isTooHigh) this.clip(eta, HIGHEST * step.depth);
    }
  }

  /** Sets `sum` to `base` and a share of what `waves` force in one step. Says whether those are higher than any can be. */
  private addHarmonics(sum: Spectrum, base: Spectrum, waves: Spectrum, step: Step, share: number): boolean {
    const { series, square, size } = this;
    const { long, coupling } = step;
    for (let bin = 0; bin < long.length; bin++) {
      square.re[bin] = long[bin] * waves.re[bin];
      square.im[bin] = long[bin] * waves.im[bin];
    }
    fourierOf(size).toSeries(square, series);
    const highest = Math.max(greatest(series), -least(series));
    for (let i = 0; i < size; i++) series[i] *= series[i];
    fourierOf(size).toSpectrum(series, square);
    for (let bin = 0; bin < long.length; bin++) {
      sum.re[bin] = base.re[bin] - share * coupling[bin] * square.im[bin];
      sum.im[bin] = base.im[bin] + share * coupling[bin] * square.re[bin];
    }
    return highest > HIGHEST * step.depth;
  }

  private clip(eta: Spectrum, limit: number): void {
    const { series, size } = this;
    fourierOf(size).toSeries(eta, series);
    for (let i = 0; i < size; i++) series[i] = clamp(series[i], -limit, limit);
    fourierOf(size).toSpectrum(series, eta);
  }
}

/** `frequencies` are in rad/s. */
function stationOf(depth: number, frequencies: Float64Array, gravity: number): Station {
  const unit = timeScale(depth, gravity);
  const kd = frequencies.map((frequency) => wavenumberAt(frequency * unit, STILL_WATER) ?? 0);
  return {
    depth,
    wavenumber: kd.map((value) => value / depth),
    groupSpeed: kd.map((value) => ((value > 0 ? groupVelocity(value, STILL_WATER) : 1) * depth) / unit),
  };
}

function stepThrough(start: Station, middle: Station, end: Station, length: number): Step {
  const { depth, wavenumber } = middle;
  const half = (from: Station, to: Station): Spectrum => {
    const change = emptySpectrum(wavenumber.length);
    // The mean's bin stays zero: the level is no part of the waves.
    for (let bin = 1; bin < wavenumber.length; bin++) {
      const shoaling = Math.sqrt(from.groupSpeed[bin] / to.groupSpeed[bin]);
      change.re[bin] = shoaling * Math.cos((wavenumber[bin] * length) / 2);
      change.im[bin] = -shoaling * Math.sin((wavenumber[bin] * length) / 2);
    }
    return change;
  };
  const long = wavenumber.map((k) => 1 / (1 + ((k * depth) / LONG_WAVES.kd) ** LONG_WAVES.power));
  const coupling = wavenumber.map((k, bin) => ((3 * k) / (4 * depth)) * long[bin] * length);
  return { depth, halves: [half(start, middle), half(middle, end)], long, coupling };
}
