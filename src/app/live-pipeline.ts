import { messageOf } from '../records/errors.ts';
import { describeNotice, type Notice } from '../records/notices.ts';
import type { Result } from '../records/results.ts';
import type { Site } from '../records/site.ts';
import type { Store } from '../store/store.ts';
import type { Log } from './log.ts';
import { QuietCounter } from './quiet-counter.ts';
import { SensorRun } from './sensor-run.ts';

const CURSOR = 'pipeline';
/** Journal entries taken in one turn of the event loop. More would keep acknowledgements waiting. */
const ENTRIES_PER_TURN = 100;
/** How often to look for silent sensors, or to try again after a fault, in ms. */
const TICK = 250;

export interface LivePipelineOptions {
  readonly store: Store;
  readonly siteOf: (sensor: string) => Site;
  readonly log: Log;
  readonly onResults: () => void;
  /** Milliseconds on any steady clock. Only silence is measured by it. */
  readonly now: () => number;
}

/** Pulls readings from the journal through each sensor's pipeline, and stores the results with its place in the journal. */
export class LivePipeline {
  /** Why no results are being stored at present, if so. */
  problem: string | undefined;
  private readonly runs = new Map<string, SensorRun>();
  private readonly notices: QuietCounter<{ sensor: string; notice: Notice }>;
  private readonly ticker = setInterval(() => this.wake(), TICK);
  private nextTurn: NodeJS.Immediate | undefined;
  private resumed = false;
  private cursor: number;

  // What the next commit must store.
  private results: Result[] = [];
  private readonly flushed = new Map<string, boolean>();

  constructor(private readonly options: LivePipelineOptions) {
    this.cursor = options.store.cursor(CURSOR);
    this.notices = new QuietCounter(({ sensor, notice }, count) => {
      options.log.warn({ sensor, notice, count }, `${sensor}: ${describeNotice(notice, count)}.`);
    });
    this.wake();
  }

  /** Tells it that the journal has more. */
  wake(): void {
    this.nextTurn ??= setImmediate(() => {
      this.nextTurn = undefined;
      this.turn();
    });
  }

  /** Flushes nothing: the next start rebuilds the windows, so that a restart leaves no mark on the records. */
  stop(): void {
    clearInterval(this.ticker);
    clearImmediate(this.nextTurn);
    this.notices.close();
  }

  private turn(): void {
    try {
      // After a failed commit, nothing more is taken on until it has gone through.
      this.commit();
      if (!this.resumed) this.resume();
      if (this.takeEntries()) this.wake();
      else this.flushSilent();
      this.commit();
      this.problem = undefined;
    } catch (error) {
      if (this.problem === undefined)
        this.options.log.error(`Cannot store results, so they wait: ${messageOf(error)}.`);
      this.problem = messageOf(error);
    }
  }

  /** Takes up the sensors whose last samples were still in the pipeline when it stopped. */
  private resume(): void {
    for (const { sensor, flushed } of this.options.store.sensors()) {
      if (!flushed) this.runFor(sensor).expectMore(this.options.now());
    }
    this.resumed = true;
  }

  private takeEntries(): boolean {
    const entries = this.options.store.journal.after(this.cursor, ENTRIES_PER_TURN);
    for (const entry of entries) {
      this.runFor(entry.sensor).push(entry, this.options.now());
      this.cursor = entry.seq;
    }
    return entries.length > 0;
  }

  private flushSilent(): void {
    const now = this.options.now();
    for (const [sensor, run] of this.runs) {
      if (now < run.silentAt) continue;
      run.flush();
      this.runs.delete(sensor);
      this.flushed.set(sensor, true);
      this.options.log.info({ sensor }, `${sensor} has gone silent. Its last samples are flushed.`);
    }
  }

  private runFor(sensor: string): SensorRun {
    const running = this.runs.get(sensor);
    if (running) return running;

    const { store, siteOf, log } = this.options;
    const run = new SensorRun(store, this.cursor, {
      sensor,
      site: siteOf(sensor),
      notify: (notice) => this.notices.add(`${sensor}/${notice}`, { sensor, notice }),
      onResult: (result) => this.results.push(result),
      onError: (error) => log.error({ sensor, err: error }, `${sensor}: its pipeline failed: ${messageOf(error)}.`),
    });
    this.runs.set(sensor, run);
    this.flushed.set(sensor, false);
    return run;
  }

  /** The cursor moves only when there is more to store: reading a few entries again after a crash costs less than a sync. */
  private commit(): void {
    if (this.results.length === 0 && this.flushed.size === 0) return;
    const { store, onResults } = this.options;
    store.transaction(() => {
      for (const result of this.results) store.results.append(result);
      for (const [sensor, flushed] of this.flushed) store.saveSensor({ sensor, flushed });
      store.moveCursor(CURSOR, this.cursor);
    });
    this.results = [];
    this.flushed.clear();
    onResults();
  }
}
