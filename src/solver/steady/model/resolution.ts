import { respaced } from './respace.ts';
import { modeCount, type Shape, type Spacing, tail, withModes } from './shape.ts';

/** The numbers of modes in use. Work grows as the cube, so each is about half as large again as the last. */
const RESOLUTIONS = [6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
export const MIN_MODES = RESOLUTIONS[0];
export const MAX_MODES = RESOLUTIONS[RESOLUTIONS.length - 1];

/** With fewer modes than this, adding more is cheaper than moving the nodes. */
const MIN_MODES_TO_RESPACE = 16;
/** Each gathering roughly halves the step at the crest. Beyond the last, the far nodes grow too sparse. */
const GATHERINGS = [-0.6, -0.3, 0, 0.3, 0.55, 0.75, 0.87, 0.93];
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
    const candidate = respaced(shape, spacing);
    if (tail(candidate, compared) < toBeat) [best, toBeat] = [candidate, tail(candidate, compared)];
  }
  return best;
}

function neighbours(spacing: Spacing): Spacing[] {
  const beside = (options: number[], value: number): number[] =>
    options.filter((_, i) => Math.abs(i - options.indexOf(value)) === 1);
  return [
    ...beside(GATHERINGS, spacing.gathering).map((gathering) => ({ ...spacing, gathering })),
    ...beside(STRETCHES, spacing.stretch).map((stretch) => ({ ...spacing, stretch })),
  ];
}
