// The iterated maximum likelihood method: how one frequency's energy is spread over the directions.

import { addMultiple, dot, sum } from '../numerics/arrays.ts';
import { solveInPlace } from '../numerics/linear-system.ts';
import { diagonalOf, type Hermitian } from './cross-spectra.ts';
import type { Place } from './layout.ts';

/** In degrees: where waves come from, clockwise from north. */
export const DIRECTIONS = Array.from({ length: 72 }, (_, i) => 5 * i);
export const DIRECTION_STEP = DIRECTIONS[1];
export const RADIANS = DIRECTIONS.map((direction) => (Math.PI * direction) / 180);
/** This share of the mean diagonal is added to a matrix before it is inverted. It stands for the sensors' noise. */
const LOADING = 1e-3;
/** More change a direction or a spread by about a tenth of a degree. */
const ITERATIONS = 25;

/** For each direction: the matrix a aᴴ that a wave from there would give, with its real parts and then its imaginary. */
export type Steering = readonly Float64Array[];

function outerProduct(re: readonly number[], im: readonly number[]): Float64Array {
  const size = re.length;
  const product = new Float64Array(2 * size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      product[i * size + j] = re[i] * re[j] + im[i] * im[j];
      product[(size + i) * size + j] = im[i] * re[j] - re[i] * im[j];
    }
  }
  return product;
}

/** a = exp(ik(x sin θ + y cos θ)), for time as e^{iσt}. */
export function arraySteering(places: readonly Place[], wavenumber: number, angles = RADIANS): Steering {
  return angles.map((angle) => {
    const phases = places.map(({ east, north }) => wavenumber * (east * Math.sin(angle) + north * Math.cos(angle)));
    return outerProduct(phases.map(Math.cos), phases.map(Math.sin));
  });
}

/** For the head, and the velocities east and north. Under a crest the water moves away from where the wave comes from. */
export const VELOCITY_STEERING: Steering = RADIANS.map((angle) =>
  outerProduct([1, -Math.sin(angle), -Math.cos(angle)], [0, 0, 0]),
);

/** The inverse of a matrix with the noise added, laid out as a steering matrix is. */
export function loadedInverse(matrix: Hermitian, share = LOADING): Float64Array {
  const { size, re, im } = matrix;
  const loading = (share * sum(diagonalOf(matrix))) / size;
  // A complex system is a real one of twice the size.
  const rows = Array.from({ length: 2 * size }, () => new Float64Array(2 * size));
  const columns = Array.from({ length: size }, () => new Float64Array(2 * size));
  for (let i = 0; i < size; i++) {
    columns[i][i] = 1;
    for (let j = 0; j < size; j++) {
      rows[i][j] = re[i * size + j] + (i === j ? loading : 0);
      rows[size + i][size + j] = rows[i][j];
      rows[size + i][j] = im[i * size + j];
      rows[i][size + j] = -im[i * size + j];
    }
  }
  const inverse = new Float64Array(2 * size * size);
  if (!solveInPlace(rows, columns)) return inverse.fill(Number.NaN);
  for (let i = 0; i < 2 * size; i++) for (let j = 0; j < size; j++) inverse[i * size + j] = columns[j][i];
  return inverse;
}

function scaledToOne(values: Float64Array): Float64Array {
  const total = sum(values);
  for (let i = 0; i < values.length; i++) values[i] /= total;
  return values;
}

/** M(C) = 1/(aᴴC⁻¹a), scaled to sum to 1. */
function likelihood(matrix: Hermitian, steering: Steering): Float64Array {
  const inverse = loadedInverse(matrix);
  const shares = new Float64Array(steering.length);
  for (let i = 0; i < shares.length; i++) shares[i] = 1 / dot(inverse, steering[i]);
  return scaledToOne(shares);
}

/** Σ D a aᴴ: what waves that are spread so would give. */
function matrixOf(shares: Float64Array, steering: Steering, size: number): Hermitian {
  const both = new Float64Array(2 * size * size);
  for (let i = 0; i < shares.length; i++) addMultiple(both, steering[i], shares[i]);
  return { size, re: both.subarray(0, size * size), im: both.subarray(size * size) };
}

/** Each direction's share. M(C) alone is too wide, so D is changed until the matrix that it would give has the same M. */
export function spreading(measured: Hermitian, steering: Steering): Float64Array {
  const target = likelihood(measured, steering);
  const shares = target.slice();
  for (let round = 0; round < ITERATIONS; round++) {
    const reached = likelihood(matrixOf(shares, steering, measured.size), steering);
    for (let i = 0; i < shares.length; i++) shares[i] *= Math.sqrt(target[i] / reached[i]);
    scaledToOne(shares);
  }
  return shares;
}
