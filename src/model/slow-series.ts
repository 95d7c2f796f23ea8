/** The air changes by about a millibar, a centimetre of water, in an hour. A value holds that long, in ms. */
const MAX_HOLD = 3_600_000;
/** Weather stations report at least this often, in ms. A longer gap is an outage, and is not interpolated. */
export const MAX_GAP = 6 * 3_600_000;
/** In ms. Closer values are left out, and a late one is eased in over this time: a step would pass for a wave. */
const MIN_STEP = 30_000;

export interface Point {
  readonly time: number;
  readonly value: number;
}

/** Something that varies slowly, such as the air's pressure or the current, interpolated between its readings. */
export class SlowSeries {
  /** The first point after the time that was last asked for. Times come nearly in order, so a search starts here. */
  private next = 0;
  private askedUntil = -Infinity;

  /** Give it another's points to make a copy, as in another thread. */
  constructor(readonly points: Point[] = []) {}

  /** Values must come in order of time. One that does not, or is NaN, is left out. */
  add(time: number, value: number): void {
    const last = this.points.at(-1);
    if (Number.isNaN(value) || (last && time < last.time + MIN_STEP)) return;
    const wasHeld = last && this.askedUntil > last.time && this.askedUntil - last.time <= MAX_HOLD;
    if (wasHeld) this.points.push({ time: this.askedUntil, value: last.value });
    this.points.push({ time: wasHeld ? Math.max(time, this.askedUntil + MIN_STEP) : time, value });
  }

  /** NaN where it is not known. */
  readonly at = (time: number): number => {
    const { points } = this;
    this.askedUntil = Math.max(this.askedUntil, time);
    while (this.next > 0 && points[this.next - 1].time > time) this.next--;
    while (this.next < points.length && points[this.next].time <= time) this.next++;

    const [before, after] = [points[this.next - 1], points[this.next]];
    if (before && after && after.time - before.time <= MAX_GAP) {
      return before.value + ((after.value - before.value) * (time - before.time)) / (after.time - before.time);
    }
    const near = [before, after].find((point) => point && Math.abs(time - point.time) <= MAX_HOLD);
    return near?.value ?? Number.NaN;
  };

  /** Drops what no time from this one on can need. */
  forgetBefore(time: number): void {
    while (this.points[1]?.time < time) this.points.shift();
    this.next = 0;
  }
}
