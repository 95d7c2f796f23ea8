/** The air changes by about a millibar, a centimetre of water, in an hour. A value is fresh for that long, in ms. */
const FRESH_FOR = 3_600_000;
/** Weather stations report at least this often, in ms. A longer gap is an outage. */
export const MAX_GAP = 6 * 3_600_000;
/** In ms. Closer values are left out, and a late one is eased in over this time: a step would pass for a wave. */
const MIN_STEP = 30_000;

/** How a quantity may change. Times are in ms. */
export interface Behaviour {
  /** How long its last value stands. */
  readonly longestHold: number;
  /** A value that is further than this from the last is believed only when the next one bears it out. */
  readonly largestChange: (time: number) => number;
}

/** Waves hardly depend on the air, so a week-old value is better than none. A squall moves it by 5 hPa, and a storm by 10 an hour. */
export const AIR: Behaviour = {
  longestHold: 7 * 24 * FRESH_FOR,
  largestChange: (time) => 500 + (1000 * time) / FRESH_FOR,
};
export const CURRENT: Behaviour = { longestHold: FRESH_FOR, largestChange: () => Infinity };

export interface Point {
  readonly time: number;
  readonly value: number;
  /** Set on a copy of the point before, which was held until this time. It is the time of that point. */
  readonly heldFrom?: number;
}

/** Something that varies slowly, such as the air's pressure or the current, interpolated between its readings. */
export class SlowSeries {
  /** The first point after the time that was last asked for. Times come nearly in order, so a search starts here. */
  private next = 0;
  private askedUntil = -Infinity;
  private doubted: Point | undefined;

  /** Give it another's points to make a copy, as in another thread. */
  constructor(
    private readonly behaviour: Behaviour,
    readonly points: Point[] = [],
  ) {}

  /** Values must come in order of time. One that does not, or is NaN, is left out. */
  add(time: number, value: number): void {
    const last = this.points.at(-1);
    if (Number.isNaN(value) || (last && time < last.time + MIN_STEP)) return;
    const { longestHold, largestChange } = this.behaviour;
    const followsFrom = (point: Point): boolean => Math.abs(value - point.value) <= largestChange(time - point.time);
    const isBelieved = !last || followsFrom(last) || (this.doubted && followsFrom(this.doubted));
    this.doubted = isBelieved ? undefined : { time, value };
    if (!isBelieved) return;

    const wasHeld = last && this.askedUntil > last.time && this.askedUntil - last.time <= longestHold;
    if (wasHeld) this.points.push({ time: this.askedUntil, value: last.value, heldFrom: last.time });
    this.points.push({ time: wasHeld ? Math.max(time, this.askedUntil + MIN_STEP) : time, value });
  }

  /** NaN where it is not known. */
  readonly at = (time: number): number => {
    this.askedUntil = Math.max(this.askedUntil, time);
    this.seek(time);
    const [before, after] = [this.points[this.next - 1], this.points[this.next]];
    const { longestHold } = this.behaviour;
    if (before && after && after.time - before.time <= Math.max(MAX_GAP, longestHold))
      return between(before, after, time);
    const sinceBefore = before ? time - before.time : Infinity;
    if (after && after.time - time <= FRESH_FOR && sinceBefore > FRESH_FOR) return after.value;
    return sinceBefore <= longestHold ? before.value : Number.NaN;
  };

  /** Whether the value at a time rests on nothing that was read near it. */
  readonly isHeldAt = (time: number): boolean => {
    this.seek(time);
    const [before, after] = [this.points[this.next - 1], this.points[this.next]];
    if (!before || time - (before.heldFrom ?? before.time) <= FRESH_FOR) return false;
    return !after || (before.heldFrom ?? after.heldFrom) !== undefined || after.time - before.time > MAX_GAP;
  };

  /** Drops what no time from this one on can need. */
  forgetBefore(time: number): void {
    while (this.points[1]?.time < time) this.points.shift();
    this.next = 0;
  }

  private seek(time: number): void {
    const { points } = this;
    while (this.next > 0 && points[this.next - 1].time > time) this.next--;
    while (this.next < points.length && points[this.next].time <= time) this.next++;
  }
}

function between(before: Point, after: Point, time: number): number {
  return before.value + ((after.value - before.value) * (time - before.time)) / (after.time - before.time);
}
