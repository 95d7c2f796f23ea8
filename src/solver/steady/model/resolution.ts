import { respaced } from './respace.ts';
import {
  CREST,
  CREST_SPEED,
  GATHERED_BED_MODES,
  modeCount,
  type Shape,
  type Spacing,
  TAU,
  tail,
  withModes,
} from './shape.ts';

/** The numbers of modes in use. Work grows as the cube, so each is about half as large again as the last. */
const RESOLUTIONS = [6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
export const MIN_MODES = RESOLUTIONS[0];
export const MAX_MODES = RESOLUTIONS[RESOLUTIONS.length - 1];

/** With fewer modes than this, adding more is cheaper than moving the nodes. */
const MIN_MODES_TO_RESPACE = 16;
/**
 * Gathering more than this puts waves on the crest that are shorter than the bed's series. They then feel no
 * bed, and resonate at kd near 1. So it waits until that series reaches well beyond, to this kd.
 */
export const MILD_GATHERING = 0.3;
const MIN_BED_WAVENUMBER = 3;
/** Each gathering roughly halves the step at the crest. Beyond the last, the far nodes grow too sparse. */
const GATHERINGS = [-0.6, -0.3, 0, MILD_GATHERING, 0.55, 0.75, 0.87, 0.93];
const STRETCHES = [0, 1, 3];
/** Spacings are compared this far along the series, where truncation has not yet bent it. */
const COMPARED_SHARE = 2 / 3;
/** Another spacing must cut the tail by this factor to be worth the move. */
const MIN_GAIN = 1.5;

export interface Resolution {
  /** The greatest tail of the series, as a share of its largest term. */
  readonly tolerance: number;
  readonly maxModes: number;
}

/** A copy with better placed nodes and more modes, or undefined if neither can be had. */
export function refined(shape: Shape, { maxModes }: Resolution): Shape | undefined {
  const modes = RESOLUTIONS.find((candidate) => candidate > modeCount(shape) && candidate <= maxModes);
  const better = modeCount(shape) >= MIN_MODES_TO_RESPACE ? betterSpaced(shape) : undefined;
  return modes === undefined ? better : withModes(better ?? shape, modes);
}

/** A copy with the fewest modes that keep its tail within the tolerance. */
export function coarsened(shape: Shape, tolerance: number): Shape {
  const enough = RESOLUTIONS.find((modes) => modes < modeCount(shape) && tail(shape, modes) <= tolerance);
  return withModes(shape, enough ?? modeCount(shape));
}

function betterSpaced(shape: Shape): Shape | undefined {
  const compared = Math.round(COMPARED_SHARE * modeCount(shape));
  let best: Shape | undefined;
  let toBeat = tail(shape, compared) / MIN_GAIN;
  for (const spacing of neighbours(shape.spacing)) {
    if (spacing.gathering > MILD_GATHERING && !reachesDeepWater(shape)) continue;
    const candidate = respaced(shape, spacing);
    if (tail(candidate, compared) < toBeat) [best, toBeat] = [candidate, tail(candidate, compared)];
  }
  return best;
}

function reachesDeepWater(shape: Shape): boolean {
  const { unknowns } = shape;
  // A surface particle covers a wavelength in 2πτ, at a speed of about √B_s.
  const wavenumber = 1 / (unknowns[TAU] * Math.sqrt(unknowns[CREST_SPEED] ** 2 + 2 * unknowns[CREST]));
  return GATHERED_BED_MODES * modeCount(shape) * wavenumber >= MIN_BED_WAVENUMBER;
}

function neighbours(spacing: Spacing): Spacing[] {
  const beside = (options: number[], value: number): number[] =>
    options.filter((_, i) => Math.abs(i - options.indexOf(value)) === 1);
  return [
    ...beside(GATHERINGS, spacing.gathering).map((gathering) => ({ ...spacing, gathering })),
    ...beside(STRETCHES, spacing.stretch).map((stretch) => ({ ...spacing, stretch })),
  ];
}
