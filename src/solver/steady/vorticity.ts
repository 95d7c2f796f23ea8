import { timeScale } from '../water.ts';
import type { Fit } from './fit/fit.ts';

/** In √(g/d). An error this large moves the celerity by 5 %, and beyond it errors stop being linear. */
const MAX_VORTICITY_ERROR = 0.1;

/** Whether the samples pin down the vorticity that was fitted to them. */
export function fixesVorticity({ errors, depth }: Fit, gravity: number): boolean {
  return errors.vorticity !== null && errors.vorticity * timeScale(depth, gravity) < MAX_VORTICITY_ERROR;
}
