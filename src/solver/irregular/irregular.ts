import { withGains } from '../classic/methods.ts';
import type { HeadWindow, WindowSurface } from '../head-window.ts';
import type { Density } from '../numerics/density.ts';
import { freeAndBound } from './free-and-bound.ts';
import { type Trust, trustFrom } from './weights.ts';

/** A window that diverges is tried again with its cap on the gain divided by each of these. */
const CAUTIONS = [1, 2];

export interface IrregularSurface extends WindowSurface {
  /** `sheared`: the method assumes no vorticity. That and `diverged` give linear theory, with the same weights. */
  readonly outcome: 'solved' | 'sheared' | 'diverged';
}

/** The fully nonlinear surface of an irregular sea. `density` is the head's recent spectrum, on the window's bins. */
export function irregularSurface(window: HeadWindow, density: Density): IrregularSurface {
  const gainsOf = ({ weights }: Trust): Float64Array =>
    weights.map((weight, bin) => weight * window.freeWaves[bin].gain);
  const linear = (): WindowSurface => withGains(window, gainsOf(trustFrom(density, window)));
  if (window.water.vorticity !== 0) return { ...linear(), outcome: 'sheared' };

  for (const caution of CAUTIONS) {
    const trust = trustFrom(density, window, caution);
    // With no waves for anything to be bound to, linear theory is exact.
    if (!(trust.carrierSpeed > 0)) return { ...linear(), outcome: 'solved' };
    const eta = freeAndBound(window, trust);
    if (eta) return { eta, gains: gainsOf(trust), outcome: 'solved' };
  }
  return { ...linear(), outcome: 'diverged' };
}
