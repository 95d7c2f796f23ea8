// First guesses, in units where gravity and the depth are 1.
import { surfaceSpeed } from '../dispersion.ts';
import { gridFor, sineCoefficients } from './model/grid.ts';
import { coarsened, MILD_GATHERING, MIN_MODES } from './model/resolution.ts';
import {
  CREST,
  CREST_SPEED,
  EVEN_SPACING,
  FIRST_MODE,
  type Shape,
  type Spacing,
  TAU,
  VORTICITY,
} from './model/shape.ts';

/** In decay lengths 1/κ. They leave sech² κx at the ends under 10⁻⁶, for measured data, and 10⁻¹⁰. */
export const SOLITARY_BOX = { measured: 16, exact: 26 };
const SOLITARY_GUESS_MODES = 32;
/** Most of a box is still water, so its nodes are gathered from the start. */
const SOLITARY_SPACING: Spacing = { gathering: MILD_GATHERING, stretch: 0 };
/** A guess is only a few percent right, so it needs no finer tail. */
const GUESS_TAIL = 0.01;
/** Keeps μ real where a guess is higher than any wave: μ is at least this share of the wave's speed. */
const MIN_CREST_SPEED_SHARE = 0.3;

/** As kH/2. The highest wave has 0.44. */
const MAX_GUESSED_SLOPE = 0.35;

interface Outline {
  readonly wavenumber: number;
  /** Along the surface, on average. */
  readonly speed: number;
  readonly crest: number;
  readonly vorticity: number;
}

function unknownsOf({ wavenumber, speed, crest, vorticity }: Outline, slopeModes: Float64Array): Float64Array {
  const unknowns = new Float64Array(FIRST_MODE + slopeModes.length);
  unknowns[CREST_SPEED] = Math.sqrt(Math.max(speed ** 2 - 2 * crest, (MIN_CREST_SPEED_SHARE * speed) ** 2));
  unknowns[TAU] = 1 / (wavenumber * speed);
  unknowns[CREST] = crest;
  unknowns[VORTICITY] = vorticity;
  unknowns.set(slopeModes, FIRST_MODE);
  return unknowns;
}

/** The height that a sinusoid may be guessed with. A steeper one is no guide to any wave. */
export function guessableHeight(wavenumber: number, height: number): number {
  return Math.min(height, (2 * MAX_GUESSED_SLOPE) / wavenumber);
}

/** The sinusoid of linear theory. */
export function linearGuess(wavenumber: number, height: number, vorticity: number): Shape {
  const slopeModes = new Float64Array(MIN_MODES);
  slopeModes[0] = (-wavenumber * height) / 2;
  const outline = { wavenumber, speed: surfaceSpeed(wavenumber, vorticity), crest: height / 2, vorticity };
  return { unknowns: unknownsOf(outline, slopeModes), spacing: EVEN_SPACING };
}

/** κ in a·sech² κx. */
export function decayRate(height: number, vorticity: number): number {
  const longWaveSpeed = surfaceSpeed(0, vorticity);
  return Math.sqrt((height * (3 + vorticity ** 2)) / (4 * longWaveSpeed ** 2 * (1 + height)));
}

/** The height of a solitary wave from the peak of its head, which to second order falls short by half its square. */
export function solitaryHeight(peak: number): number {
  return peak * (1 + peak / 2);
}

/** The solitary wave a·sech² κx of long-wave theory, in a box of the given length. */
export function solitaryGuess(length: number, height: number, vorticity: number): Shape {
  const grid = gridFor(SOLITARY_GUESS_MODES);
  const kappa = decayRate(height, vorticity);
  const wavenumber = (2 * Math.PI) / length;
  const slope = grid.angle.map((xi) => {
    const phase = (kappa * (xi - SOLITARY_SPACING.gathering * Math.sin(xi))) / wavenumber;
    return Math.atan((-2 * height * kappa * Math.tanh(phase)) / Math.cosh(phase) ** 2);
  });

  const outline = { wavenumber, speed: surfaceSpeed(0, vorticity) * Math.sqrt(1 + height), crest: height, vorticity };
  return coarsened(
    { unknowns: unknownsOf(outline, sineCoefficients(grid, slope)), spacing: SOLITARY_SPACING },
    GUESS_TAIL,
  );
}
