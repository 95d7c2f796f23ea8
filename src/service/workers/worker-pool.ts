import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { group } from 'd3-array';
import { messageOf } from '../../model/errors.ts';
import { withDeadline } from '../../platform/deadline.ts';
import { Thread } from '../../platform/thread.ts';
import { tuneEngineFor } from '../../platform/tuning.ts';
import { groupOf } from '../../settings/arrays.ts';
import type { Settings } from '../../settings/schema.ts';
import type { SiteData } from '../site-registry.ts';
import type { Report } from './scheduler.ts';
import type { Instruction } from './worker.ts';

/** Each thread holds its own copy of the solver, and more than this many outrun the one that writes the store. */
const MOST_BY_DEFAULT = 8;
/** In ms. A turn takes well under a second, so a worker that owes an answer for this long is stuck. */
const STUCK_AFTER = 120_000;
/** In ms: how long an idle worker waits before it looks for silence, and a dead one before it is replaced. */
const IDLE_WAIT = 250;
const REPLACE_AFTER = 1000;
/** In MB. The default would let each thread grow by tens of megabytes between collections. */
const YOUNG_GENERATION = 16;

export interface PoolEvents {
  /** Resolves when it is stored. The worker goes at most one report further, so a full disk cannot fill the memory. */
  onReport(report: Report): Promise<void>;
  /** Its sensors are taken up again from the store, by a new worker. There is no cause if it was ended on purpose. */
  onEnd(cause: string | undefined, sensors: readonly string[]): void;
}

/** One thread at a time, which works on some sensors until it is stopped. */
class Worker {
  readonly sensors = new Set<string>();
  readonly finished: Promise<void>;
  /** Why its last thread died, until the next has caught up. */
  death: string | undefined;
  private readonly instructions: Instruction[] = [];
  private thread: Thread<readonly Instruction[], Report> | undefined;
  private endWait: (() => void) | undefined;
  private isStopped = false;

  constructor(
    private readonly pool: { readonly sites: SiteData; readonly listening: boolean },
    private readonly events: PoolEvents,
    predecessors: Promise<unknown>,
  ) {
    this.finished = predecessors.then(() => this.keepRunning());
  }

  tell(instruction: Instruction): void {
    this.instructions.push(instruction);
    this.endWait?.();
  }

  stop(): Promise<void> {
    this.isStopped = true;
    this.endWait?.();
    void this.thread?.stop();
    return this.finished;
  }

  private async keepRunning(): Promise<void> {
    while (!this.isStopped) {
      const cause = await this.run().catch(messageOf);
      this.death = cause;
      await this.thread?.stop();
      this.events.onEnd(this.isStopped ? undefined : cause, [...this.sensors]);
      if (!this.isStopped) await sleep(REPLACE_AFTER);
    }
  }

  private async run(): Promise<undefined> {
    const { sites, listening } = this.pool;
    tuneEngineFor('service');
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION };
    const thread = new Thread<readonly Instruction[], Report>(new URL('worker.js', import.meta.url), {
      workerData: sites,
      resourceLimits,
    });
    this.thread = thread;
    this.instructions.unshift({ type: 'listening', listening }, { type: 'wake', sensors: [...this.sensors] });

    let asked = thread.ask(this.instructions.splice(0));
    while (!this.isStopped) {
      const report = await withDeadline(asked, STUCK_AFTER);
      if (report.hasMore) asked = thread.ask(this.instructions.splice(0));
      await this.events.onReport(report);
      if (report.hasMore) continue;
      this.death = undefined;
      if (this.instructions.length === 0) await this.idle();
      asked = thread.ask(this.instructions.splice(0));
    }
  }

  private idle(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, IDLE_WAIT);
      this.endWait = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/** The worker threads. Each sensor stays on one, with the others of its array. A thread starts when it first has a sensor. */
export class WorkerPool {
  listening = false;
  private readonly workers: Worker[] = [];
  private readonly workerOfGroup = new Map<string, Worker>();
  /** Workers that have been stopped may still be storing their last reports, from which the new ones must start. */
  private predecessors: Promise<unknown> = Promise.resolve();

  constructor(
    public sites: SiteData,
    private readonly events: PoolEvents,
  ) {}

  /** Why a worker has died, of any that has yet to recover or of the one that has a sensor. */
  deathOf(sensor?: string): string | undefined {
    return this.workers.find(({ death, sensors }) => death && (sensor === undefined || sensors.has(sensor)))?.death;
  }

  wake(sensors: Iterable<string>): void {
    for (const [worker, own] of group(sensors, (sensor) => this.workerOf(sensor)))
      worker.tell({ type: 'wake', sensors: own });
  }

  tell(sensor: string, instruction: Instruction): void {
    this.workerOf(sensor).tell(instruction);
  }

  setListening(listening: boolean): void {
    if (listening === this.listening) return;
    this.listening = listening;
    this.tellAll({ type: 'listening', listening });
  }

  /** If a sensor has joined or left an array, all are dealt out again. */
  setSites(sites: SiteData): void {
    const sensors = this.workers.flatMap((worker) => [...worker.sensors]);
    const groupsIn = (some: Settings): string[] => sensors.map((sensor) => groupOf(some, sensor));
    const isRegrouped = !isDeepStrictEqual(groupsIn(sites.settings), groupsIn(this.sites.settings));
    this.sites = sites;
    if (isRegrouped) {
      this.predecessors = this.stop();
      this.wake(sensors);
    } else {
      this.tellAll({ type: 'settings', sites });
    }
  }

  forget(sensors: readonly string[]): void {
    this.tellAll({ type: 'forget', sensors });
    for (const worker of this.workers) for (const sensor of sensors) worker.sensors.delete(sensor);
  }

  async stop(): Promise<void> {
    this.workerOfGroup.clear();
    await Promise.all([this.predecessors, ...this.workers.splice(0).map((worker) => worker.stop())]);
  }

  private tellAll(instruction: Instruction): void {
    for (const worker of this.workers) worker.tell(instruction);
  }

  private workerOf(sensor: string): Worker {
    const key = groupOf(this.sites.settings, sensor);
    const worker = this.workerOfGroup.get(key) ?? this.leastBusy();
    this.workerOfGroup.set(key, worker);
    worker.sensors.add(sensor);
    return worker;
  }

  private leastBusy(): Worker {
    const { workers, sites } = this;
    const most = sites.settings.workers ?? Math.min(MOST_BY_DEFAULT, availableParallelism());
    if (workers.length < most) workers.push(new Worker(this, this.events, this.predecessors));
    return workers.reduce((least, other) => (other.sensors.size < least.sensors.size ? other : least));
  }
}
