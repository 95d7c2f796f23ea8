// First guesses, in units where gravity and the depth are 1.
import { surfaceSpeed } from '../dispersion.ts';
import { gridFor } from './grid.ts';
import { CREST, CREST_SPEED, coarsened, FIRST_MODE, MIN_MODES, type Shape, TAU } from './shape.ts';

/** A box of 16/κ leaves sech² κx under 10⁻⁶ at its ends, far below any sensor's noise. */
const BOX_IN_DECAY_LENGTHS = 16;
const SOLITARY_GUESS_MODES = 48;
/** A guess is only a few percent right, so it needs no finer tail. */
const GUESS_TAIL = 0.01;
/** Keeps μ real where a guess is higher than any wave: μ is at least this share of the wave's speed. */
const MIN_CREST_SPEED_SHARE = 0.3;

function crestSpeed(meanSpeed: number, crest: number): number {
  return Math.sqrt(Math.max(meanSpeed ** 2 - 2 * crest, (MIN_CREST_SPEED_SHARE * meanSpeed) ** 2));
}

/** The sinusoid of linear theory. */
export function linearGuess(wavenumber: number, height: number, vorticity: number): Shape {
  const speed = surfaceSpeed(wavenumber, vorticity);
  const shape = new Float64Array(FIRST_MODE + MIN_MODES);
  shape[CREST_SPEED] = crestSpeed(speed, height / 2);
  shape[TAU] = 1 / (wavenumber * speed);
  shape[CREST] = height / 2;
  shape[FIRST_MODE] = (-wavenumber * height) / 2;
  return shape;
}

/** κ in a·sech² κx. */
function decayRate(height: number, vorticity: number): number {
  const longWaveSpeed = surfaceSpeed(0, vorticity);
  return Math.sqrt((height * (3 + vorticity ** 2)) / (4 * longWaveSpeed ** 2 * (1 + height)));
}

/** The length of a box that holds a solitary wave of about this height. */
export function solitaryBox(height: number, vorticity: number): number {
  return BOX_IN_DECAY_LENGTHS / decayRate(height, vorticity);
}

/** The solitary wave a·sech² κx of long-wave theory, in a box of the given length. */
export function solitaryGuess(length: number, height: number, vorticity: number): Shape {
  const { modes, nodes, weight, sine } = gridFor(SOLITARY_GUESS_MODES);
  const kappa = decayRate(height, vorticity);
  const speed = surfaceSpeed(0, vorticity) * Math.sqrt(1 + height);

  const shape = new Float64Array(FIRST_MODE + modes);
  shape[CREST_SPEED] = crestSpeed(speed, height);
  shape[TAU] = length / (2 * Math.PI * speed);
  shape[CREST] = height;
  for (let j = 0; j < nodes; j++) {
    const phase = (kappa * length * j) / (2 * (nodes - 1));
    const slope = Math.atan((-2 * height * kappa * Math.tanh(phase)) / Math.cosh(phase) ** 2);
    for (let n = 1; n <= modes; n++) shape[FIRST_MODE + n - 1] += 2 * weight[j] * slope * sine[n][j];
  }
  return coarsened(shape, GUESS_TAIL);
}
