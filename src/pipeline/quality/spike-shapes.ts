import { dot } from '../../solver/numerics/arrays.ts';
import { leastSquares } from '../../solver/numerics/linear-system.ts';

/** The fourth difference passes almost nothing of a wave that is well sampled, and all of a spike or a step. */
const WEIGHTS = [1, -4, 6, -4, 1];
/** It takes this many samples on each side, and a lone spike counts this many times in it. */
export const REACH = 2;
export const SPIKE_WEIGHT = WEIGHTS[REACH];
/** In samples. */
export const WIDEST_SPIKE = 3;

type Heads = readonly { readonly head: number }[];

export interface SpikeOrStep {
  readonly kind: 'spike' | 'step';
  /** The first sample that it moves. */
  readonly at: number;
  /** Of each sample in a spike, or of the step. */
  readonly sizes: Float64Array;
}

export function fourthDifference(samples: Heads, centre: number): number {
  let sum = 0;
  for (let i = 0; i < WEIGHTS.length; i++) sum += WEIGHTS[i] * samples[centre - REACH + i].head;
  return sum;
}

function differencesOf(samples: Heads): Float64Array {
  return Float64Array.from(samples.slice(REACH, -REACH), (_, i) => fourthDifference(samples, i + REACH));
}

/** The simplest spike or step whose removal brings every difference within the limit, if there is one. */
export function explainAsSpikeOrStep(
  samples: Heads,
  { earliest, latest }: { earliest: number; latest: number },
  limit: number,
): SpikeOrStep | undefined {
  const observed = differencesOf(samples);
  const traceOf = (moves: (index: number) => boolean): Float64Array =>
    differencesOf(samples.map((_, i) => ({ head: Number(moves(i)) })));

  let chosen: (SpikeOrStep & { squares: number }) | undefined;
  for (let width = 1; width <= Math.min(WIDEST_SPIKE, observed.length); width++) {
    let best: typeof chosen;
    const consider = (kind: SpikeOrStep['kind'], at: number, traces: Float64Array[]): void => {
      const fit = leastSquares(traces, observed);
      if (!fit || fit.rest.some((value) => Math.abs(value) > limit)) return;
      const squares = dot(fit.rest, fit.rest);
      if (!best || squares < best.squares) best = { kind, at, sizes: fit.factors, squares };
    };

    for (let at = earliest; at <= latest && at + width <= samples.length; at++) {
      const traces = Array.from({ length: width }, (_, j) => traceOf((i) => i === at + j));
      consider('spike', at, traces);
      // At either end a step and a spike look alike.
      if (width === 1 && at >= REACH && at + REACH <= samples.length) consider('step', at, [traceOf((i) => i >= at)]);
    }
    // A wider spike always fits better, and must do so by more than noise could.
    if (best && best.squares < (chosen?.squares ?? Infinity) - (limit / 2) ** 2) chosen = best;
  }
  return chosen;
}
