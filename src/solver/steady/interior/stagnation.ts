import { rootBetween } from '../../numerics/roots.ts';
import type { Interior } from './interior.ts';

/** Each line is searched in this many steps, so two points nearer than one step can be missed. */
const STEPS = 200;
/** The step, in depths, of the differences that tell a saddle from a centre. */
const DIFFERENCE_STEP = 1e-5;

export interface StagnationPoint {
  readonly x: number;
  readonly y: number;
  /** Streamlines cross at a saddle, and circle a centre. */
  readonly kind: 'saddle' | 'centre';
}

interface Outline {
  readonly crest: number;
  readonly trough: number;
  /** Whether the trough is a real one, and not the end of a solitary wave's box. */
  readonly periodic: boolean;
}

/**
 * Where the water is at rest in the frame of the wave, over one wavelength about the crest, in depths.
 * v is harmonic and has one sign on each flank, so it vanishes only on the bed and under crest and trough.
 */
export function stagnationPoints(interior: Interior, { crest, trough, periodic }: Outline): StagnationPoint[] {
  const half = Math.PI / interior.wavenumber;
  const onBed = rootsOf((x) => interior.at(x, -1).u, 0, half);
  const under = (x: number, top: number): StagnationPoint[] =>
    rootsOf((y) => interior.at(x, y).u, -1, top).map((y) => {
      const uByY = interior.at(x, y + DIFFERENCE_STEP).u - interior.at(x, y - DIFFERENCE_STEP).u;
      const vByX = interior.at(x + DIFFERENCE_STEP, y).v;
      return { x, y, kind: uByY * vByX < 0 ? 'centre' : 'saddle' };
    });

  return [
    ...onBed.flatMap((x) => [-x, x]).map((x): StagnationPoint => ({ x, y: -1, kind: 'saddle' })),
    ...under(0, crest),
    ...(periodic ? under(half, trough) : []),
  ];
}

function rootsOf(valueAt: (position: number) => number, from: number, to: number): number[] {
  const positions = Array.from({ length: STEPS + 1 }, (_, i) => from + ((to - from) * i) / STEPS);
  const positive = positions.map((position) => valueAt(position) > 0);
  return positions
    .slice(1)
    .flatMap((end, i) => (positive[i] === positive[i + 1] ? [] : [rootBetween(valueAt, positions[i], end)]));
}
