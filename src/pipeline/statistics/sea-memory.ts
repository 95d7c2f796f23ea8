import { QUALITY } from '../../model/quality.ts';
import { clamp, mean } from '../../solver/numerics/arrays.ts';
import type { Series } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Spans } from '../spans.ts';
import type { JoinedBlock } from '../surface/join.ts';
import type { DetectionLimits } from '../surface/methods.ts';

/** In steps. Times are rounded, so a sample this near to a time is at it. */
const ROUNDING = 0.01;
/** A shorter run holds no wave. */
const FEWEST_IN_RUN = 8;

const NONE: readonly number[] = [];

/** One block, at the sensor's own times. Half an hour of a thousand sensors is held, so it has no more than it needs. */
interface Part extends DetectionLimits {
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
    const flagged: number[] = [];
    for (let i = 0; i < own.length; i++) {
      own[i] = eta[i * upsampling];
      if (quality[i * upsampling] !== QUALITY.good) flagged.push(i);
    }
    const last = time[(own.length - 1) * upsampling];
    const doubtful = flagged.length > 0 ? flagged : NONE;
    const isSpoilt = (i: number): boolean => rough.touches(time[i * upsampling], time[i * upsampling]);
    const spoilt = flagged.length > 0 ? flagged.filter(isSpoilt) : NONE;
    const { cutoff, noise } = limits;
    this.parts.push({ first: time[0], last, eta: own, doubtful, spoilt, opens, depth: mean(depth), cutoff, noise });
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

function countOf(pieces: readonly Piece[]): number {
  let count = 0;
  for (const { from, to } of pieces) count += to - from;
  return count;
}

function within(indices: readonly number[], { from, to }: Piece): readonly number[] {
  return indices.length > 0 ? indices.filter((i) => i >= from && i < to) : indices;
}

function joined(pieces: readonly Piece[]): SeaSamples {
  const count = countOf(pieces);
  const totals = { duration: 0, goodDuration: 0, depth: 0, cutoff: 0, noise: 0 };
  let spoilt = 0;
  for (const piece of pieces) {
    const { part } = piece;
    const own = piece.to - piece.from;
    spoilt += within(part.spoilt, piece).length;
    totals.duration += own * stepOf(part);
    totals.goodDuration += (own - within(part.doubtful, piece).length) * stepOf(part);
    totals.depth += (own * part.depth) / count;
    totals.cutoff += (own * part.cutoff) / count;
    totals.noise += (own * part.noise) / count;
  }
  const runs = runsOf(pieces, 2 * spoilt > count).filter((run) => countOf(run) >= FEWEST_IN_RUN);
  return { runs: runs.map(seriesOf), first: timeAt(pieces[0].part, pieces[0].from), ...totals };
}

function runsOf(pieces: readonly Piece[], keepsSpoilt: boolean): Piece[][] {
  const runs: Piece[][] = [[]];
  for (const piece of pieces) {
    const { part, to } = piece;
    if (part.opens) runs.push([]);
    let { from } = piece;
    for (const spoilt of keepsSpoilt ? NONE : within(part.spoilt, piece)) {
      if (spoilt > from) runs[runs.length - 1].push({ part, from, to: spoilt });
      runs.push([]);
      from = spoilt + 1;
    }
    if (to > from) runs[runs.length - 1].push({ part, from, to });
  }
  return runs;
}

function timeAt(part: Part, index: number): number {
  return part.first + index * stepOf(part);
}

function seriesOf(run: readonly Piece[]): Series {
  const values = new Float64Array(countOf(run));
  let at = 0;
  for (const { part, from, to } of run) {
    values.set(to - from === part.eta.length ? part.eta : part.eta.subarray(from, to), at);
    at += to - from;
  }
  const [first, last] = [run[0], run[run.length - 1]];
  const duration = timeAt(last.part, last.to - 1) - timeAt(first.part, first.from);
  return { values, interval: duration / (values.length - 1) / MS_PER_SECOND };
}
