// Chooses between the two nonlinear methods for a window of irregular waves, and blends them.
import { linearSurface, withGains } from './classic/methods.ts';
import type { HeadWindow, WindowSurface } from './head-window.ts';
import { freeAndBound } from './irregular/free-and-bound.ts';
import { noiseDensity, type SpectralWeights, spectralWeightsFrom } from './irregular/weights.ts';
import { greatest, product, ramp } from './numerics/arrays.ts';
import type { Density } from './numerics/density.ts';
import { boreShare } from './steep/bores.ts';
import { FineHead } from './steep/fine-head.ts';
import { hasLongWaves, locallySteady } from './steep/locally-steady.ts';

/** Crests pass from the free and bound method to the locally steady one as their head rises through these shares of the depth. */
const STEEP_HEAD = { from: 0.2, to: 0.3 };
/** Under a head of this share the free and bound method seldom settles, and is not tried. */
const HOPELESS_HEAD = 0.4;
/** Where no other method can take over, it is tried again with its cap on the gain divided by this. */
const CAUTION = 2;

/** `blended` gives each wave the method that suits it. */
export type NonlinearMethod = 'blended' | 'irregular' | 'local';

export interface NonlinearSurface extends WindowSurface {
  /** `sheared`: neither method allows for vorticity. `failed`: neither holds for these waves. Both give linear theory. */
  readonly outcome: 'solved' | 'sheared' | 'failed';
  /** At each point of the fine head, the locally steady method's share. Undefined if it has none. */
  readonly localShare?: Float64Array;
}

/** A window, with what is known of the sea in it. */
export interface SeaWindow {
  readonly head: FineHead;
  /** At each of its points, the share of a bore. Undefined if there is none. */
  readonly bores: Float64Array | undefined;
  /** The head's recent spectrum, on the window's bins. */
  readonly density: Density;
}

export function seaWindow(window: HeadWindow, density: Density): SeaWindow {
  const head = new FineHead(window);
  return { head, bores: boreShare(head), density };
}

/** The fully nonlinear surface of an irregular sea. */
export function nonlinearSurface(method: NonlinearMethod, { head, bores, density }: SeaWindow): NonlinearSurface {
  const { window } = head;
  const weighting = spectralWeightsFrom(density, window);
  const gains = gainsOf(weighting, window);
  if (window.water.vorticity !== 0) return { ...withGains(window, gains), outcome: 'sheared' };
  // With no waves for anything to be bound to, linear theory is exact.
  if (!(weighting.carrierSpeed > 0)) return { ...withGains(window, gains), outcome: 'solved' };

  if (method === 'irregular' || !hasLongWaves(window)) {
    const solved = method === 'local' ? undefined : (irregular(window, weighting) ?? retry(window, density));
    return solved ?? fallback(window, gains);
  }

  const highest = greatest(head.values);
  const gentle = method === 'blended' && highest < HOPELESS_HEAD ? irregular(window, weighting) : undefined;
  if (gentle && highest <= STEEP_HEAD.from) return gentle;

  const eta = locallySteady(head, noiseDensity(density, window));
  // A broken front is no potential flow, and any depth correction rings there.
  if (bores) blend(eta, head.withoutRinging(), bores);

  const localShare = gentle ? head.envelopeOf(head.values).map((top) => ramp(top, STEEP_HEAD)) : eta.map(() => 1);
  const blended = gentle ? blend(head.toSeries(gentle.eta), eta, localShare) : eta;
  return { eta: head.toSpectrum(blended), gains, outcome: 'solved', localShare };
}

function gainsOf({ weights }: SpectralWeights, { freeWaves }: HeadWindow): Float64Array {
  return product(weights, freeWaves.gain);
}

function irregular(window: HeadWindow, weighting: SpectralWeights): NonlinearSurface | undefined {
  const eta = freeAndBound(window, weighting);
  return eta && { eta, gains: gainsOf(weighting, window), outcome: 'solved' };
}

function retry(window: HeadWindow, density: Density): NonlinearSurface | undefined {
  return irregular(window, spectralWeightsFrom(density, window, CAUTION));
}

/** In a steep sea the weights leave bound harmonics to the nonlinear terms. Without those, they need linear theory's gain. */
function fallback(window: HeadWindow, weightedGains: Float64Array): NonlinearSurface {
  const gains = linearSurface(window).gains.map((gain, bin) => Math.max(gain, weightedGains[bin]));
  return { ...withGains(window, gains), outcome: 'failed' };
}

/** Moves `base` toward `other`, in place, by each point's share. */
function blend(base: Float64Array, other: Float64Array, shares: Float64Array): Float64Array {
  for (let i = 0; i < base.length; i++) base[i] += shares[i] * (other[i] - base[i]);
  return base;
}
