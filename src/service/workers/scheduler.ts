import type { Notice } from '../../model/quality.ts';
import { ArraySamples } from '../../pipeline/array/array-samples.ts';
import type { Clock } from '../../pipeline/presence.ts';
import { sensorsUsedBy } from '../../pipeline/sensor-pipeline.ts';
import { type StoredResult, toStored } from '../../store/result-log.ts';
import type { Store } from '../../store/store.ts';
import type { Sites } from '../site-registry.ts';
import { RebuildQueue } from './rebuild-queue.ts';
import { type Outcome, SensorTask } from './sensor-task.ts';

/** How often it looks for a silence, or for a backlog that has stopped growing, in ms. */
const TICK = 250;
/** In ms: once a message has waited longer than this, none of the worker's sensors gets a preview for as long. */
const LONGEST_WAIT_WITH_PREVIEWS = 1000;

/** One sensor's work. It is stored in one piece, so that the results and the place in the journal always agree. */
export type Step = Omit<Outcome, 'results'> & { readonly results: readonly StoredResult[] };

export interface Report {
  readonly steps: Map<string, Step>;
  readonly notices: Map<string, { readonly sensor: string; readonly notice: Notice; count: number }>;
  readonly solver: { solves: number; iterations: number; failures: number };
  hasMore: boolean;
}

function emptyReport(): Report {
  return { steps: new Map(), notices: new Map(), solver: { solves: 0, iterations: 0, failures: 0 }, hasMore: false };
}

/** Gives one worker's sensors their turns, so that a flood from one delays the others by no more than a turn. */
export class Scheduler {
  private readonly tasks = new Map<string, SensorTask>();
  /** The sensors that have work, in the order of their turns. */
  private readonly queue = new Set<string>();
  private readonly array = new ArraySamples();
  private readonly rebuilds = new RebuildQueue(
    (sensor) => this.sites().optionsOf(sensor),
    (sensor) => this.queue.add(sensor),
  );
  private listening = false;
  private nextTick = -Infinity;
  private hurriedUntil = -Infinity;
  private report = emptyReport();

  constructor(
    private readonly store: Store,
    private readonly sites: () => Sites,
    private readonly clock: Clock,
  ) {}

  /** Queues a sensor, and gives its task. */
  wake(sensor: string): SensorTask {
    const { store, sites, clock, array, isHurriedBy } = this;
    const notify = (notice: Notice): void => this.count(sensor, notice);
    const task = this.tasks.get(sensor) ?? new SensorTask({ store, sensor, sites, clock, array, notify, isHurriedBy });
    this.tasks.set(sensor, task);
    task.wake();
    this.queueIfDue(sensor, task);
    return task;
  }

  restart(isChanged: (sensor: string) => boolean): void {
    for (const sensor of [...this.tasks.keys()].filter(isChanged)) {
      this.rebuilds.remove(sensor);
      this.wake(sensor).restart();
    }
  }

  forget(sensor: string): void {
    this.rebuilds.remove(sensor);
    for (const collection of [this.tasks, this.queue, this.array]) collection.delete(sensor);
  }

  setListening(listening: boolean): void {
    this.listening = listening;
    for (const task of this.tasks.values()) task.live.expectMore();
  }

  /** Takes turns for about this many ms, or until one gives something that cannot wait. */
  work(duration: number): Report {
    const { tasks, queue, listening, clock } = this;
    const start = clock.steady();
    if (start >= this.nextTick) {
      for (const [sensor, task] of tasks) this.queueIfDue(sensor, task);
      this.nextTick = start + TICK;
    }

    for (const sensor of queue) {
      queue.delete(sensor);
      const task = tasks.get(sensor);
      if (!task) continue;
      const outcome = task.takeTurn(listening, this.neighboursTime(sensor));
      this.add(outcome);
      if (!task.isRebuilding) this.rebuilds.remove(sensor);
      else if (!this.rebuilds.has(sensor) && !this.rebuilds.add(sensor)) task.startInterimAlerts();
      this.queueIfDue(sensor, task);
      if (clock.steady() >= start + duration || outcome.results.some(({ type }) => type === 'alert')) break;
    }
    const { report } = this;
    this.report = emptyReport();
    return { ...report, hasMore: queue.size > 0 };
  }

  /** An array's sensors take short turns, so the previews of other sensors could keep them from ever catching up. */
  private readonly isHurriedBy = (received: number): boolean => {
    const now = this.clock.steady();
    if (this.clock.date() - received > LONGEST_WAIT_WITH_PREVIEWS) this.hurriedUntil = now + LONGEST_WAIT_WITH_PREVIEWS;
    return now < this.hurriedUntil;
  };

  private queueIfDue(sensor: string, task: SensorTask): void {
    if (this.rebuilds.isWaiting(sensor) ? task.hasInterimWork : task.hasWork(this.listening)) this.queue.add(sensor);
  }

  /** The earliest readings that wait for a sensor's neighbours. It goes no further, so that its records can use them. */
  private neighboursTime(sensor: string): number {
    const neighbours = sensorsUsedBy(this.sites().optionsOf(sensor)).filter((other) => !this.rebuilds.isWaiting(other));
    return Math.min(...neighbours.map((other) => this.tasks.get(other)?.nextTime ?? Infinity));
  }

  private add(outcome: Outcome): void {
    const { steps, solver } = this.report;
    for (const result of outcome.results) {
      if (result.type !== 'segment') continue;
      solver.solves++;
      solver.iterations += result.iterations;
      if (!result.converged) solver.failures++;
    }
    const before = steps.get(outcome.sensor);
    steps.set(outcome.sensor, {
      ...before,
      ...outcome,
      results: [...(before?.results ?? []), ...outcome.results.map(toStored)],
      late: [...(before?.late ?? []), ...outcome.late],
    });
  }

  private count(sensor: string, notice: Notice): void {
    const key = `${sensor}/${notice}`;
    const entry = this.report.notices.get(key) ?? { sensor, notice, count: 0 };
    entry.count++;
    this.report.notices.set(key, entry);
  }
}
