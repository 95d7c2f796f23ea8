import type { AlertRecord } from '../../model/alert.ts';
import { messageOf } from '../../model/errors.ts';
import type { Notice } from '../../model/quality.ts';
import { RESULT_TYPES, type Result, type ResultType } from '../../model/results.ts';
import { trueTime } from '../../model/site.ts';
import type { ArraySamples } from '../../pipeline/array/array-samples.ts';
import { LiveSensor } from '../../pipeline/live-sensor.ts';
import { historySpan } from '../../pipeline/recover-records.ts';
import type { SensorOptions } from '../../pipeline/sensor-pipeline.ts';
import { MISSED_MESSAGES } from '../../pipeline/silence.ts';
import type { LateEntry, SensorState } from '../../store/progress.ts';
import { type BackfillContext, type BackfillOutcome, Backfills } from './backfill.ts';
import { InterimAlerts } from './interim-alerts.ts';
import { JournalFeed, type Piece, SAMPLES_PER_TURN } from './journal-feed.ts';

export interface TaskContext extends BackfillContext {
  readonly array: ArraySamples;
  readonly notify: (notice: Notice) => void;
  /** Takes the time at which a message arrived, and says whether the worker has no time for previews. */
  readonly isHurriedBy: (received: number) => boolean;
}

/** What came of one turn. */
export interface Outcome extends SensorState, BackfillOutcome {
  /** Entries with readings that came too late for the live run. */
  readonly late: readonly LateEntry[];
  /** Given where they may have changed. */
  readonly openAlerts?: readonly AlertRecord[];
}

/** The last true times of a sensor's latest messages up to an entry, the latest first. */
function latestStamps({ store, sensor, sites }: TaskContext, seq: number): number[] {
  const { site } = sites().optionsOf(sensor);
  return store.journal.latest(sensor, MISSED_MESSAGES, seq).map((entry) => trueTime(entry.lastTime, entry, site));
}

/** Feeds one sensor's pipeline from the journal, in short turns. When it has caught up, it works on the backfills. */
export class SensorTask {
  readonly live: LiveSensor;
  readonly backfills: Backfills;
  /** Whether its run is still reading the past again. */
  isRebuilding = false;
  /** The last entry that has been taken whole. */
  private seq: number;
  private feed: JournalFeed | undefined;
  private interim: InterimAlerts | undefined;
  /** Of a revision that is under way: the end of its span, and the latest record of each type that it has given. */
  private revision: { readonly end: number; readonly latest: Map<ResultType, Result> } | undefined;
  /** Whether the journal may have more for it, and whether the last run failed. */
  private isAwake = true;
  private hasFailed = false;

  constructor(private readonly context: TaskContext) {
    const { store, sensor, clock, array } = context;
    const { seq, flushed } = store.progress.sensor(sensor);
    const past = {
      records: RESULT_TYPES.flatMap((type) => store.results.latest(sensor, type)),
      alerts: store.openAlerts(sensor),
      stamps: latestStamps(context, seq),
      flushed,
    };
    const notify = (notice: Notice, time: number, entry?: number): void => {
      if (notice === 'late' && entry !== undefined) this.backfills.addLate({ seq: entry, until: time });
      context.notify(notice);
    };
    this.seq = seq;
    this.live = new LiveSensor(() => this.options, { array, notify }, clock, past);
    this.backfills = new Backfills(context, () => this.pastUntil);
  }

  wake(): void {
    this.isAwake = true;
    this.feed?.wake();
    this.interim?.wake();
  }

  /** Rebuilds its run, as when its settings have changed. */
  restart(): void {
    this.endRun(this.hasFailed);
    this.live.restamp(latestStamps(this.context, this.seq));
  }

  /** For a rebuilding that will take a while. They stop when the run has caught up with them. */
  startInterimAlerts(): void {
    const { context, seq, live } = this;
    this.interim = InterimAlerts.start(
      context,
      { sensor: context.sensor, seq, flushed: live.flushed },
      live.openAlerts.all,
    );
  }

  get hasInterimWork(): boolean {
    return this.interim?.isAwake ?? false;
  }

  hasWork(listening: boolean): boolean {
    return this.isAwake || this.hasInterimWork || this.backfills.isDue || (listening && this.live.isSilenceDue);
  }

  /** The time of the next readings that wait for it in the journal. Infinite if there are none. */
  get nextTime(): number {
    const piece = this.nextPiece();
    return piece ? this.timeOf(piece) : Infinity;
  }

  /** It takes no readings that begin after `until`. */
  takeTurn(listening: boolean, until: number): Outcome {
    const { live, backfills } = this;
    const isLive = this.isAwake || (listening && live.isSilenceDue);
    const work = this.interimTurn() ?? (isLive ? this.liveTurn(listening, until) : this.backfillTurn());
    const open = work.results.some(({ type }) => type === 'alert') && { openAlerts: live.openAlerts.all };
    return {
      sensor: this.context.sensor,
      seq: this.seq,
      flushed: live.flushed,
      late: backfills.takeNews(),
      ...open,
      ...work,
    };
  }

  /** A sensor that never reported, and that the settings no longer name, has no rules, so its alerts are cleared. */
  private get options(): SensorOptions {
    const { sensor, sites } = this.context;
    const options = sites().optionsOf(sensor);
    return this.seq > 0 || this.feed || sites().expected.has(sensor) ? options : { ...options, rules: [] };
  }

  /** The live run gives only what follows this. After a `clockOffset` is raised, it lies beyond the last record. */
  private get pastUntil(): number {
    const { context, live, seq } = this;
    return Math.max(live.surfaceUntil, ...(live.flushed ? latestStamps(context, seq) : []));
  }

  private backfillTurn(): BackfillOutcome {
    const work = this.backfills.takeTurn();
    for (const result of work.results) {
      if (result.type === 'revision') this.revision = { end: result.end, latest: new Map() };
      else this.revision?.latest.set(result.type, result);
    }
    if (work.revisionDone && this.revision) {
      this.live.resumeAfter(this.revision.latest.values(), this.revision.end);
      this.revision = undefined;
    }
    return work;
  }

  private interimTurn(): BackfillOutcome | undefined {
    const { interim } = this;
    if (!interim?.isAwake) return undefined;
    try {
      return { results: interim.takeTurn() };
    } catch {
      // The run itself will meet the same fault, and tell of it.
      this.interim = undefined;
      return { results: [] };
    }
  }

  private liveTurn(listening: boolean, until: number): BackfillOutcome {
    const results: Result[] = [];
    let piece: Piece | undefined;
    try {
      for (let samples = 0; samples < SAMPLES_PER_TURN; samples += piece.readings.time.length) {
        piece = this.nextPiece();
        if (!piece || this.timeOf(piece) > until) break;
        results.push(...this.take(piece));
      }
      this.isRebuilding = piece?.isHistory ?? false;
      if (!this.isRebuilding && this.seq >= (this.interim?.seq ?? 0)) this.interim = undefined;
      if (!piece && listening) results.push(...this.live.checkSilence());
      if (this.feed && !this.live.isRunning) this.endRun(false);
      return { results };
    } catch (error) {
      // What made it fail would do so again, so the next run starts after it.
      this.seq = Math.max(this.seq, piece?.entry.seq ?? 0);
      this.isAwake = piece !== undefined;
      this.live.abandon();
      this.endRun(true);
      return { results, failure: messageOf(error) };
    }
  }

  private nextPiece(): Piece | undefined {
    if (!this.isAwake) return undefined;
    const { store, sensor, sites } = this.context;
    const { live, seq } = this;
    if (!this.feed && (!live.flushed || store.journal.lastSeq(sensor) > seq)) {
      // After a failure it does without the past, which may be what made it fail.
      const history = this.hasFailed ? 0 : historySpan(this.options.site);
      this.feed = new JournalFeed(store.journal, sites(), { sensor, seq, flushed: live.flushed }, history);
      live.begin(this.feed.options);
    }
    const piece = this.feed?.peek();
    this.isAwake = piece !== undefined;
    return piece;
  }

  private take({ readings, entry, isHistory, isLast }: Piece): Result[] {
    const { live, feed } = this;
    feed?.take();
    live.isHurried = this.context.isHurriedBy(entry.received);
    const results = isHistory ? live.replay(readings) : live.take(readings);
    if (results.length > 0) feed?.forgetBefore(readings.time[0]);
    if (!isLast) return results;
    this.seq = Math.max(this.seq, entry.seq);
    return isHistory ? [] : [...live.hear(entry), ...results];
  }

  private endRun(hasFailed: boolean): void {
    this.feed = undefined;
    this.interim = undefined;
    this.isRebuilding = false;
    this.hasFailed = hasFailed;
  }

  private timeOf({ readings }: Piece): number {
    return trueTime(readings.time[0], readings, this.options.site);
  }
}
