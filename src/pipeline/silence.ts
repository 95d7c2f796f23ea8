// When a sensor is due to be heard from again.
import { LONGEST_CARRY } from './blocks.ts';

/** A sensor is not silent until it has missed this many messages, however seldom it sends them. */
export const MISSED_MESSAGES = 3;
/** One that sends its readings in uploads is given this many uploads' time. */
const UPLOADS_OF_GRACE = 2;
/** In ms: the messages of one upload arrive within the first. More readings than the second are a backlog. */
const UPLOAD = { arrival: 30_000, longest: 3_600_000 };

/** From the times of the latest messages, the latest first. It is the shorter of two steps, as one may be an outage. */
export function usualInterval([newest = 0, before = newest, earlier = before]: readonly number[]): number {
  return Math.min(newest - before, before - earlier);
}

/** Follows the rhythm of one sensor's messages. All times are ms, and `now` is on a steady clock. */
export class Silence {
  /** When it last gave a sign of life, and when it last sent anything. */
  private heard: number;
  private lastMessage: number;
  /** Its latest messages that came together: when they began to, after how long a pause, and the span of their readings. */
  private upload = { at: -Infinity, pause: 0, first: 0, span: 0 };
  private flushGrace = 0;

  /** `stamps` are the last times of its latest messages, the latest first. */
  constructor(
    now: number,
    private stamps: readonly number[],
  ) {
    this.heard = now;
    this.lastMessage = now;
  }

  /** Undefined if it has never reported. */
  get newest(): number | undefined {
    return this.stamps.at(0);
  }

  /** Notes a message by the true times of its ends, and says whether it is a sign of life. A retained or repeated one is not. */
  hear(first: number, last: number, now: number): boolean {
    this.lastMessage = now;
    const { newest = -Infinity, stamps } = this;
    if (stamps.includes(last) || (stamps.length === MISSED_MESSAGES && last < stamps[MISSED_MESSAGES - 1]))
      return false;
    this.stamps = [last, ...stamps].sort((a, b) => b - a).slice(0, MISSED_MESSAGES);

    const pause = newest > -Infinity ? now - this.heard : 0;
    if (now - this.upload.at > UPLOAD.arrival) this.upload = { at: now, pause, first, span: 0 };
    // Only the pause before them tells several messages of one upload from a file that is replayed.
    const together = last - this.upload.first;
    const isOneUpload = together <= Math.min(UPLOAD.longest, UPLOADS_OF_GRACE * this.upload.pause);
    this.upload.span = isOneUpload ? together : last - first;

    // A whole burst needs nothing that is yet to come.
    const isBurst = first - newest > LONGEST_CARRY && last - first > LONGEST_CARRY;
    this.flushGrace = isBurst ? 0 : UPLOADS_OF_GRACE * (last - first);
    this.heard = now;
    return true;
  }

  /** Replaces those times, as when a change of `clockOffset` has moved them. */
  restamp(stamps: readonly number[]): void {
    this.stamps = stamps;
  }

  /** Starts the wait again, as when readings could not have arrived. */
  restart(now: number): void {
    this.lastMessage = now;
    this.heard = now;
  }

  /** Whether it has been quiet for so long, and for longer than is usual for it. */
  hasLasted(time: number, now: number): boolean {
    return (
      now - this.heard >=
      Math.max(time, MISSED_MESSAGES * usualInterval(this.stamps), UPLOADS_OF_GRACE * this.upload.span)
    );
  }

  /** Whether its last samples have waited so long for more, beyond the time that its messages take to fill. */
  isFlushDue(time: number, now: number): boolean {
    return now - this.lastMessage >= time + this.flushGrace;
  }
}
