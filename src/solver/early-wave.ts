import { HeadWindow } from './head-window.ts';
import { nonlinearSurface, seaWindow } from './nonlinear-surface.ts';
import { clamp, hannWindow, withoutTrend } from './numerics/arrays.ts';
import { meanDensity, periodogram } from './numerics/density.ts';
import { forecast } from './numerics/forecast.ts';
import { powerOfTwoFrom } from './numerics/fourier.ts';
import { vertexOf } from './numerics/parabola.ts';
import { timeScaleUnder, type Water } from './water.ts';

/** In √(d/g): the least length of the window, of which the last quarter is forecast, and the memory of the forecast. */
const WINDOW = 56;
const FORECAST_MEMORY = 13;
/** The forecast's order is kept to this, and to a share of the samples that it is fitted to. */
const MAX_ORDER = { count: 96, share: 0.25 };
const FEWEST_SAMPLES = 64;
const UPSAMPLING = 2;
/** In Hz. Slower motion is no part of the significant height. */
const LOWEST_FREQUENCY = 0.04;

/** Lengths are metres, and the crest and trough are above the mean level. */
export interface EarlyWave {
  /** In seconds before the last sample. */
  readonly age: number;
  readonly crest: number;
  readonly trough: number;
  /** The mean head over the sensor. */
  readonly level: number;
  readonly significantHeight: number;
}

/**
 * The wave whose crest has just passed, between two ages in seconds. The record is carried on by a forecast, so that
 * its last samples lie inside a window. Undefined if the record is too short, or has no crest there.
 */
export function earlyWave(
  heads: Float64Array,
  interval: number,
  ages: { readonly least: number; readonly greatest: number },
  water: Water,
): EarlyWave | undefined {
  const { anomaly, level } = withoutTrend(heads, hannWindow(heads.length));
  const unit = timeScaleUnder(level, water) / interval;
  const size = windowSize(unit);
  const margin = size / 4;
  if (heads.length < fewestForEarlyWave(unit)) return undefined;

  const order = Math.ceil(Math.min(FORECAST_MEMORY * unit, MAX_ORDER.count, MAX_ORDER.share * heads.length));
  const extended = new Float64Array(size);
  extended.set(anomaly.subarray(margin - size));
  // A forecast can grow, and no wave to come is wanted more exactly than that.
  const bound = anomaly.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  extended.set(
    forecast(anomaly, order, margin).map((value) => clamp(value, -bound, bound)),
    size - margin,
  );

  const window = new HeadWindow({ anomaly: extended, interval, margin, depth: level + water.sensorHeight }, water);
  const pieces = [periodogram(anomaly.subarray(-size), interval, size)];
  for (let end = anomaly.length - size / 2; end >= size; end -= size / 2) {
    pieces.push(periodogram(anomaly.subarray(end - size, end), interval, size));
  }
  const density = meanDensity(pieces);
  const { eta, gains } = nonlinearSurface('blended', seaWindow(window, density));
  const isSea = (bin: number): boolean => bin * density.step >= LOWEST_FREQUENCY;
  const variance = gains.reduce(
    (sum, gain, bin) => sum + (isSea(bin) ? gain ** 2 * density.values[bin] * density.step : 0),
    0,
  );

  const wave = latestWave(window.coreOf(eta, UPSAMPLING), interval / UPSAMPLING, ages);
  return wave && { ...wave, level, significantHeight: 4 * Math.sqrt(variance) };
}

function windowSize(samplesPerTimeScale: number): number {
  return powerOfTwoFrom(Math.max(FEWEST_SAMPLES, Math.ceil(WINDOW * samplesPerTimeScale)));
}

/** How many samples it needs, given how many there are in √(d/g). */
export function fewestForEarlyWave(samplesPerTimeScale: number): number {
  return (3 * windowSize(samplesPerTimeScale)) / 4;
}

function latestWave(
  eta: Float64Array,
  step: number,
  ages: { readonly least: number; readonly greatest: number },
): Pick<EarlyWave, 'age' | 'crest' | 'trough'> | undefined {
  const now = eta.length - UPSAMPLING;
  let top: number | undefined;
  for (let i = Math.max(1, now - Math.round(ages.greatest / step)); i <= now - ages.least / step; i++) {
    if (eta[i] >= eta[i - 1] && eta[i] > eta[i + 1] && eta[i] > (top === undefined ? 0 : eta[top])) top = i;
  }
  if (top === undefined) return undefined;

  const upCrossing = eta.subarray(0, top).findLastIndex((value) => value <= 0);
  const downCrossing = eta.subarray(0, upCrossing + 1).findLastIndex((value) => value > 0);
  const trough = Math.min(0, ...eta.subarray(downCrossing + 1, upCrossing + 1));
  const { at, value } = vertexOf(Float64Array.of(-1, 0, 1), eta.subarray(top - 1, top + 2));
  return { age: (now - top - at) * step, crest: value, trough };
}
