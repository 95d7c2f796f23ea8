// The surface up to the newest sample. The record is carried on by linear prediction, so that its end lies inside a window.
import { HeadWindow, upsamplingFor } from './head-window.ts';
import { nonlinearSurface, seaWindow } from './nonlinear-surface.ts';
import { hannWindow, withoutTrend } from './numerics/arrays.ts';
import { type Density, meanDensity, periodogram } from './numerics/density.ts';
import { powerOfTwoFrom } from './numerics/fourier.ts';
import { LinearPredictor } from './numerics/linear-prediction.ts';
import { INFRAGRAVITY_BAND } from './statistics/spectral.ts';
import { timeScaleUnder, type Water } from './water.ts';

/** In √(d/g): the least length of the window, of which the last quarter is predicted, and the memory of the prediction. */
const WINDOW = 56;
const PREDICTION_MEMORY = 13;
/** The prediction's order is kept to this, and to a share of the samples that it is fitted to. */
const MAX_ORDER = { count: 96, share: 0.25 };
const FEWEST_SAMPLES = 64;

/** Evenly spaced heads, of which the surface is wanted over at least the last `span`. Times are seconds. */
export interface RecentHeads {
  readonly heads: Float64Array;
  readonly interval: number;
  readonly span: number;
}

export interface EarlySurface {
  /** In metres above `level`. The last value is at the newest sample. */
  readonly eta: Float64Array;
  /** Seconds between those values. */
  readonly step: number;
  /** The mean head over the sensor. */
  readonly level: number;
  readonly significantHeight: number;
  /** False where no nonlinear method held, so that it is linear theory's. */
  readonly isSolved: boolean;
}

/** Undefined if the record is too short. */
export function earlySurface({ heads, interval, span }: RecentHeads, water: Water): EarlySurface | undefined {
  const { anomaly, level } = withoutTrend(heads, hannWindow(heads.length));
  const unit = timeScaleUnder(level, water);
  if (!(unit > 0) || heads.length < fewestForEarlySurface(unit, interval, span)) return undefined;
  const size = windowSize(unit, interval, span);
  const margin = size / 4;

  const order = Math.ceil(
    Math.min((PREDICTION_MEMORY * unit) / interval, MAX_ORDER.count, MAX_ORDER.share * heads.length),
  );
  const extended = new Float64Array(size);
  extended.set(anomaly.subarray(margin - size));
  new LinearPredictor(anomaly, order).fill(extended, size - margin);

  const window = new HeadWindow({ anomaly: extended, interval, margin, depth: level + water.sensorHeight }, water);
  const density = welchDensity(anomaly, interval, size);
  const { eta, gains, outcome } = nonlinearSurface('blended', seaWindow(window, density));
  const isSea = (bin: number): boolean => bin * density.step >= INFRAGRAVITY_BAND.to;
  const variance = gains.reduce(
    (sum, gain, bin) => sum + (isSea(bin) ? gain ** 2 * density.values[bin] * density.step : 0),
    0,
  );

  const upsampling = upsamplingFor(unit / interval);
  const core = window.coreOf(eta, upsampling);
  return {
    eta: core.subarray(0, core.length - upsampling + 1),
    step: interval / upsampling,
    level,
    significantHeight: 4 * Math.sqrt(variance),
    isSolved: outcome !== 'failed',
  };
}

/** How many samples it needs. `unit` is √(d/g), and all three are seconds. */
export function fewestForEarlySurface(unit: number, interval: number, span: number): number {
  return (3 * windowSize(unit, interval, span)) / 4;
}

function windowSize(unit: number, interval: number, span: number): number {
  return powerOfTwoFrom(Math.max(FEWEST_SAMPLES, Math.ceil(Math.max(WINDOW * unit, 2 * span) / interval)));
}

function welchDensity(anomaly: Float64Array, interval: number, size: number): Density {
  const pieces = [periodogram(anomaly.subarray(-size), interval, size)];
  for (let end = anomaly.length - size / 2; end >= size; end -= size / 2) {
    pieces.push(periodogram(anomaly.subarray(end - size, end), interval, size));
  }
  return meanDensity(pieces);
}
