import { Interior } from '../steady/interior/interior.ts';
import { type StagnationPoint, stagnationPoints } from '../steady/interior/stagnation.ts';
import { type Branch, evaluate } from '../steady/model/equations.ts';
import { holdsPoint } from '../steady/model/profile.ts';
import { modeCount, type Shape, tail, withModes } from '../steady/model/shape.ts';
import { describeWave, type SteadyWave } from '../steady/wave.ts';
import { timeScale } from '../water.ts';

/** The profile has four points for each mode, and at least this many modes. */
const MIN_PROFILE_MODES = 32;

/** The flow at a point, in the frame that travels with the wave. Add the celerity to `u` for the frame of the ground. */
export interface FlowPoint {
  /** In m/s. */
  readonly u: number;
  readonly v: number;
  /** Gauge pressure, in Pa. */
  readonly pressure: number;
  /** In m²/s. It is zero on the bed, and u = ∂ψ/∂y. */
  readonly streamFunction: number;
}

/** A steady wave that travels toward +x, in SI units. y = 0 is the mean level, or the still level if solitary. */
export interface Wave {
  readonly kind: 'periodic' | 'solitary';
  readonly gravity: number;
  readonly density: number;
  /** ω = v_x − u_y, in 1/s. */
  readonly vorticity: number;
  readonly depth: number;
  readonly height: number;
  /** The crest's elevation, and its place on the x axis. */
  readonly crest: number;
  readonly crestX: number;
  /** Null if solitary. */
  readonly wavelength: number | null;
  readonly period: number | null;
  /** Over the ground. With no current this is Stokes's first celerity: the mean velocity at the bed is zero. */
  readonly celerity: number;
  /** Stokes's second celerity: the wave's speed in the frame with no mean flow through the depth. */
  readonly secondCelerity: number;
  /** u² + v² + 2gy + 2p/ρ in the frame of the wave, on the surface and on the bed, in m²/s². */
  readonly bernoulliSurface: number;
  readonly bernoulliBed: number;
  readonly overhanging: boolean;
  /** Where the water is at rest in the frame of the wave. */
  readonly stagnationPoints: readonly StagnationPoint[];
  /** The last terms of the solver's series, as a share of the largest: about the relative error of the profile. */
  readonly truncation: number;
  /** The surface from trough to trough, at the solver's own nodes. Where it overhangs, x runs backward. */
  readonly x: readonly number[];
  readonly eta: readonly number[];
  /** The flow at a point, or undefined if it is not in the water. */
  flowAt(x: number, y: number): FlowPoint | undefined;
}

export interface Solution {
  readonly shape: Shape;
  readonly branch: Branch;
  readonly depth: number;
  readonly crestX: number;
  readonly gravity: number;
  readonly density: number;
}

export function steadyWaveOf({ shape, branch, depth, gravity }: Solution): SteadyWave {
  return describeWave(evaluate(drawn(shape), branch), branch.kind, depth, gravity);
}

function drawn(shape: Shape): Shape {
  return withModes(shape, Math.max(MIN_PROFILE_MODES, modeCount(shape)));
}

export function waveOf(solution: Solution): Wave {
  const { shape, branch, depth, crestX, gravity, density } = solution;
  const { kind, height, crest, wavelength, celerity, vorticity, bernoulliSurface, overhanging, profile } =
    steadyWaveOf(solution);
  const interior = new Interior(drawn(shape), branch);
  const speed = depth / timeScale(depth, gravity);
  const periodic = kind === 'periodic';
  const outline = { crest: crest / depth, trough: (crest - height) / depth, periodic };
  // Without vorticity the water is at rest only at the crest of the highest wave, which no series reaches.
  const stagnation = branch.water.vorticity === 0 ? [] : stagnationPoints(interior, outline);

  const flowAt = (x: number, y: number): FlowPoint | undefined => {
    const fromCrest = Math.abs(x - crestX);
    // Beyond its box, a solitary wave leaves the water as it is at the box's end.
    const folded = periodic
      ? fromCrest - wavelength * Math.round(fromCrest / wavelength)
      : Math.min(fromCrest, wavelength / 2);
    if (!(y >= -depth && holdsPoint(profile, folded, y))) return undefined;
    const { u, v, pressure, streamFunction } = interior.at((Math.sign(x - crestX) * folded) / depth, y / depth);
    return {
      u: u * speed,
      v: v * speed,
      pressure: pressure * density * gravity * depth,
      streamFunction: streamFunction * speed * depth,
    };
  };

  return {
    kind,
    gravity,
    density,
    vorticity,
    depth,
    height,
    crest,
    crestX,
    wavelength: periodic ? wavelength : null,
    period: periodic ? wavelength / Math.abs(celerity) : null,
    celerity,
    secondCelerity: -interior.flux * speed,
    bernoulliSurface,
    bernoulliBed: interior.bernoulliBed * gravity * depth,
    overhanging,
    stagnationPoints: stagnation.map((point) => ({ ...point, x: crestX + point.x * depth, y: point.y * depth })),
    truncation: tail(shape),
    x: Array.from(profile.x, (x) => crestX + x),
    eta: Array.from(profile.eta),
    flowAt,
  };
}
