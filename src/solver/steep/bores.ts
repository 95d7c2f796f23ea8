// In units where gravity and the depth are 1.
import { greatest, ramp } from '../numerics/arrays.ts';
import { derivative } from '../numerics/periodic-filters.ts';
import type { FineHead } from './fine-head.ts';

/**
 * The head's rate of rise over the speed of long waves, which is the slope of a front. Under the highest unbroken
 * wave it is about 0.3. A bore is a front that is steeper than that, or is fairly steep and has a far gentler back.
 */
const STEEPER_THAN_ANY_WAVE = { from: 0.4, to: 0.6 };
const FAIRLY_STEEP = { from: 0.15, to: 0.25 };
const FRONT_OVER_BACK = { from: 4, to: 8 };
/** Keeps that speed finite in a trough that nearly dries. */
const LEAST_DEPTH = 0.2;

/** At each point, from 0 to 1: how surely it belongs to the front of a bore. Undefined if there is no bore at all. */
export function boreShare(head: FineHead): Float64Array | undefined {
  if (!(greatest(slopeOf(head.values, head.step)) > FAIRLY_STEEP.from)) return undefined;

  // Ringing would pass for a steep back.
  const slope = slopeOf(head.withoutRinging(), head.step);
  const front = head.envelopeOf(slope);
  // Backs are looked for further off than fronts, or the foot of every steep wave would seem to have none.
  const back = head.envelopeOf(head.envelopeOf(slope.map((value) => Math.max(-value, Number.EPSILON))));
  const share = front.map((rise, i) =>
    Math.max(ramp(rise, STEEPER_THAN_ANY_WAVE), ramp(rise, FAIRLY_STEEP) * ramp(rise / back[i], FRONT_OVER_BACK)),
  );
  // A depth correction rings for twice as far from a front as a crest reaches.
  return head.envelopeOf(share);
}

function slopeOf(head: Float64Array, step: number): Float64Array {
  const slope = derivative(head, step);
  for (let i = 0; i < slope.length; i++) slope[i] /= Math.sqrt(Math.max(1 + head[i], LEAST_DEPTH));
  return slope;
}
