// Sensors' clocks, judged against the arrival of their messages. Only here is that arrival known.
import { InputError } from '../../model/errors.ts';
import { roundTime, type SensorReadings, timeSpanOf } from '../../model/readings.ts';
import { clockOffsetAt, type Site } from '../../model/site.ts';
import { EARLIEST_REAL_TIME } from '../times.ts';
import { BlockJoiner } from './block-joiner.ts';

/** A reading from further ahead, in ms, would make the good ones after it count as late. */
const MAX_CLOCK_LEAD = 300_000;
/** In ms: a stamp that leaps this far beyond both the last one and the present is a stray, or a clock's jump. */
const LEAST_LEAP = 30_000;
/**
 * Messages that are off the time line show a wrong clock once they have kept pace with their arrival for this many ms,
 * to within this share. A backlog comes faster, or has live messages among it.
 */
const TRIAL = { time: 10_000, pace: 0.25 };
/** In ms. A clock that is wrong by nearly a number of quarter hours is in another time zone. */
const ZONE = { step: 900_000, reach: 3000 };
/** Time cannot be given twice, so a shift that puts readings in the future is taken back at this rate. Periods err by as much. */
const SLEW = 0.002;
/** In ms: shifted readings may lead their arrival by this much before they are slewed. */
const HARMLESS_LEAD = 2000;

/** Thrown for a message whose times cannot be true. */
export class ClockError extends InputError {}

function plainFault(first: number, last: number, now: number): string | undefined {
  if (!(first >= EARLIEST_REAL_TIME)) return "time: before 1980, so the sensor's clock is not set";
  if (last <= now + MAX_CLOCK_LEAD) return undefined;
  return `time: more than ${MAX_CLOCK_LEAD / 60_000} minutes ahead; check the sensor's clock and zone`;
}

/** Where a sensor's readings have reached, in true time, when those arrived, and what they were shifted by. */
export interface TimeLine {
  readonly newest: number;
  readonly received: number;
  readonly shift: number;
}

/** Keeps one sensor's readings on one time line, whatever its clock does. */
export class SensorClock {
  private readonly blocks = new BlockJoiner();
  private shift: number;
  /** The last stamp that was accepted, and the setting's offset that it was given. */
  private corrected: { readonly stamp: number; readonly offset: number } | undefined;
  private trial: { readonly stamp: number; readonly received: number } | undefined;

  /** Give it the line that an earlier process left, if any. */
  constructor(private line?: TimeLine) {
    this.shift = line?.shift ?? 0;
  }

  /** The readings, with their times mended if need be. Throws a ClockError if they must be set aside. */
  follow(message: SensorReadings, site: Site, received: number): SensorReadings {
    if (message.stampedOnArrival) return message;
    this.followSetting(site);
    const readings = { ...message, time: this.blocks.join(message.time) };
    const span = timeSpanOf(readings);
    const offset = clockOffsetAt(site, span.last);
    const [first, last] = [span.first + offset, span.last + offset];
    if (this.isRightAgain(last, received)) this.shift = 0;

    const fault = this.faultOf(first + this.shift, last + this.shift, received);
    const behind = (this.line?.newest ?? -Infinity) - last - this.shift;
    if (fault || behind >= 0) {
      // A clock that is only a little behind will soon be back on the line by itself.
      const hasJumped = this.keepsPace(last, received) && (fault !== undefined || behind > TRIAL.time);
      if (!hasJumped && fault) throw new ClockError(fault);
      if (!hasJumped) return this.shifted(readings, offset, () => this.shift);
      this.shift = this.shiftToLine(last, received);
    }
    this.corrected = { stamp: span.last, offset };
    return this.accept(readings, offset, received);
  }

  /** A `clockOffset` that is changed moves the past readings too, or it would pass for a jump of the clock. */
  private followSetting(site: Site): void {
    const { line, corrected } = this;
    if (!line || !corrected || line.shift !== 0) return;
    const offset = clockOffsetAt(site, corrected.stamp);
    if (offset === corrected.offset) return;
    this.line = { ...line, newest: line.newest + offset - corrected.offset };
    this.corrected = { ...corrected, offset };
  }

  /** How far off the line a time is, given how late the line's own messages were. */
  private missOf(time: number, received: number): number {
    const lag = this.line ? this.line.received - this.line.newest : 0;
    return received - lag - time;
  }

  private isRightAgain(last: number, received: number): boolean {
    const isNearer = Math.abs(this.missOf(last, received)) < Math.abs(this.missOf(last + this.shift, received));
    return isNearer && last > (this.line?.newest ?? -Infinity);
  }

  private faultOf(first: number, last: number, received: number): string | undefined {
    const hasLeapt = this.line && first > received + LEAST_LEAP && -this.missOf(first, received) > LEAST_LEAP;
    const leap = `time: ${Math.round((first - received) / 1000)} s ahead of the present, and of the readings before; check the sensor's clock`;
    return plainFault(first, last, received) ?? (hasLeapt ? leap : undefined);
  }

  private keepsPace(stamp: number, received: number): boolean {
    const { trial = { stamp, received } } = this;
    const waited = received - trial.received;
    const isInPace = Math.abs(stamp - trial.stamp - waited) <= TRIAL.pace * Math.max(waited, TRIAL.time);
    this.trial = isInPace ? trial : { stamp, received };
    return isInPace && waited >= TRIAL.time;
  }

  private shiftToLine(last: number, received: number): number {
    const miss = this.missOf(last, received);
    const zones = ZONE.step * Math.round(miss / ZONE.step);
    return Math.abs(miss - zones) <= ZONE.reach ? zones : 1000 * Math.round(miss / 1000);
  }

  private accept(readings: SensorReadings, offset: number, received: number): SensorReadings {
    const { shift, line } = this;
    const isSlewing = line && shift > 0 && line.newest > line.received + HARMLESS_LEAD;
    const shiftAt = (time: number): number =>
      isSlewing ? Math.max(0, shift - SLEW * Math.max(0, time + shift - line.newest)) : shift;

    let newest = line?.newest ?? -Infinity;
    for (const stamp of readings.time) {
      const time = stamp + offset + shiftAt(stamp + offset);
      // The checks set aside a stray within a message, and it must not move the line.
      const isStray = time > received + LEAST_LEAP && time - newest > LEAST_LEAP && stamp !== readings.time[0];
      if (isStray || time <= newest) continue;
      newest = time;
      this.shift = shiftAt(stamp + offset);
    }
    this.line = { newest, received, shift: this.shift };
    this.trial = undefined;
    return this.shifted(readings, offset, shiftAt);
  }

  /** Shifted times are true ones, with the offset in them, so that a later change of that setting cannot move them. */
  private shifted(readings: SensorReadings, offset: number, shiftAt: (time: number) => number): SensorReadings {
    const clockShift = shiftAt(readings.time[0] + offset);
    if (clockShift === 0) return readings;
    const time = readings.time.map((stamp) => roundTime(stamp + offset + shiftAt(stamp + offset)));
    return { ...readings, time, clockShift };
  }
}
