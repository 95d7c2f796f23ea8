import { FIT_TAIL } from './fit.ts';
import type { Problem } from './problem.ts';
import type { Segment } from './segment.ts';
import { CREST, CREST_SPEED, coarsened, FIRST_MODE, type Shape, TAU } from './shape.ts';

type Estimate = Pick<Problem, 'guess' | 'height' | 'wavenumber'>;

/** A solved wave, with what simple theory had made of it, in units where gravity and the depth are 1. */
export interface PreviousWave extends Estimate {
  readonly kind: Segment['kind'];
  readonly shape: Shape;
}

/** Stokes's ratio of the second harmonic to the first, but for a constant factor. */
function nonlinearity({ height, wavenumber }: Estimate): number {
  const tanh = Math.tanh(wavenumber);
  return (wavenumber * height * (3 - tanh ** 2)) / tanh ** 3;
}

/**
 * The previous wave, rescaled to a new segment. It keeps the previous wave's departure from simple
 * theory, so it is exact in a steady train, and tends to the simple guess for a much gentler wave.
 */
export function warmStart(previous: PreviousWave, problem: Problem): Shape | undefined {
  const { kind } = problem.segment;
  if (previous.kind !== kind) return undefined;

  const growth = problem.height / previous.height;
  const steepening = (growth * problem.wavenumber) / previous.wavenumber;
  // Harmonics fade as in Stokes's expansion. They are never made to grow so, as that overshoots.
  const fading = kind === 'periodic' ? Math.min(1, nonlinearity(problem) / nonlinearity(previous)) : 1;
  const departure = growth * fading;

  const shape = previous.shape.slice();
  for (let i = FIRST_MODE; i < shape.length; i++) shape[i] *= steepening * fading ** (i - FIRST_MODE);
  shape[CREST] = problem.guess[CREST] + departure * (previous.shape[CREST] - previous.guess[CREST]);
  for (const positive of [CREST_SPEED, TAU]) {
    shape[positive] = problem.guess[positive] * (previous.shape[positive] / previous.guess[positive]) ** departure;
  }
  return coarsened(shape, FIT_TAIL);
}
