import type { Method } from '../../model/results.ts';
import {
  bonnetonLannesSurface,
  hydrostaticSurface,
  linearSurface,
  weaklyDispersiveSurface,
} from '../../solver/classic/methods.ts';
import type { HeadWindow, WindowSurface } from '../../solver/head-window.ts';
import { noiseDensity } from '../../solver/irregular/weights.ts';
import { type NonlinearMethod, nonlinearSurface, type SeaWindow } from '../../solver/nonlinear-surface.ts';
import { dot } from '../../solver/numerics/arrays.ts';
import type { Density } from '../../solver/numerics/density.ts';
import type { Spectrum } from '../../solver/numerics/fourier.ts';

const CLASSIC_METHODS = {
  linear: linearSurface,
  hydrostatic: hydrostaticSurface,
  'bonneton-lannes': bonnetonLannesSurface,
  'weakly-dispersive': weaklyDispersiveSurface,
};

export type WindowMethod = NonlinearMethod | keyof typeof CLASSIC_METHODS;

/** However much noise is filtered out, this share of it counts: a stretch is continued from its last noisy samples. */
const MIN_NOISE_SHARE = 0.5;
/** As a share of the depth, the least noise that is assumed: a sensor too coarse to show any still has a last digit. */
const MIN_NOISE_IN_DEPTHS = 1e-5;

/** What a method lets the sensor see. */
export interface DetectionLimits {
  /** In Hz: where half of a free wave's height is recovered. Shorter waves are lost. */
  readonly cutoff: number;
  /** The standard deviation that the sensor's noise gives the surface, in metres. */
  readonly noise: number;
}

export interface MethodResult {
  readonly eta: Spectrum;
  /** What gave the surface, but for the points of the fine head where the locally steady method has the greater share. */
  readonly method: Method;
  readonly localShare?: Float64Array;
  readonly fellBack: boolean;
  readonly limits: DetectionLimits;
}

export function applyMethod(wanted: WindowMethod, sea: SeaWindow): MethodResult {
  const { density } = sea;
  const { window } = sea.head;
  if (isClassic(wanted)) {
    const surface = CLASSIC_METHODS[wanted](window);
    return { eta: surface.eta, method: wanted, fellBack: false, limits: detectionLimitsOf(surface, window, density) };
  }
  const surface = nonlinearSurface(wanted, sea);
  const { outcome, eta, localShare } = surface;
  const method = outcome === 'solved' ? 'irregular' : 'linear';
  return {
    eta,
    method,
    localShare,
    fellBack: outcome === 'failed',
    limits: detectionLimitsOf(surface, window, density),
  };
}

function isClassic(method: WindowMethod): method is keyof typeof CLASSIC_METHODS {
  return method in CLASSIC_METHODS;
}

function detectionLimitsOf({ gains }: WindowSurface, window: HeadWindow, density: Density): DetectionLimits {
  const { gain } = window.freeWaves;
  let lastSeen = gain.length - 1;
  while (lastSeen >= 0 && !(gains[lastSeen] >= gain[lastSeen] / 2)) lastSeen--;
  const bins = Math.max(dot(gains, gains), (MIN_NOISE_SHARE ** 2 * window.size) / 2);
  const measured = Math.sqrt(noiseDensity(density, window) * bins * window.step);
  const noise = Math.max(measured, MIN_NOISE_IN_DEPTHS * window.depth);
  return { cutoff: Math.min(lastSeen + 0.5, window.size / 2) * window.step, noise };
}
