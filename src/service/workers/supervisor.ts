import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../model/errors.ts';
import { describeNotice, type Notice } from '../../model/quality.ts';
import { isCurrentMeter } from '../../model/readings.ts';
import { LogThrottle } from '../../platform/log-throttle.ts';
import { barometerIds } from '../../settings/schema.ts';
import type { Revision, SensorState } from '../../store/progress.ts';
import { bytesIn } from '../../store/result-log.ts';
import type { MakeRoom } from '../../store/retention.ts';
import type { Store } from '../../store/store.ts';
import type { Log } from '../log.ts';
import type { Metrics } from '../metrics.ts';
import type { SiteRegistry } from '../site-registry.ts';
import type { Report, Step } from './scheduler.ts';
import { WorkerPool } from './worker-pool.ts';

/** How often to look for revisions, and to try again after a fault, in ms. */
const TICK = 500;
/** In ms. */
const REVISION_RETRY = 10_000;
/** How often to look whether the workers have caught up, in ms. */
const POLL = 20;
/** In ms: readings that wait longer than the first for their results are a fault. They are looked at as often as the second. */
const BEHIND = { after: 30_000, lookEvery: 5000 };
/** In ms: a pipeline's failure is told for this long, unless results follow it sooner. */
const FAILURE_SHOWS_FOR = 600_000;

export interface SupervisorOptions {
  readonly store: Store;
  readonly sites: SiteRegistry;
  readonly log: Log;
  readonly metrics: Metrics;
  readonly makeRoom: MakeRoom;
  readonly behind?: typeof BEHIND;
  readonly onResults: () => void;
  /** Called before a revision is begun, since it follows a correction of the settings. It waits while that fails. */
  readonly beforeRevision: () => Promise<boolean>;
}

/** Has the workers take the journal through each sensor's pipeline, and stores their results with their places in it. */
export class Supervisor {
  private cannotStore: string | undefined;
  private lag: string | undefined;
  private readonly failed = new Map<string, { readonly failure: string; readonly at: number }>();
  private readonly pool: WorkerPool;
  private readonly notices: LogThrottle<{ sensor: string; notice: Notice }>;
  private readonly failures: LogThrottle<Step>;
  private readonly ticker = setInterval(() => this.lookForRevisions(), TICK);
  private barometers: ReadonlySet<string>;
  private readonly revising = new Set<string>();
  private readonly stopping = new AbortController();
  /** As last reported. A step that gives nothing is not stored: reading its entries again costs less than a sync. */
  private readonly states = new Map<string, { seq: number; flushed: boolean }>();

  constructor(private readonly options: SupervisorOptions) {
    const { store, sites, log, metrics } = options;
    this.barometers = barometerIds(sites.data.settings);
    this.notices = new LogThrottle(({ sensor, notice }, count) => {
      log.warn({ sensor, notice, count }, `${sensor}: ${describeNotice(notice, count)}.`);
    });
    this.failures = new LogThrottle(({ sensor, failure }, count) => {
      log.error({ sensor, count }, `${sensor}: its pipeline failed, and starts afresh: ${failure}.`);
    });
    this.pool = new WorkerPool(sites.data, {
      onReport: (report) => this.commit(report),
      onEnd: (cause, sensors) => {
        for (const sensor of sensors) this.revising.delete(sensor);
        if (cause === undefined) return;
        metrics.workerDeaths.inc();
        log.error(`A worker died, and is replaced: ${cause}.`);
      },
    });

    for (const { sensor, ...state } of store.progress.sensors()) this.states.set(sensor, state);
    this.wake(store.journal.sensors());
    void this.keepWatchingLag();
  }

  /** Why readings are not becoming results at present, if so. */
  get problem(): string | undefined {
    const death = this.pool.deathOf();
    const [sensor, last] = [...this.failed].find(([, { at }]) => performance.now() - at < FAILURE_SHOWS_FOR) ?? [];
    return (
      this.cannotStore ??
      (death && `a worker has died: ${death}`) ??
      (last && `the pipeline of ${sensor} fails: ${last.failure}`) ??
      this.lag
    );
  }

  isProcessing(sensor: string): boolean {
    return !(this.cannotStore ?? this.lag ?? this.pool.deathOf(sensor)) && !this.failed.has(sensor);
  }

  /** Tells it that the journal has more of these sensors. */
  wake(sensors: Iterable<string>): void {
    this.pool.wake([...sensors].filter((sensor) => this.measuresWaves(sensor)));
  }

  /** A sensor's silence counts only while its readings could reach the journal. */
  setListening(listening: boolean): void {
    this.pool.setListening(listening);
  }

  setSites({ data }: SiteRegistry): void {
    this.barometers = barometerIds(data.settings);
    this.pool.setSites(data);
  }

  /** Takes over sensors whose history has been put in the journal, with their places in it. */
  adopt(states: readonly SensorState[]): void {
    const own = states.filter(({ sensor }) => this.measuresWaves(sensor));
    const { store } = this.options;
    this.pool.forget(own.map(({ sensor }) => sensor));
    store.transaction(() => {
      for (const state of own) store.progress.saveSensor(state);
    });
    for (const { sensor, ...state } of own) this.states.set(sensor, state);
    this.wake(own.filter(({ flushed }) => !flushed).map(({ sensor }) => sensor));
  }

  /** Gives up sensors without flushing them, as another process takes them over. */
  forget(sensors: readonly string[]): void {
    this.pool.forget(sensors);
    for (const sensor of sensors) this.states.delete(sensor);
  }

  /** Resolves when the results of all that the journal now holds are stored, or on the signal. */
  async caughtUp(signal: AbortSignal): Promise<void> {
    const { journal } = this.options.store;
    const sensors = journal.sensors().filter((sensor) => this.measuresWaves(sensor));
    let waiting = sensors.map((sensor) => ({ sensor, seq: journal.lastSeq(sensor) }));
    while (!signal.aborted && !this.stopping.signal.aborted) {
      waiting = waiting.filter(({ sensor, seq }) => !this.hasTaken(sensor, seq) && journal.lastSeq(sensor) > 0);
      if (waiting.length === 0) return;
      await sleep(POLL);
    }
  }

  /** Flushes nothing: the next start rebuilds the windows, so that a restart leaves no mark on the records. */
  async stop(): Promise<void> {
    clearInterval(this.ticker);
    this.stopping.abort();
    await this.pool.stop();
    this.notices.close();
    this.failures.close();
  }

  measuresWaves(sensor: string): boolean {
    return !this.barometers.has(sensor) && !isCurrentMeter(sensor);
  }

  private hasTaken(sensor: string, seq: number): boolean {
    return (this.states.get(sensor)?.seq ?? 0) >= seq;
  }

  private async keepWatchingLag(): Promise<void> {
    const { signal } = this.stopping;
    const { behind = BEHIND } = this.options;
    while (await sleep(behind.lookEvery, true, { signal, ref: false }).catch(() => false)) {
      const patience = AbortSignal.timeout(behind.after);
      const late = `readings have been acknowledged, and are not processed after ${behind.after / 1000} s`;
      this.lag = await this.caughtUp(patience).then(() => (patience.aborted ? late : undefined), messageOf);
    }
  }

  private lookForRevisions(): void {
    const { database, progress } = this.options.store;
    // A timer has no one to throw to, and `/ready` names the damage.
    for (const revision of database.damage ? [] : progress.revisions()) {
      if (this.revising.has(revision.sensor)) continue;
      this.revising.add(revision.sensor);
      void this.beginRevision(revision);
    }
  }

  private async beginRevision(revision: Revision): Promise<void> {
    const { sensor } = revision;
    const mayBegin = (await this.options.beforeRevision()) && !this.stopping.signal.aborted;
    if (mayBegin) this.pool.tell(sensor, { type: 'revise', revision });
    else setTimeout(() => this.revising.delete(sensor), REVISION_RETRY).unref();
  }

  /** Tries until it is stored. At a stop it gives up, and the next start works it out again. */
  private async commit(report: Report): Promise<void> {
    const steps = [...report.steps.values()];
    const news = steps.filter((step) => this.isNews(step));
    while (news.length > 0 && !this.trySaving(news)) {
      if (this.stopping.signal.aborted) return;
      await sleep(TICK);
    }
    for (const step of steps) this.announce(step);
    this.count(report);
    if (news.length > 0) this.options.onResults();
  }

  private trySaving(steps: readonly Step[]): boolean {
    const { store, log, makeRoom } = this.options;
    const bytes = steps.flatMap(({ results }) => results).reduce((sum, result) => sum + bytesIn(result), 0);
    try {
      if (bytes > 0) makeRoom('results', bytes);
      store.transaction(() => this.save(steps));
      this.cannotStore = undefined;
    } catch (error) {
      if (this.cannotStore === undefined) log.error(`Cannot store results, so they wait: ${messageOf(error)}.`);
      this.cannotStore = messageOf(error);
    }
    return this.cannotStore === undefined;
  }

  private isNews({ sensor, flushed, results, late, backlogDone, revisionDone, failure }: Step): boolean {
    const hasEnded = (backlogDone ?? revisionDone ?? failure) !== undefined;
    return results.length > 0 || late.length > 0 || hasEnded || flushed !== this.states.get(sensor)?.flushed;
  }

  private save(steps: readonly Step[]): void {
    const { results, progress } = this.options.store;
    const now = Date.now();
    for (const step of steps) {
      for (const result of step.results) results.append(result, now);
      for (const entry of step.late) progress.addBacklog(step.sensor, entry);
      if (step.backlogDone !== undefined) progress.clearBacklog(step.sensor, step.backlogDone);
      if (step.revisionDone) progress.clearRevision(step.revisionDone);
      progress.saveSensor(step);
      if (step.openAlerts) progress.saveOpenAlerts(step.sensor, step.openAlerts);
    }
  }

  private announce(step: Step): void {
    const { log, metrics } = this.options;
    const { sensor, seq, flushed } = step;
    if (flushed && !step.failure && this.states.get(sensor)?.flushed === false) {
      log.info({ sensor }, `${sensor} has gone silent. Its last samples are flushed.`);
    }
    if (step.backlogDone !== undefined) log.info({ sensor }, `${sensor}: its late readings are processed.`);
    if (step.revisionDone) {
      this.revising.delete(sensor);
      log.info({ sensor }, `${sensor}: its readings have been processed again.`);
    }
    if (step.results.some(({ type }) => type === 'surface')) this.failed.delete(sensor);
    if (step.failure) {
      this.failed.set(sensor, { failure: step.failure, at: performance.now() });
      metrics.sensorFailures.inc();
      this.failures.add(sensor, step);
    }
    this.states.set(sensor, { seq, flushed });
  }

  private count({ notices, solver }: Report): void {
    const { metrics } = this.options;
    for (const { sensor, notice, count } of notices.values()) {
      this.notices.add(`${sensor}/${notice}`, { sensor, notice }, count);
      metrics.notices.inc({ cause: notice }, count);
      if (notice === 'late') metrics.late.inc(count);
    }
    metrics.solves.inc(solver.solves);
    metrics.iterations.inc(solver.iterations);
    metrics.solveFailures.inc(solver.failures);
  }
}
