import type { WaveKind } from '../model/equations.ts';
import { coarsened } from '../model/resolution.ts';
import { respaced } from '../model/respace.ts';
import { CREST, CREST_SPEED, EVEN_SPACING, FIRST_MODE, type Shape, TAU, VORTICITY } from '../model/shape.ts';
import type { Estimate, Problem } from './problem.ts';

/** Gathered nodes suit only a wave that is at least this nonlinear, beside the one they were placed for. */
const MIN_FADING_TO_KEEP_SPACING = 0.9;

/** A solved wave, with what simple theory had made of it. */
export interface PreviousWave extends Estimate {
  readonly kind: WaveKind;
  readonly shape: Shape;
  readonly tolerance: number;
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
  const { kind } = problem.observations;
  if (previous.kind !== kind) return undefined;

  const growth = problem.height / previous.height;
  const steepening = (growth * problem.wavenumber) / previous.wavenumber;
  // Harmonics fade as in Stokes's expansion. They are never made to grow so, as that overshoots.
  const fading = kind === 'periodic' ? Math.min(1, nonlinearity(problem) / nonlinearity(previous)) : 1;
  const departure = growth * fading;

  const keepsSpacing = previous.shape.spacing === EVEN_SPACING || fading >= MIN_FADING_TO_KEEP_SPACING;
  const { unknowns: solved, spacing } = keepsSpacing ? previous.shape : respaced(previous.shape, EVEN_SPACING);
  const [guessed, guess] = [previous.guess.unknowns, problem.guess.unknowns];

  const unknowns = solved.slice();
  for (let i = FIRST_MODE; i < unknowns.length; i++) unknowns[i] *= steepening * fading ** (i - FIRST_MODE);
  unknowns[CREST] = guess[CREST] + departure * (solved[CREST] - guessed[CREST]);
  unknowns[VORTICITY] = guess[VORTICITY];
  for (const positive of [CREST_SPEED, TAU]) {
    unknowns[positive] = guess[positive] * (solved[positive] / guessed[positive]) ** departure;
  }
  return coarsened({ unknowns, spacing }, previous.tolerance);
}
