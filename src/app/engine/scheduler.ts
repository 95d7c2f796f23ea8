import type { Notice } from '../../records/conditions.ts';
import { toStored } from '../../store/result-log.ts';
import type { Store } from '../../store/store.ts';
import type { Context } from './context.ts';
import type { Report, SolverCounts, Step } from './messages.ts';
import { type Outcome, SensorTask } from './sensor-task.ts';
import type { SiteBook } from './site-book.ts';

/** Gives one worker's sensors their turns, so that a flood from one delays the others by no more than a turn. */
export class Scheduler {
  private readonly tasks = new Map<string, SensorTask>();
  /** The sensors that have work, in the order of their turns. */
  private readonly queue = new Set<string>();
  private listening = false;

  // What the next report will hold.
  private steps = new Map<string, Step>();
  private notices = new Map<string, { sensor: string; notice: Notice; count: number }>();
  private solver: SolverCounts = { solves: 0, iterations: 0, failures: 0 };

  /** `now` gives milliseconds on any steady clock. */
  constructor(
    private readonly store: Store,
    private readonly book: () => Pick<SiteBook, 'siteOf' | 'rulesOf' | 'membersAround'>,
    private readonly now: () => number,
  ) {}

  get hasWork(): boolean {
    return this.queue.size > 0;
  }

  /** Queues a sensor, and gives its task. */
  wake(sensor: string): SensorTask {
    const task = this.tasks.get(sensor) ?? new SensorTask(this.contextOf(sensor), this.now());
    this.tasks.set(sensor, task);
    task.wake();
    this.queue.add(sensor);
    return task;
  }

  restart(isChanged: (sensor: string) => boolean): void {
    for (const sensor of [...this.tasks.keys()].filter(isChanged)) this.wake(sensor).restart();
  }

  forget(sensor: string): void {
    for (const collection of [this.tasks, this.queue, this.steps]) collection.delete(sensor);
  }

  setListening(listening: boolean): void {
    this.listening = listening;
    for (const task of this.tasks.values()) task.expectMore(this.now());
  }

  /** Queues what has come due with time alone: a silence, or a backlog that has stopped growing. */
  tick(): void {
    const now = this.now();
    for (const [sensor, task] of this.tasks) if (task.hasWork(now, this.listening)) this.queue.add(sensor);
  }

  /** Takes turns for about this many ms, or until one gives something that cannot wait. */
  work(duration: number): void {
    const end = this.now() + duration;
    for (const sensor of this.queue) {
      const task = this.tasks.get(sensor);
      this.queue.delete(sensor);
      if (!task) continue;
      const outcome = task.takeTurn(this.now(), this.listening);
      this.add(outcome);
      if (task.hasWork(this.now(), this.listening)) this.queue.add(sensor);
      if (this.now() >= end || outcome.results.some(({ type }) => type === 'alert')) return;
    }
  }

  /** All that has been done since the last one. */
  takeReport(): Report {
    const report = { steps: [...this.steps.values()], notices: [...this.notices.values()], solver: this.solver };
    this.steps = new Map();
    this.notices = new Map();
    this.solver = { solves: 0, iterations: 0, failures: 0 };
    return report;
  }

  private contextOf(sensor: string): Context {
    const { store, book } = this;
    return {
      store,
      sensor,
      siteOf: (any) => book().siteOf(any),
      rules: () => book().rulesOf(sensor),
      members: () => book().membersAround(sensor),
      notify: (notice) => this.count(sensor, notice),
    };
  }

  private add(outcome: Outcome): void {
    for (const result of outcome.results) {
      if (result.type !== 'segment') continue;
      this.solver.solves++;
      this.solver.iterations += result.iterations;
      if (!result.converged) this.solver.failures++;
    }
    const before = this.steps.get(outcome.sensor);
    this.steps.set(outcome.sensor, {
      ...before,
      ...outcome,
      results: [...(before?.results ?? []), ...outcome.results.map(toStored)],
      late: [...(before?.late ?? []), ...outcome.late],
    });
  }

  private count(sensor: string, notice: Notice): void {
    const key = `${sensor}/${notice}`;
    const entry = this.notices.get(key) ?? { sensor, notice, count: 0 };
    entry.count++;
    this.notices.set(key, entry);
  }
}
