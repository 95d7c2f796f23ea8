// The surface at a forecast's source, up to its newest sample and a little beyond.
import { linearGain, wavenumberAt } from '../dispersion.ts';
import { mean, smoothRamp } from '../numerics/arrays.ts';
import { fourierOf, type Spectrum, scaled } from '../numerics/fourier.ts';
import { LinearPredictor } from '../numerics/linear-prediction.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';

/** In seconds: how much of the window is predicted, how far back the prediction looks, and the taper at each end. */
export const PREDICTED = 24;
const PREDICTION_MEMORY = 16;
const TAPER = 12;
/** The gain rolls off as G/(1 + (G/6)⁴). Shorter waves do not keep their phase over the way. */
const GAIN_CAP = 6;

/** By bin: the surface over the head. Linear theory forecasts as well here as the nonlinear surface does. */
export function sourceGains(depth: number, water: Water, size: number, interval: number): Float64Array {
  const unitWater = toUnitWater(water, depth);
  const unitStep = (2 * Math.PI * timeScale(depth, water.gravity)) / (size * interval);
  return new Float64Array(size / 2 + 1).map((_, bin) => {
    const wavenumber = wavenumberAt(bin * unitStep, unitWater);
    const gain = wavenumber ? linearGain(wavenumber, unitWater) : 0;
    return gain / (1 + (gain / GAIN_CAP) ** 4) || 0;
  });
}

/** A window of the surface whose last `PREDICTED` seconds follow the heads. Heads that are NaN are predicted too. */
export function sourceSurface(heads: Float64Array, interval: number, gains: Float64Array): Spectrum {
  const size = 2 * (gains.length - 1);
  const anomaly = withoutLevel(heads);
  const predictor = new LinearPredictor(anomaly, PREDICTION_MEMORY / interval);

  const past = size - PREDICTED / interval;
  const window = new Float64Array(size);
  window.set(anomaly.subarray(-past));
  const isMissing = (i: number): boolean => i >= past || Number.isNaN(heads[heads.length - past + i]);
  for (let from = 0; from < size; from++) {
    if (!isMissing(from)) continue;
    let to = from;
    while (to < size && isMissing(to)) to++;
    predictor.fill(window, from, to);
    // Far into a gap the prediction knows nothing, and must not make up a large wave.
    if (to < size) for (let i = from; i < to; i++) window[i] *= 1 - smoothRamp(((i - from) * interval) / PREDICTED);
    from = to;
  }

  for (let i = 0; i < TAPER / interval; i++) {
    const weight = smoothRamp(((i + 0.5) * interval) / TAPER);
    window[i] *= weight;
    window[size - 1 - i] *= weight;
  }
  return scaled(fourierOf(size).toSpectrum(window), (bin) => gains[bin]);
}

/** Less their mean, and zero where one is missing. A fitted trend would follow the surf beat, and mistime the crests. */
function withoutLevel(heads: Float64Array): Float64Array {
  const level = mean(heads.filter((head) => !Number.isNaN(head)));
  return heads.map((head) => head - level || 0);
}
