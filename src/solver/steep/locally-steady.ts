// In units where gravity and the depth are 1.
import type { HeadWindow } from '../head-window.ts';
import { clamp, product } from '../numerics/arrays.ts';
import { gaussianFilter } from '../numerics/periodic-filters.ts';
import type { FineHead } from './fine-head.ts';
import { type SteadySurface, steadySurface } from './steady-surface.ts';

/** The squares of the celerities that are tried, in even ratios: from a short wave's to a broken crest's. */
const TRIALS = { count: 9, slowest: 0.65, fastest: 2.3 };
const CELERITIES = Array.from({ length: TRIALS.count }, (_, i) =>
  Math.sqrt(TRIALS.slowest * (TRIALS.fastest / TRIALS.slowest) ** (i / (TRIALS.count - 1))),
);

/**
 * The deviations of three Gaussians in time. The first takes out of the leak what the lost harmonics put there.
 * The second is the time over which the flow counts as steady. The third keeps the celerity from jumping.
 */
const SMOOTHING = { leak: 0.4, misfit: 1, celerity: 0.5 };
/** Still water has no leak at any celerity. */
const LEAST_MISFIT = 1e-14;

/** The method is for waves whose celerity squared is at least this. On shorter ones it comes out far too low. */
const LONG_WAVE_CELERITY_SQUARED = 0.6;

/** The cap on the gain. Beyond the greatest a harmonic is more often free than bound. The least still gives a crest. */
const CAP = { least: 3, greatest: 8 };
/** The root of the noise's density up to which the greatest cap serves. It is 3 mm at 4 Hz in 3 m of water. */
const QUIET_NOISE = 1e-3;

/** Whether the waves that dominate a window are long enough to carry their harmonics with them. */
export function hasLongWaves(window: HeadWindow): boolean {
  const { head, freeWaves, unitWater } = window;
  let frequencies = 0;
  let wavenumbers = 0;
  for (let bin = 1; bin < freeWaves.wavenumber.length; bin++) {
    const strength = (head.re[bin] ** 2 + head.im[bin] ** 2) ** 2;
    frequencies += strength * window.unitFrequency(bin);
    wavenumbers += strength * freeWaves.wavenumber[bin];
  }
  return (frequencies / wavenumbers - unitWater.current) ** 2 >= LONG_WAVE_CELERITY_SQUARED;
}

/**
 * η at each point. A steep wave in shallow water carries nearly all its harmonics with it, so near each instant its
 * flow is that of a steady wave. Bernoulli's equation then gives the surface for any celerity, and the kinematic
 * condition is left over to choose the celerity. Nothing iterates, so nothing can diverge.
 * `noise` is the density of the sensor's noise, in m²/Hz.
 */
export function locallySteady(head: FineHead, noise: number): Float64Array {
  const cap = capFor(noise, head.window);
  const trials = CELERITIES.map((celerity) => steadySurface(head, celerity, cap));
  const place = gaussianFilter(SMOOTHING.celerity / head.step)(bestPlace(trials, head.step));

  const eta = new Float64Array(head.points);
  for (let i = 0; i < eta.length; i++) {
    const slower = clamp(Math.floor(place[i]), 0, trials.length - 2);
    const share = place[i] - slower;
    eta[i] = (1 - share) * trials[slower].eta[i] + share * trials[slower + 1].eta[i];
  }
  return eta;
}

/** The noise that passes grows with the cap, and the harmonics that are lost shrink with it. A root balances the two. */
function capFor(noise: number, { depth, timeScale }: HeadWindow): number {
  const unitNoise = Math.sqrt(noise / timeScale) / depth;
  return clamp(CAP.greatest * Math.sqrt(QUIET_NOISE / unitNoise), CAP.least, CAP.greatest);
}

/**
 * Where among the trials the leak is least, as an index with a fraction. Between two trials the leak is taken as
 * linear in the celerity, so that its mean square is a parabola. Choosing among the trials alone costs percents.
 */
function bestPlace(trials: readonly SteadySurface[], step: number): Float64Array {
  const smoothLeak = gaussianFilter(SMOOTHING.leak / step);
  const smoothMisfit = gaussianFilter(SMOOTHING.misfit / step);
  const leaks = trials.map(({ leak }) => smoothLeak(leak));
  const meanProduct = (a: number, b: number): Float64Array => smoothMisfit(product(leaks[a], leaks[b]));
  const squares = leaks.map((_, trial) => meanProduct(trial, trial));

  const place = new Float64Array(leaks[0].length);
  const weights = new Float64Array(place.length);
  for (let trial = 0; trial + 1 < trials.length; trial++) {
    const [slower, faster, between] = [squares[trial], squares[trial + 1], meanProduct(trial, trial + 1)];
    for (let i = 0; i < place.length; i++) {
      const descent = slower[i] - between[i];
      const curvature = Math.max(slower[i] + faster[i] - 2 * between[i], LEAST_MISFIT);
      const share = clamp(descent / curvature, 0, 1);
      const misfit = Math.max(slower[i] - 2 * share * descent + share * share * curvature, LEAST_MISFIT);
      // The inverse fourth power, so that the best all but decides.
      const weight = 1 / (misfit * misfit * misfit * misfit);
      place[i] += weight * (trial + share);
      weights[i] += weight;
    }
  }
  for (let i = 0; i < place.length; i++) place[i] /= weights[i];
  return place;
}
