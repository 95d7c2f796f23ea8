import type { HeadWindow } from '../head-window.ts';
import { clamp, lastAtMost, median, product, quantile, sum, wholePower } from '../numerics/arrays.ts';
import { type Density, runningMean } from '../numerics/density.ts';

const SMOOTHING_BINS = 5;

/** Where the gain is beyond this, the head holds noise alone. */
const NOISE_ONLY_GAIN = 1000;
const MIN_NOISE_BINS = 8;
/** A sensor's own filter lowers the top of its band. */
const USABLE_BAND = 0.9;
/** A slow sensor has too few such bins. Its top two quarters hold noise if they fall by less than this; f⁻⁴ falls by 4. */
const MAX_WHITE_FALL = 2.5;
/** Otherwise the noise is unknown, and is put at this share of the least of the last few. */
const UNSEEN_NOISE_SHARE = 0.25;
/** A bin holds waves beyond doubt at this many times the noise. */
const CLEAR_OF_NOISE = 10;
/** Up to this gain nothing can be made much worse, so every bin is kept. */
const HARMLESS_GAIN = 1.5;

/** The surface's tail is anchored at its greatest between these gains, and may not stand far above f⁻⁴ from there. */
const ANCHOR_GAINS = { least: 4, greatest: 40 };
const TAIL_POWER = 4;
const TAIL_ALLOWANCE = 1.5;

/** The gain rolls off at 2d/Hs of the head, within these bounds: the higher the waves, the less a harmonic is free. */
const CAP_RANGE = { least: 7, greatest: 60 };
const CAP_FACTOR = 2;
/** Longer waves, in √(g/d), do not carry the bound harmonics. It is 0.04 Hz in 6 m of water. */
const MIN_CARRIER_FREQUENCY = 0.2;
/** The highest tenth of the crests, as a share of Hs, by Rayleigh's distribution. */
const LARGE_CREST_SHARE = 0.64;

/** The density of the sensor's noise, in m²/Hz. */
export function noiseDensity({ values }: Density, { freeWaves }: HeadWindow): number {
  const top = Math.ceil(USABLE_BAND * (values.length - 1));
  const firstUnseen = lastAtMost(freeWaves.gain, NOISE_ONLY_GAIN) + 1;
  if (top - firstUnseen >= MIN_NOISE_BINS) return median(values.subarray(firstUnseen, top));

  const [lower, upper] = [1 / 2, 3 / 4].map((share) =>
    median(values.subarray(Math.floor(share * top), Math.ceil((share + 1 / 4) * top))),
  );
  if (lower < MAX_WHITE_FALL * upper) return upper;
  return UNSEEN_NOISE_SHARE * quantile(values.subarray(Math.max(0, top - MIN_NOISE_BINS), top), 0);
}

/** How far to trust each bin as a free wave, and the speed of the waves that the rest are bound to. */
export interface SpectralWeights {
  readonly weights: Float64Array;
  /** Over the ground, in √(gd). */
  readonly carrierSpeed: number;
}

/** Chooses from the head's recent spectrum what a user would otherwise choose by hand. `caution` divides the cap. */
export function spectralWeightsFrom(density: Density, window: HeadWindow, caution = 1): SpectralWeights {
  const { gain, passing } = window.freeWaves;
  const head = runningMean(density.values.subarray(0, gain.length), SMOOTHING_BINS);
  const surface = product(head, product(gain, gain));
  const weights = runningMean(signalShares(head, surface, gain, noiseDensity(density, window)), SMOOTHING_BINS);

  const significantHeight = 4 * Math.sqrt(sum(density.values) * density.step);
  const cap = clamp((CAP_FACTOR * window.depth) / significantHeight, CAP_RANGE.least, CAP_RANGE.greatest) / caution;
  for (let bin = 0; bin < weights.length; bin++) weights[bin] *= passing[bin] / (1 + wholePower(gain[bin] / cap, 4));
  return { weights, carrierSpeed: carrierSpeed(surface, weights, window, significantHeight / window.depth) };
}

/** By bin, the share of the head that is neither noise nor too much for a tail of free waves. It never rises. */
function signalShares(head: Float64Array, surface: Float64Array, gain: Float64Array, noise: number): Float64Array {
  const clear = CLEAR_OF_NOISE * noise;
  const anchor = anchorBin(head, surface, gain, clear);
  let lastClear = Math.min(anchor, head.length - 1);
  while (lastClear >= 0 && !(head[lastClear] > clear)) lastClear--;
  const lastSure = Math.max(lastClear, lastAtMost(gain, HARMLESS_GAIN));

  const shares = new Float64Array(head.length);
  let least = 1;
  for (let bin = 0; bin < shares.length; bin++) {
    if (bin > lastSure) least = Math.min(least, Math.max(0, 1 - noise / head[bin]) || 0);
    if (bin > anchor) {
      const allowed = TAIL_ALLOWANCE * wholePower(anchor / bin, TAIL_POWER) * surface[anchor];
      least = Math.min(least, allowed / surface[bin] || 0);
    }
    shares[bin] = least;
  }
  return shares;
}

/** Anchoring at the least gain regardless would erase a sea of short waves, whose peak lies beyond it. */
function anchorBin(head: Float64Array, surface: Float64Array, gain: Float64Array, clear: number): number {
  const first = lastAtMost(gain, ANCHOR_GAINS.least) + 1;
  let anchor = first;
  for (let bin = first; bin < gain.length && gain[bin] < ANCHOR_GAINS.greatest; bin++) {
    if (head[bin] > clear && (surface[bin] > surface[anchor] || !(head[anchor] > clear))) anchor = bin;
  }
  return anchor;
}

/** The mean celerity, weighted by the square of the energy as a bound harmonic is. `height` is Hs over the depth. */
function carrierSpeed(surface: Float64Array, weights: Float64Array, window: HeadWindow, height: number): number {
  let total = 0;
  let frequencies = 0;
  let wavenumbers = 0;
  for (let bin = 0; bin < surface.length; bin++) {
    if (window.unitFrequency(bin) < MIN_CARRIER_FREQUENCY) continue;
    const strength = (surface[bin] * weights[bin] ** 2) ** 2;
    total += strength;
    frequencies += strength * window.unitFrequency(bin);
    wavenumbers += strength * window.freeWaves.wavenumber[bin];
  }

  // In shallow water, where the Ursell number H/k² passes 1, a large crest has a solitary wave's speed √(1 + a).
  const ursell = height / (wavenumbers / total) ** 2;
  const crest = (LARGE_CREST_SHARE * height * ursell ** 2) / (1 + ursell ** 2);
  return (frequencies / wavenumbers) * Math.sqrt(1 + crest);
}
