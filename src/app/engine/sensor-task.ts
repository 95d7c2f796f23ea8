import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import { messageOf } from '../../records/errors.ts';
import { timeSpanOf } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import type { LateEntry, Revision } from '../../store/progress.ts';
import type { Context } from './context.ts';
import { Finisher } from './finisher.ts';
import type { Step } from './messages.ts';
import { backlogJob, type Job, revisionJob } from './past.ts';
import { Published } from './published.ts';
import { SAMPLES_PER_TURN, SensorRun, type Taken } from './sensor-run.ts';

/** A sensor that sends its readings in batches is given this many batches' time, beyond its setting, before it is silent. */
const BATCHES_OF_GRACE = 2;
/** A backlog is taken up when no more of it has come for `silenceAfter`, or when it has this many entries. */
const LONGEST_BACKLOG = 100_000;

export type Outcome = Omit<Step, 'results'> & { readonly results: readonly Result[] };

interface Done {
  readonly results: Result[];
  readonly late: LateEntry[];
}

/** All the work on one sensor, in short turns: its live run, its backlog, and any revision. Times are on a steady clock. */
export class SensorTask {
  /** Whether the journal may have more for it. */
  private awake = true;
  private seq: number;
  private flushed: boolean;
  private afresh = false;
  private run: SensorRun | undefined;
  private readonly published: Published;
  private readonly finisher: Finisher;
  private lastHeard: number;
  private grace = 0;
  private readonly backlog = new Map<number, LateEntry>();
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
    this.finisher = new Finisher(context);
    for (const entry of store.progress.backlog(sensor)) this.backlog.set(entry.seq, entry);
    this.lastHeard = now;
    this.backlogGrew = now;
  }

  wake(): void {
    this.awake = true;
    this.run?.wake();
  }

  revise(revision: Revision): void {
    this.revisions.push(revision);
  }

  /** Rebuilds its run, as when its settings have changed. */
  restart(): void {
    this.run = undefined;
    this.finisher.refresh();
  }

  /** Starts its wait for silence again. */
  expectMore(now: number): void {
    this.lastHeard = now;
  }

  hasWork(now: number, listening: boolean): boolean {
    const hasPast = this.job !== undefined || this.revisions.length > 0 || this.isBacklogDue(now);
    return (
      this.awake || hasPast || (listening && (this.isSilent(now) || this.finisher.isSilenceDue(now - this.lastHeard)))
    );
  }

  takeTurn(now: number, listening: boolean): Outcome {
    const seqBefore = this.seq;
    const { results = [], ...work } = this.work(now, listening);
    const silence =
      this.seq > seqBefore ? this.finisher.heard() : this.finisher.silence(listening ? now - this.lastHeard : 0);
    const { sensor } = this.context;
    return { sensor, seq: this.seq, flushed: this.flushed, results: [...silence, ...results], late: [], ...work };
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
    const { size } = this.backlog;
    return size >= LONGEST_BACKLOG || (size > 0 && now >= this.backlogGrew + this.patience);
  }

  private liveTurn(now: number, listening: boolean): Partial<Outcome> {
    const { store, sensor } = this.context;
    const done: Done = { results: [], late: [] };
    try {
      if (this.run || !this.flushed || store.journal.lastSeq(sensor) > this.seq) {
        this.run ??= new SensorRun(this.context, { seq: this.seq, flushed: this.flushed, afresh: this.afresh });
      }
      for (let samples = 0; samples < SAMPLES_PER_TURN; ) {
        const taken = this.run?.next();
        this.awake = taken !== undefined;
        if (!taken) break;
        samples += taken.samples;
        this.note(taken, now, done);
      }
      if (!this.awake && listening && this.isSilent(now)) this.flush(now, done);
      return done;
    } catch (error) {
      // What made it fail would do so again, so the next run starts after it.
      this.seq = Math.max(this.seq, this.run?.position ?? 0);
      this.awake = this.run !== undefined;
      this.run = undefined;
      this.afresh = true;
      this.flushed = true;
      return { ...done, failure: messageOf(error) };
    }
  }

  private note({ entry, results, isHistory, isWhole }: Taken, now: number, done: Done): void {
    this.lastHeard = now;
    if (isHistory) {
      this.published.skip(results);
    } else {
      this.flushed = false;
      done.results.push(...this.finisher.live(this.published.fresh(results)));
    }
    if (!isWhole) return;
    this.seq = Math.max(this.seq, entry.seq);
    const { first, last } = timeSpanOf(entry);
    // A backlog's messages may be long, and say nothing of when the next live one is due.
    if (!this.noteLate(now, done)) this.grace = BATCHES_OF_GRACE * (last - first);
  }

  /** Returns whether there was any. */
  private noteLate(now: number, done: Done): boolean {
    const late = this.run?.takeLate() ?? [];
    for (const entry of late) this.backlog.set(entry.seq, entry);
    done.late.push(...late);
    if (late.length > 0) this.backlogGrew = now;
    return late.length > 0;
  }

  private flush(now: number, done: Done): void {
    done.results.push(...this.finisher.live(this.published.fresh(this.run?.flush() ?? [])));
    this.noteLate(now, done);
    this.run = undefined;
    this.flushed = true;
    this.afresh = false;
  }

  private pastTurn(now: number): Partial<Outcome> {
    this.job ??= this.nextJob(now);
    if (!this.job) return {};
    const { slices, whenDone } = this.job;
    try {
      const slice = slices.next();
      if (!slice.done) return { results: this.finisher.past(slice.value) };
      this.job = undefined;
      return whenDone;
    } catch (error) {
      this.job = undefined;
      return { ...whenDone, failure: messageOf(error) };
    }
  }

  private nextJob(now: number): SensorTask['job'] {
    if (this.isBacklogDue(now)) {
      const late = [...this.backlog.values()];
      this.backlog.clear();
      return {
        slices: backlogJob(this.context, late),
        whenDone: { backlogDone: late.reduce((last, { seq }) => Math.max(last, seq), 0) },
      };
    }
    const revision = this.revisions.shift();
    if (!revision) return undefined;
    const slices = revisionJob(this.context, revision, this.published.surfaceUntil);
    return { slices, whenDone: { revisionDone: revision } };
  }
}
