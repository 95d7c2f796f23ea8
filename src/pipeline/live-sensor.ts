import type { AlertRecord } from '../model/alert.ts';
import { type Readings, timeSpanOf } from '../model/readings.ts';
import type { Result } from '../model/results.ts';
import { clockOffsetAt } from '../model/site.ts';
import { LastingAlerts } from './alerts/lasting-alerts.ts';
import { MS_PER_SECOND } from './blocks.ts';
import { type SensorOptions, type Surroundings, sensorPipeline } from './sensor-pipeline.ts';
import { Pump } from './stage.ts';
import { Watermarks } from './watermarks.ts';

/** An alert is late if its readings are older than this, in ms. A long wave's takes a few minutes by itself. */
const LATE_AFTER = 600_000;
/** A sensor is not silent until it has missed this many messages, however seldom it sends them. */
export const MISSED_MESSAGES = 3;
/** A sensor that sends its readings in batches is given this many batches' time, beyond its setting, before a flush. */
const BATCHES_OF_GRACE = 2;

/** In ms. Silence is timed on the steady clock, which a change of the date cannot move. */
export interface Clock {
  steady(): number;
  date(): number;
}

export const SYSTEM_CLOCK: Clock = { steady: () => performance.now(), date: () => Date.now() };

/** Where an earlier process left a sensor. */
export interface SensorPast {
  /** The latest record of each type, and the latest alert of each rule. */
  readonly records: readonly Result[];
  readonly alerts: readonly AlertRecord[];
  /** The last stamps of its latest messages, the latest first. */
  readonly stamps: readonly number[];
  readonly flushed: boolean;
}

const NO_PAST: SensorPast = { records: [], alerts: [], stamps: [], flushed: true };

/**
 * A sensor's pipeline with a clock. A silence ends one run of it, which gives up its last samples, and may raise an
 * alert. The next readings begin another run, which gives no record twice.
 */
export class LiveSensor {
  /** Whether all of its readings have become records. */
  flushed: boolean;
  private run: Pump<Readings, Result> | undefined;
  private isReplaying = false;
  private readonly watermarks: Watermarks;
  private readonly lasting: LastingAlerts;
  private readonly messages: { heard: number; grace: number; stamps: readonly number[] };

  /** `options` gives those that are in force. A run keeps the ones that it began with. */
  constructor(
    private readonly options: () => SensorOptions,
    private readonly surroundings: Pick<Surroundings, 'array' | 'notify'>,
    private readonly clock: Clock,
    past = NO_PAST,
  ) {
    this.flushed = past.flushed;
    this.watermarks = new Watermarks(past.records);
    this.lasting = new LastingAlerts(options, past.alerts);
    this.messages = { heard: clock.steady(), grace: 0, stamps: past.stamps };
  }

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** The time of the last surface sample that was given. */
  get surfaceUntil(): number {
    return this.watermarks.surfaceUntil;
  }

  /** Begins a run, in place of any other. `take` does so by itself if there is none. */
  begin(overrides: Partial<SensorOptions> = {}): Pump<Readings, Result> {
    const { array, notify } = this.surroundings;
    const surroundings: Surroundings = {
      array,
      notify: (...notice) => this.isReplaying || notify?.(...notice),
      lasting: this.lasting,
      unpublished: (records) => (this.isReplaying ? this.watermarks.skip(records) : this.watermarks.fresh(records)),
    };
    this.run = new Pump(sensorPipeline({ ...this.options(), ...overrides }, surroundings));
    return this.run;
  }

  /** Takes readings whose records were given before, only to rebuild the windows. */
  replay(readings: Readings): Result[] {
    this.isReplaying = true;
    this.expectMore();
    return this.run?.push(readings) ?? [];
  }

  /** Takes a message, or a part of one. */
  take(readings: Readings): Result[] {
    this.isReplaying = false;
    this.flushed = false;
    this.expectMore();
    return this.markLate((this.run ?? this.begin()).push(readings));
  }

  /** Notes a whole message, and clears the alerts on silence. */
  hear(message: Readings): AlertRecord[] {
    const stamps = new Set([timeSpanOf(message).last, ...this.messages.stamps]);
    this.messages.stamps = [...stamps].sort((a, b) => b - a).slice(0, MISSED_MESSAGES);
    return this.lasting.isSilent ? this.lasting.hear(this.lastTime) : [];
  }

  /** The longer a sensor's messages, the longer it is given before a flush. Do not call it for a backlog's. */
  expectBatchesLike(message: Readings): void {
    const { first, last } = timeSpanOf(message);
    this.messages.grace = BATCHES_OF_GRACE * (last - first);
  }

  /** Starts the wait for silence again. */
  expectMore(): void {
    this.messages.heard = this.clock.steady();
  }

  /** Whether `checkSilence` has anything to do. */
  get isSilenceDue(): boolean {
    return this.isFlushDue || this.isAlertDue;
  }

  /** Call it often, but only while readings could arrive. */
  checkSilence(): Result[] {
    const alerts = this.isAlertDue ? this.lasting.silence(this.quiet / MS_PER_SECOND, this.lastTime) : [];
    return [...alerts, ...(this.isFlushDue ? this.flush() : [])];
  }

  /** Ends the run, and turns its last samples into records. */
  flush(): Result[] {
    this.isReplaying = false;
    const results = this.markLate(this.run?.end() ?? []);
    this.abandon();
    return results;
  }

  /** Ends the run without its last samples, as when it has failed. */
  abandon(): void {
    this.run = undefined;
    this.flushed = true;
  }

  private get quiet(): number {
    return this.clock.steady() - this.messages.heard;
  }

  private get lastTime(): number {
    const [newest = 0] = this.messages.stamps;
    return newest + clockOffsetAt(this.options().site, newest);
  }

  private get isFlushDue(): boolean {
    return !this.flushed && this.quiet >= this.options().site.silenceAfter * MS_PER_SECOND + this.messages.grace;
  }

  private get isAlertDue(): boolean {
    const [newest = 0, before = newest, earlier = before] = this.messages.stamps;
    // The shorter of two steps, as one may be an outage.
    const interval = Math.min(newest - before, before - earlier);
    return (
      this.quiet >= MISSED_MESSAGES * interval &&
      this.lasting.isSilenceDue(this.quiet / MS_PER_SECOND, this.clock.date())
    );
  }

  private markLate(results: Result[]): Result[] {
    const isLate = (result: Result): boolean =>
      result.type === 'alert' && this.clock.date() - result.seenUntil > LATE_AFTER;
    return results.map((result) => (isLate(result) ? { ...result, late: true } : result));
  }
}
