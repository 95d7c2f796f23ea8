import { roundTime } from '../../model/readings.ts';

/** In ms: the shortest block that is joined, and the furthest that one is moved. */
const SHORTEST_BLOCK = 2000;
const LARGEST_JITTER = 1000;
/** Fewer do not show that their steps are even. */
const FEWEST_SAMPLES = 4;
/** In samples: a stamp is on the grid within this. The joined blocks follow the stamps' mean by at most this much each. */
const ON_GRID = 0.05;
/** The share of a block's miss that is taken for the clock's drift. */
const DRIFT_GAIN = 0.05;
/** A message that is sent again must get the times that it had. So many are remembered. */
const REMEMBERED = 16;

/**
 * A logger may sample steadily, and stamp each block with a time that jitters. Its blocks then overlap and leave gaps by
 * turns. Once two have overlapped, which no pause in the sampling can explain, each is put where the last one ended.
 */
export class BlockJoiner {
  private last: { readonly length: number; readonly nextStamp: number; readonly next: number } | undefined;
  private isJittery = false;
  private readonly moves = new Map<number, number>();

  join(time: Float64Array): Float64Array {
    const [first, { length }] = [time[0], time];
    const step = (time[length - 1] - first) / (length - 1);
    const isEven = (stamp: number, i: number): boolean => Math.abs(stamp - first - i * step) < ON_GRID * step;
    if (!(length * step >= SHORTEST_BLOCK) || length < FEWEST_SAMPLES || !time.every(isEven)) return time;

    const move = this.moves.get(first) ?? this.moveOf(first, step, length);
    this.moves.set(first, move);
    if (this.moves.size > REMEMBERED) this.moves.delete(this.moves.keys().next().value ?? first);
    return move === 0 ? time : time.map((stamp) => roundTime(stamp + move));
  }

  private moveOf(first: number, step: number, length: number): number {
    const { last } = this;
    const follows =
      last?.length === length && Math.abs(first - last.next) <= Math.min(LARGEST_JITTER, (length * step) / 2);
    let move = 0;
    if (follows) {
      // A logger that repeats its last samples overlaps too, but by whole steps.
      const overlap = (last.nextStamp - first) / step;
      this.isJittery ||= overlap > 0 && Math.abs(overlap - Math.round(overlap)) > ON_GRID;
      const drift = Math.max(-ON_GRID * step, Math.min(ON_GRID * step, DRIFT_GAIN * (first - last.next)));
      if (this.isJittery) move = roundTime(last.next + drift - first);
    }
    // A backlog must not displace the live blocks.
    if (!last || first > last.next - length * step) {
      this.last = { length, nextStamp: first + length * step, next: first + move + length * step };
    }
    return move;
  }
}
