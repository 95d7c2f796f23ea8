import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import { messageOf } from '../../records/errors.ts';
import { timeSpanOf } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import type { JournalEntry } from '../../store/journal.ts';
import type { LateEntry, Revision } from '../../store/progress.ts';
import type { Context } from './context.ts';
import type { Step } from './messages.ts';
import { backlogJob, type Job, revisionJob } from './past.ts';
import { Published } from './published.ts';
import { SensorRun } from './sensor-run.ts';

/** A sensor's turn ends after about this many samples, which take some tens of milliseconds. */
const SAMPLES_PER_TURN = 256;
const ENTRIES_PER_TURN = 64;
/** A sensor that sends its readings in batches is given this many batches' time, beyond its setting, before it is silent. */
const BATCHES_OF_GRACE = 2;
/** A backlog is taken up when no more of it has come for `silenceAfter`, or when it has this many entries. */
const LONGEST_BACKLOG = 100_000;

export type Outcome = Omit<Step, 'results'> & { readonly results: readonly Result[] };

/** All the work on one sensor, in short turns: its live run, its backlog, and any revision. Times are on a steady clock. */
export class SensorTask {
  /** Whether the journal may have more for it. */
  awake = true;
  private seq: number;
  private flushed: boolean;
  private afresh = false;
  private run: SensorRun | undefined;
  private readonly published: Published;
  private lastHeard: number;
  private grace = 0;
  private backlog: LateEntry[];
  private backlogGrew: number;
  private readonly revisions: Revision[] = [];
  private job: { readonly slices: Job; readonly whenDone: Partial<Outcome> } | undefined;

  constructor(
    private readonly context: Context,
    now: number,
  ) {
    const { store, sensor } = context;
    ({ seq: this.seq, flushed: this.flushed } = store.progress.sensor(sensor));
    this.published = new Published(store.results, sensor);
    this.backlog = store.progress.backlog(sensor);
    this.lastHeard = now;
    this.backlogGrew = now;
  }

  revise(revision: Revision): void {
    this.revisions.push(revision);
  }

  /** Rebuilds its run, as when its settings have changed. */
  restart(): void {
    this.run = undefined;
  }

  /** Starts its wait for silence again. */
  expectMore(now: number): void {
    this.lastHeard = now;
  }

  hasWork(now: number, listening: boolean): boolean {
    const hasPast = this.job !== undefined || this.revisions.length > 0 || this.isBacklogDue(now);
    return this.awake || hasPast || (listening && this.isSilent(now));
  }

  takeTurn(now: number, listening: boolean): Outcome {
    const work = this.work(now, listening);
    return { sensor: this.context.sensor, seq: this.seq, flushed: this.flushed, results: [], late: [], ...work };
  }

  private work(now: number, listening: boolean): Partial<Outcome> {
    const isLive = this.awake || (listening && this.isSilent(now));
    return isLive ? this.liveTurn(now, listening) : this.pastTurn(now);
  }

  private get patience(): number {
    return this.context.siteOf(this.context.sensor).silenceAfter * MS_PER_SECOND;
  }

  private isSilent(now: number): boolean {
    return !this.flushed && now >= this.lastHeard + this.patience + this.grace;
  }

  private isBacklogDue(now: number): boolean {
    const { length } = this.backlog;
    return length >= LONGEST_BACKLOG || (length > 0 && now >= this.backlogGrew + this.patience);
  }

  private liveTurn(now: number, listening: boolean): Partial<Outcome> {
    const { store, sensor } = this.context;
    const results: Result[] = [];
    const late: LateEntry[] = [];
    let entry: JournalEntry | undefined;
    try {
      if (this.run || !this.flushed || store.journal.lastSeq(sensor) > this.seq) {
        this.run ??= new SensorRun(this.context, { seq: this.seq, flushed: this.flushed, afresh: this.afresh });
      }
      const entries = this.run ? store.journal.after(sensor, this.run.seq, ENTRIES_PER_TURN) : [];
      this.awake = entries.length === ENTRIES_PER_TURN;
      let samples = 0;
      for (entry of entries) {
        if (samples >= SAMPLES_PER_TURN) this.awake = true;
        if (samples >= SAMPLES_PER_TURN || !this.run) break;
        samples += entry.time.length;
        this.take(this.run, entry, now, { results, late });
      }
      if (entries.length === 0 && listening && this.isSilent(now)) results.push(...this.flush());
      return { results, late };
    } catch (error) {
      // What made it fail would do so again, so the next run starts after it.
      this.seq = Math.max(this.seq, entry?.seq ?? 0);
      this.run = undefined;
      this.afresh = true;
      this.awake = entry !== undefined;
      this.flushed = true;
      return { results, late, failure: messageOf(error) };
    }
  }

  private take(run: SensorRun, entry: JournalEntry, now: number, into: { results: Result[]; late: LateEntry[] }): void {
    const { results, lateUntil } = run.take(entry);
    const { first, last } = timeSpanOf(entry);
    this.lastHeard = now;
    // A backlog's messages may be long, and say nothing of when the next live one is due.
    if (lateUntil === undefined) this.grace = BATCHES_OF_GRACE * (last - first);
    if (run.isRebuilding) {
      this.published.skip(results);
      return;
    }

    this.seq = entry.seq;
    this.flushed = false;
    for (const result of this.published.fresh(results)) into.results.push(result);
    if (lateUntil === undefined) return;
    into.late.push({ seq: entry.seq, until: lateUntil });
    this.backlog.push({ seq: entry.seq, until: lateUntil });
    this.backlogGrew = now;
  }

  private flush(): Result[] {
    const results = this.published.fresh(this.run?.flush() ?? []);
    this.run = undefined;
    this.flushed = true;
    this.afresh = false;
    return results;
  }

  private pastTurn(now: number): Partial<Outcome> {
    this.job ??= this.nextJob(now);
    if (!this.job) return {};
    const { slices, whenDone } = this.job;
    try {
      const slice = slices.next();
      if (!slice.done) return { results: slice.value };
      this.job = undefined;
      return whenDone;
    } catch (error) {
      this.job = undefined;
      return { ...whenDone, failure: messageOf(error) };
    }
  }

  private nextJob(now: number): SensorTask['job'] {
    if (this.isBacklogDue(now)) {
      const late = this.backlog;
      this.backlog = [];
      return { slices: backlogJob(this.context, late), whenDone: { backlogDone: late[late.length - 1].seq } };
    }
    const revision = this.revisions.shift();
    if (!revision) return undefined;
    const slices = revisionJob(this.context, revision, this.published.surfaceUntil);
    return { slices, whenDone: { revisionDone: revision } };
  }
}
