import { solveForward } from '../steady/forward.ts';
import { decayRate, SOLITARY_BOX } from '../steady/guess.ts';
import type { Branch } from '../steady/model/equations.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';
import { DEFAULT_DENSITY, DEFAULT_GRAVITY, finite, positive, WaveInputError } from './checks.ts';
import { type Solution, type Wave, waveOf } from './solved-wave.ts';

const DEFAULT_TOLERANCE = 1e-10;

/** A wave to compute, in SI units. Give one of `length`, `period` and `solitary`. */
export interface WaveRequest {
  readonly depth: number;
  /** From trough to crest. */
  readonly height: number;
  readonly length?: number;
  /** At a point fixed to the ground. */
  readonly period?: number;
  readonly solitary?: boolean;
  /** ω = v_x − u_y. 0 by default. */
  readonly vorticity?: number;
  /** The mean velocity at the bed, along +x. 0 by default. */
  readonly current?: number;
  /** 9.81 and 1025 by default. */
  readonly gravity?: number;
  readonly density?: number;
  /** The `truncation` to aim for. 1e-10 by default. */
  readonly tolerance?: number;
}

export interface WaveNotFound {
  readonly converged: false;
  /** `too-high`: the height is beyond the highest wave that could be resolved. `blocked`: no wave has the period. */
  readonly reason: 'too-high' | 'blocked';
  readonly message: string;
  /** In metres. */
  readonly heightReached: number;
}

export type ComputedWave = (Wave & { readonly converged: true; readonly iterations: number }) | WaveNotFound;

/**
 * The forward problem: the steady wave of a given height, by continuation from a low one.
 * @throws {WaveInputError} if the request is malformed.
 */
export function computeWave(request: WaveRequest): ComputedWave {
  const solved = solveRequest(request, 0);
  return solved.converged ? { converged: true, iterations: solved.iterations, ...waveOf(solved) } : solved;
}

export function solveRequest(
  request: WaveRequest,
  sensorHeight: number,
): (Solution & { readonly converged: true; readonly iterations: number }) | WaveNotFound {
  const depth = positive('depth', request.depth);
  const height = positive('height', request.height);
  const gravity = positive('gravity', request.gravity ?? DEFAULT_GRAVITY);
  const density = positive('density', request.density ?? DEFAULT_DENSITY);
  const tolerance = positive('tolerance', request.tolerance ?? DEFAULT_TOLERANCE);
  const vorticity = finite('vorticity', request.vorticity ?? 0);
  const current = finite('current', request.current ?? 0);

  const branch = branchOf(request, { gravity, sensorHeight, vorticity, current });
  const { shape, reached, iterations } = solveForward(branch, height / depth, tolerance);
  if (shape) return { converged: true, iterations, shape, branch, depth, crestX: 0, gravity, density };

  const heightReached = reached * depth;
  if (reached === 0 && 'period' in branch.extent) {
    const message = `No wave of ${request.period} s can travel against this current and shear. Give a longer period.`;
    return { converged: false, reason: 'blocked', message, heightReached };
  }
  const message = `${height} m is beyond the highest wave that could be found, which is ${heightReached.toPrecision(4)} m. Give a lower height.`;
  return { converged: false, reason: 'too-high', message, heightReached };
}

/** No solitary wave without strong vorticity is higher, in depths. A higher request must not shrink the box. */
const MAX_BOX_HEIGHT = 0.8;

function branchOf({ depth, height, length, period, solitary }: WaveRequest, water: Water): Branch {
  if ([length !== undefined, period !== undefined, solitary].filter(Boolean).length !== 1) {
    throw new WaveInputError('Give exactly one of length, period and solitary.');
  }
  const unitWater = toUnitWater(water, depth);
  if (solitary) {
    const box = SOLITARY_BOX.exact / decayRate(Math.min(MAX_BOX_HEIGHT, height / depth), unitWater.vorticity);
    return { kind: 'solitary', extent: { length: box }, water: unitWater };
  }
  const extent =
    length === undefined
      ? { period: positive('period', period) / timeScale(depth, water.gravity) }
      : { length: positive('length', length) / depth };
  return { kind: 'periodic', extent, water: unitWater };
}
