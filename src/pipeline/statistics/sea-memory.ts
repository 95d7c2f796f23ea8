import { QUALITY } from '../../model/quality.ts';
import { clamp, mean, sum } from '../../solver/numerics/arrays.ts';
import type { Series } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Spans } from '../spans.ts';
import type { JoinedBlock } from '../surface/join.ts';
import type { DetectionLimits } from '../surface/methods.ts';

/** In steps. Times are rounded, so a sample this near to a time is at it. */
const ROUNDING = 0.01;
/** A shorter run holds no wave. */
const FEWEST_IN_RUN = 8;

/** One block, at the sensor's own times. Half an hour of a thousand sensors is held, so it has no more than it needs. */
interface Part {
  /** The times of its first sample and its last. */
  readonly first: number;
  readonly last: number;
  readonly eta: Float32Array;
  /** The indices of the samples that are not good. */
  readonly doubtful: readonly number[];
  /** Those of them that rough readings have spoilt. */
  readonly spoilt: readonly number[];
  /** Whether a stretch begins with it. */
  readonly opens: boolean;
  readonly depth: number;
  readonly limits: DetectionLimits;
}

/** The surface over a span, with the means of what goes with it. */
export interface SeaSamples extends DetectionLimits {
  /** Its unbroken runs, less what is spoilt, unless most of it is. */
  readonly runs: readonly Series[];
  /** The time of its first sample. */
  readonly first: number;
  /** In ms: the time that all of its samples stand for, and that its good ones do. */
  readonly duration: number;
  readonly goodDuration: number;
  readonly depth: number;
}

/** The recent surface, across any gaps. */
export class SeaMemory {
  private readonly parts: Part[] = [];

  get newest(): number | undefined {
    return this.parts.at(-1)?.last;
  }

  add({ time, eta, depth, quality, limits, upsampling }: JoinedBlock, opens: boolean, rough: Spans): void {
    // The samples between the sensor's own come and go with the depth, and a spectrum needs even steps.
    const own = new Float32Array(Math.ceil(time.length / upsampling));
    const doubtful: number[] = [];
    for (let i = 0; i < own.length; i++) {
      own[i] = eta[i * upsampling];
      if (quality[i * upsampling] !== QUALITY.good) doubtful.push(i);
    }
    const last = time[(own.length - 1) * upsampling];
    const spoilt = doubtful.filter((i) => rough.touches(time[i * upsampling], time[i * upsampling]));
    this.parts.push({ first: time[0], last, eta: own, doubtful, spoilt, opens, depth: mean(depth), limits });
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
      if (part.opens && part.first > end) break;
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
  const total = (of: (piece: Piece) => number): number => sum(pieces.map(of));
  const count = total(({ from, to }) => to - from);
  const average = (of: (part: Part) => number): number => total(({ part, from, to }) => (to - from) * of(part)) / count;
  const within = (indices: readonly number[], { from, to }: Piece): number[] =>
    indices.filter((i) => i >= from && i < to);

  const isMostlySpoilt = 2 * total((piece) => within(piece.part.spoilt, piece).length) > count;
  const runs: Piece[][] = [[]];
  for (const piece of pieces) {
    const { part } = piece;
    if (part.opens) runs.push([]);
    let { from } = piece;
    for (const to of [...(isMostlySpoilt ? [] : within(part.spoilt, piece)), piece.to]) {
      if (to > from) runs[runs.length - 1].push({ part, from, to });
      if (to < piece.to) runs.push([]);
      from = to + 1;
    }
  }

  return {
    runs: runs.filter((run) => sum(run.map(({ from, to }) => to - from)) >= FEWEST_IN_RUN).map(seriesOf),
    first: timeAt(pieces[0].part, pieces[0].from),
    duration: total(({ part, from, to }) => (to - from) * stepOf(part)),
    goodDuration: total(
      (piece) => (piece.to - piece.from - within(piece.part.doubtful, piece).length) * stepOf(piece.part),
    ),
    depth: average(({ depth }) => depth),
    cutoff: average(({ limits }) => limits.cutoff),
    noise: average(({ limits }) => limits.noise),
  };
}

function timeAt(part: Part, index: number): number {
  return part.first + index * stepOf(part);
}

function seriesOf(run: readonly Piece[]): Series {
  const values = new Float64Array(sum(run.map(({ from, to }) => to - from)));
  let at = 0;
  for (const { part, from, to } of run) for (let i = from; i < to; i++) values[at++] = part.eta[i];
  const [first, last] = [run[0], run[run.length - 1]];
  const duration = timeAt(last.part, last.to - 1) - timeAt(first.part, first.from);
  return { values, interval: duration / (values.length - 1) / MS_PER_SECOND };
}
