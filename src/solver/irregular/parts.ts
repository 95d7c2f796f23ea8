// The free and the bound waves of a window, in units where gravity and the depth are 1.
import type { HeadWindow } from '../head-window.ts';
import { columnsOf } from '../numerics/arrays.ts';
import type { Spectrum } from '../numerics/fourier.ts';
import { burialOf, type UnitWater } from '../water.ts';
import type { SpectralWeights } from './weights.ts';

/** Bound waves fade as 1/(1 + (k/5)¹²). Shorter ones grow too fast between trough and crest to be stable. */
export const BOUND_FADE = { wavenumber: 5, power: 12, end: 8 };
/** A bin with less weight than this has no free wave. */
const MIN_WEIGHT = 1e-5;
/** Where the two wavenumbers would meet, the bound one stays this share below, so that nothing divides by zero. */
const MIN_DETUNING = 0.02;

/** Waves with one wavenumber in each bin: φ = Re Σ A cosh k(y + 1)/cosh k e^{i(σt − kx)}. */
export interface Part {
  readonly wavenumber: Float64Array;
  /** σ − kU, as the water that drifts with the current feels it. */
  readonly frequency: Float64Array;
  /** e^{−2k}, the strength of the wave's image in the bed. */
  readonly reflection: Float64Array;
  readonly amplitude: Spectrum;
}

/** The y of the sensor, or of the bed over a buried one. */
export function sensorLevel({ sensorHeight }: UnitWater): number {
  return Math.max(0, sensorHeight) - 1;
}

/** The head at the sensor for a unit of a bin's amplitude: σ cosh k(y + 1)/cosh k, less what the sand takes. */
export function headPerAmplitude({ wavenumber, frequency, reflection }: Part, bin: number, water: UnitWater): number {
  const rising = Math.exp(wavenumber[bin] * sensorLevel(water));
  const inWater = (frequency[bin] * (rising + reflection[bin] / rising)) / (1 + reflection[bin]);
  return inWater * Math.exp(-wavenumber[bin] * burialOf(water));
}

function partOf(wavenumber: Float64Array, amplitude: Spectrum, window: HeadWindow): Part {
  const [frequency, reflection] = columnsOf(wavenumber.length, 2);
  for (let bin = 0; bin < wavenumber.length; bin++) {
    frequency[bin] = window.unitFrequency(bin) - wavenumber[bin] * window.unitWater.current;
    reflection[bin] = Math.exp(-2 * wavenumber[bin]);
  }
  return { wavenumber, frequency, reflection, amplitude };
}

export function freePart(window: HeadWindow, { weights }: SpectralWeights, amplitude: Spectrum): Part {
  let count = Math.min(amplitude.re.length, weights.length);
  while (count > 0 && !(weights[count - 1] > MIN_WEIGHT)) count--;
  const wavenumber = new Float64Array(count);
  for (let bin = 0; bin < count; bin++) wavenumber[bin] = window.freeWaves[bin].wavenumber;
  return partOf(wavenumber, amplitude, window);
}

export function boundPart(window: HeadWindow, { carrierSpeed }: SpectralWeights, amplitude: Spectrum): Part {
  const count = Math.min(amplitude.re.length, Math.ceil((BOUND_FADE.end * carrierSpeed) / window.unitFrequency(1)));
  const wavenumber = new Float64Array(count);
  for (let bin = 0; bin < count; bin++) {
    const k = window.unitFrequency(bin) / carrierSpeed;
    const freeK = bin < window.freeWaves.length ? window.freeWaves[bin].wavenumber : Infinity;
    wavenumber[bin] = Math.abs(k / freeK - 1) < MIN_DETUNING ? (1 - MIN_DETUNING) * freeK : k;
  }
  return partOf(wavenumber, amplitude, window);
}
