import { type AlertRecord, conditionAlert } from '../model/alert.ts';
import { describeUnarmed, ruleArming, UNARMED_RULE } from '../model/arming.ts';
import { type Readings, timeSpanOf } from '../model/readings.ts';
import type { Result } from '../model/results.ts';
import { isMuted, trueTime } from '../model/site.ts';
import { OpenAlerts } from './alerts/open-alerts.ts';
import { MS_PER_SECOND } from './blocks.ts';
import { type Clock, Presence } from './presence.ts';
import { type SensorOptions, type Surroundings, sensorPipeline } from './sensor-pipeline.ts';
import { Silence } from './silence.ts';
import { Pump } from './stage.ts';
import { Watermarks } from './watermarks.ts';

/** An alert is late if its readings are older than this, in ms. A long wave's takes a few minutes by itself. */
const LATE_AFTER = 600_000;

export function isLate({ seenUntil }: AlertRecord, clock: Clock): boolean {
  return clock.date() - seenUntil > LATE_AFTER;
}

export interface LiveSurroundings extends Pick<Surroundings, 'array' | 'notify'> {
  /** False turns the previews off, whatever the site says. */
  readonly preview?: boolean;
}

/** Where an earlier process left a sensor. */
export interface SensorPast {
  /** The latest record of each type, and the alerts that are open. */
  readonly records: readonly Result[];
  readonly alerts: readonly AlertRecord[];
  /** The last true times of its latest messages, the latest first. */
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
  readonly openAlerts: OpenAlerts;
  /** Set it while readings are kept waiting. Previews are then left out, so that they delay no alert. */
  isHurried = false;
  private run: Pump<Readings, Result> | undefined;
  private isReplaying = false;
  private readonly watermarks: Watermarks;
  private readonly silence: Silence;
  private readonly presence: Presence;

  /** `options` gives those that are in force. A run keeps the ones that it began with. */
  constructor(
    private readonly options: () => SensorOptions,
    private readonly surroundings: LiveSurroundings,
    private readonly clock: Clock,
    past = NO_PAST,
  ) {
    this.flushed = past.flushed;
    this.watermarks = new Watermarks(past.records);
    this.openAlerts = new OpenAlerts(options, past.alerts);
    this.silence = new Silence(clock.steady(), past.stamps);
    this.presence = new Presence(clock);
  }

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** The time of the last surface sample that was given, or only worked out again. */
  get surfaceUntil(): number {
    return this.watermarks.surfaceUntil;
  }

  /** Call it when a revision is done, so that its records and the run's neither overlap nor leave a gap. */
  resumeAfter(revised: Iterable<Result>, end: number): void {
    this.watermarks.resumeAfter(revised, end);
  }

  /** Begins a run, in place of any other. `take` does so by itself if there is none. */
  begin(overrides: Partial<SensorOptions> = {}): Pump<Readings, Result> {
    const { array, notify, preview = true } = this.surroundings;
    const surroundings: Surroundings = {
      array,
      notify: (...notice) => this.isReplaying || notify?.(...notice),
      wantsPreview: (time) => preview && !this.isReplaying && !this.isHurried && this.presence.has(time),
      isAlwaysLate: () => !this.isReplaying && this.presence.isAlwaysLate,
      openAlerts: this.openAlerts,
      unpublished: (records) => (this.isReplaying ? this.watermarks.skip(records) : this.watermarks.fresh(records)),
    };
    this.run = new Pump(sensorPipeline({ ...this.options(), ...overrides }, surroundings));
    return this.run;
  }

  /** Takes readings whose records were given before, only to rebuild the windows. */
  replay(readings: Readings): Result[] {
    this.isReplaying = true;
    return this.run?.push(readings) ?? [];
  }

  /** Takes a message, or a part of one. */
  take(readings: Readings): Result[] {
    this.isReplaying = false;
    this.flushed = false;
    return this.byAge((this.run ?? this.begin()).push(readings));
  }

  /** Notes a whole message. One that is new clears the alerts on silence. */
  hear(message: Readings): AlertRecord[] {
    const [first, last] = Object.values(timeSpanOf(message)).map((stamp) =>
      trueTime(stamp, message, this.options().site),
    );
    if (!this.silence.hear(first, last, this.clock.steady())) return [];
    this.presence.hear(first);
    const silent = this.openAlerts.all.filter(({ kind }) => kind === 'silent');
    return this.openAlerts.clear(silent, { time: this.lastTime });
  }

  /** Takes the true times of its latest messages anew, after its settings have changed. */
  restamp(stamps: SensorPast['stamps']): void {
    this.silence.restamp(stamps);
  }

  /** Starts the wait for silence again. */
  expectMore(): void {
    this.silence.restart(this.clock.steady());
  }

  /** Whether `checkSilence` has anything to do. */
  get isSilenceDue(): boolean {
    return this.isFlushDue || this.dueAlerts().length > 0 || this.openAlerts.orphans.length > 0;
  }

  /** Call it often, but only while readings could arrive. */
  checkSilence(): Result[] {
    const { openAlerts } = this;
    const alerts = [
      ...openAlerts.clearOrphans(this.lastTime),
      ...this.dueAlerts().flatMap((alert) => openAlerts.admit(alert)),
    ];
    return [...alerts, ...(this.isFlushDue ? this.flush() : [])];
  }

  /** Ends the run, and turns its last samples into records. */
  flush(): Result[] {
    this.isReplaying = false;
    const results = this.byAge(this.run?.end() ?? []);
    this.abandon();
    return results;
  }

  /** Ends the run without its last samples, as when it has failed. */
  abandon(): void {
    this.run = undefined;
    this.flushed = true;
  }

  /** The time of its last reading, or the present if it has had none. */
  private get lastTime(): number {
    return this.silence.newest ?? this.clock.date();
  }

  private get isFlushDue(): boolean {
    return (
      !this.flushed && this.silence.isFlushDue(this.options().site.silenceAfter * MS_PER_SECOND, this.clock.steady())
    );
  }

  /** A sensor that has no rule on silence is still told of, since its other rules cannot fire. */
  private dueAlerts(): AlertRecord[] {
    const { sensor, site, rules } = this.options();
    const isDue = (name: string, seconds: number): boolean =>
      !this.openAlerts.has(name) &&
      this.silence.hasLasted(seconds * MS_PER_SECOND, this.clock.steady()) &&
      !isMuted(site, this.clock.date());
    const finding = { state: 'confirmed', time: this.lastTime } as const;
    const silentRules = rules.filter(({ kind }) => kind === 'silent');
    if (silentRules.length > 0) {
      const detail = this.silence.newest === undefined ? { detail: 'the sensor has never reported' } : {};
      return silentRules
        .filter(({ name, threshold }) => isDue(name, threshold))
        .map((rule) => conditionAlert(sensor, rule, { ...finding, threshold: rule.threshold, ...detail }));
    }
    if (rules.length === 0 || site.unarmedAfter === false || !isDue(UNARMED_RULE.name, site.unarmedAfter)) return [];
    const detail = describeUnarmed(rules.map((rule) => ruleArming(rule, 'silent')));
    // The last reading may itself have cleared such an alert, whose time this one must not share.
    return [conditionAlert(sensor, UNARMED_RULE, { ...finding, time: finding.time + 1, detail })];
  }

  /** Leaves out what is of no use after its time, and marks the alerts that are late. */
  private byAge(results: Result[]): Result[] {
    return results
      .filter((result) => this.presence.admits(result))
      .map((result) => (result.type === 'alert' && isLate(result, this.clock) ? { ...result, late: true } : result));
  }
}
