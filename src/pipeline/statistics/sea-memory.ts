import { QUALITY } from '../../model/quality.ts';
import { clamp, mean } from '../../solver/numerics/arrays.ts';
import type { Series } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { JoinedBlock } from '../surface/join.ts';
import type { DetectionLimits } from '../surface/methods.ts';

/** In steps. Times are rounded, so a sample this near to a time is at it. */
const ROUNDING = 0.01;

/** One block, at the sensor's own times. Half an hour of a thousand sensors is held, so it has no more than it needs. */
interface Part {
  /** The times of its first sample and its last. */
  readonly first: number;
  readonly last: number;
  readonly eta: Float32Array;
  /** The indices of the samples that are not good. */
  readonly doubtful: readonly number[];
  readonly depth: number;
  readonly limits: DetectionLimits;
}

/** The surface over a span, with the means of what goes with it. */
export interface SeaSamples extends Series, DetectionLimits {
  readonly depth: number;
  readonly goodShare: number;
}

/** The recent surface. */
export class SeaMemory {
  private readonly parts: Part[] = [];

  get newest(): number | undefined {
    return this.parts.at(-1)?.last;
  }

  add({ time, eta, depth, quality, limits, upsampling }: JoinedBlock): void {
    // The samples between the sensor's own come and go with the depth, and a spectrum needs even steps.
    const own = new Float32Array(Math.ceil(time.length / upsampling));
    const doubtful: number[] = [];
    for (let i = 0; i < own.length; i++) {
      own[i] = eta[i * upsampling];
      if (quality[i * upsampling] !== QUALITY.good) doubtful.push(i);
    }
    const last = time[(own.length - 1) * upsampling];
    this.parts.push({ first: time[0], last, eta: own, doubtful, depth: mean(depth), limits });
  }

  forgetBefore(time: number): void {
    while ((this.parts[0]?.last ?? time) < time) this.parts.shift();
  }

  /** From one time, to the first sample that reaches another. Undefined if there is none. */
  between(start: number, end: number): SeaSamples | undefined {
    const pieces: Piece[] = [];
    for (const part of this.parts) {
      const from = countBefore(part, start);
      const before = countBefore(part, end);
      const to = Math.min(before + 1, part.eta.length);
      if (to > from) pieces.push({ part, from, to });
      if (before < part.eta.length) break;
    }
    return pieces.length > 0 ? joined(pieces) : undefined;
  }
}

interface Piece {
  readonly part: Part;
  readonly from: number;
  readonly to: number;
}

function stepOf({ first, last, eta }: Part): number {
  return (last - first) / Math.max(1, eta.length - 1);
}

function countBefore(part: Part, time: number): number {
  if (time <= part.first) return 0;
  return clamp(Math.ceil((time - part.first) / stepOf(part) - ROUNDING), 0, part.eta.length);
}

function joined(pieces: readonly Piece[]): SeaSamples {
  const total = (of: (piece: Piece) => number): number => pieces.reduce((sum, piece) => sum + of(piece), 0);
  const count = total(({ from, to }) => to - from);
  const average = (of: (part: Part) => number): number => total(({ part, from, to }) => (to - from) * of(part)) / count;

  const values = new Float64Array(count);
  let at = 0;
  for (const { part, from, to } of pieces) for (let i = from; i < to; i++) values[at++] = part.eta[i];

  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  const timeAt = (part: Part, index: number): number => part.first + index * stepOf(part);
  const duration = timeAt(last.part, last.to - 1) - timeAt(first.part, first.from);
  const doubtful = total(({ part, from, to }) => part.doubtful.filter((i) => i >= from && i < to).length);
  return {
    values,
    interval: duration / (count - 1) / MS_PER_SECOND,
    depth: average(({ depth }) => depth),
    goodShare: (count - doubtful) / count,
    cutoff: average(({ limits }) => limits.cutoff),
    noise: average(({ limits }) => limits.noise),
  };
}
