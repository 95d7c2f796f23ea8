import { setTimeout as sleep } from 'node:timers/promises';
import { group } from 'd3-array';
import type { Batch } from 'kafkajs';
import { GroupMember } from '../../kafka/group-member.ts';
import { partitionOf, prepareTopic, type ReadingsTopic } from '../../kafka/readings-topic.ts';
import { messageOf } from '../../model/errors.ts';
import type { Deliveries } from '../deliveries.ts';
import { connectionLogger } from '../log.ts';
import type { Common } from '../parts.ts';
import type { Supervisor } from '../workers/supervisor.ts';
import { Partition } from './partition.ts';
import { keysOf } from './topic.ts';

/** In ms. After a death, about this much is done again, and the sinks get it twice. */
const COMMIT_EVERY = 5000;
const POLL = 50;
/** A message this old, in ms, with more behind it, means that other sensors' readings are waiting too. */
const BEHIND = 5000;

/** Takes readings from Kafka, as one of a consumer group, and commits only what the sinks have. */
export class SolveRole {
  private readonly member: GroupMember;
  private readonly partitions = new Map<number, Partition>();
  private readonly stopping = new AbortController();
  private lastBehind = -Infinity;
  private partitionCount: number | undefined;

  constructor(
    private readonly common: Common,
    private readonly topic: ReadingsTopic,
    private readonly pipeline: Supervisor,
    private readonly deliveries: Deliveries,
  ) {
    this.member = new GroupMember(
      { ...topic, group: common.settings.value.cluster.group },
      {
        onAssigned: (assigned) => this.assign(assigned),
        onBatch: (batch) => this.take(batch),
        onChange: connectionLogger(common.log, 'cluster'),
      },
    );
    void this.keepCommitting();
  }

  get problem(): string | undefined {
    return this.member.problem;
  }

  /** Whether a sensor's silence is its own. */
  get isListening(): boolean {
    return this.member.isInTouch && performance.now() - this.lastBehind > BEHIND;
  }

  /** Commits what it can before the signal, and leaves the group. */
  async stop(signal: AbortSignal): Promise<void> {
    this.stopping.abort();
    await this.commit(signal);
    await this.member.stop();
  }

  private assign(assigned: ReadonlyMap<number, string | null>): Map<number, number> {
    const { store, log } = this.common;
    for (const [number, partition] of this.partitions) {
      if (assigned.has(number) && partition.next !== undefined) continue;
      const sensors = partition.sensors.filter((sensor) => this.pipeline.measuresWaves(sensor));
      this.pipeline.forget(sensors);
      store.transaction(() => {
        for (const sensor of sensors) {
          store.dropCopies(sensor);
          store.progress.saveOpenAlerts(sensor, []);
          store.notifications.dropCoolDowns(sensor);
        }
      });
      this.partitions.delete(number);
    }
    for (const [number, metadata] of assigned) {
      if (!this.partitions.has(number)) this.partitions.set(number, new Partition(this.common, number, metadata));
    }
    log.info({ partitions: [...assigned.keys()] }, `This process has ${assigned.size} partitions of readings.`);
    return new Map([...this.partitions].flatMap(([number, { next }]) => (next === undefined ? [] : [[number, next]])));
  }

  private take(batch: Batch): void {
    const age = Date.now() - Number(batch.messages.at(-1)?.timestamp);
    if (age > BEHIND && batch.offsetLag() !== '0') this.lastBehind = performance.now();
    const fresh = this.partitions.get(batch.partition)?.take(batch, (states) => this.pipeline.adopt(states));
    this.pipeline.wake(fresh ?? []);
  }

  private async keepCommitting(): Promise<void> {
    const { signal } = this.stopping;
    while (await sleep(COMMIT_EVERY, true, { signal }).catch(() => false)) {
      await this.commit(signal);
      await this.expectSensors().catch((error: unknown) =>
        this.common.log.info(`The topic cannot be looked at: ${messageOf(error)}.`),
      );
    }
  }

  /** A sensor that has no messages falls silent on the solver that would get them. */
  private async expectSensors(): Promise<void> {
    const { value, sites } = this.common.settings;
    if (sites.expected.size > 0) this.partitionCount ??= await prepareTopic(this.topic);
    const keyOf = keysOf(value);
    const byPartition = group(sites.expected, (sensor) =>
      partitionOf(keyOf(sensor) ?? sensor, this.partitionCount ?? 1),
    );
    for (const [number, partition] of this.partitions) {
      if (!partition.isSettled) continue;
      partition.expect(byPartition.get(number) ?? []);
      this.pipeline.wake(partition.sensors);
    }
  }

  private async commit(signal: AbortSignal): Promise<void> {
    const { store, log } = this.common;
    const checkpoints = [...this.partitions.values()].map((partition) => ({
      partition,
      commit: partition.checkpoint((sensor) => this.pipeline.measuresWaves(sensor)),
    }));
    await this.pipeline.caughtUp(signal);
    const hasBacklog = (sensor: string): boolean => store.progress.backlog(sensor).length > 0;
    const settled = checkpoints.filter(({ partition }) => !partition.sensors.some(hasBacklog));
    const stored = store.results.lastSeq();
    while (this.deliveries.doneUntil() < stored && !signal.aborted) await sleep(POLL);
    if (signal.aborted) return;

    const commits = settled.flatMap(({ partition, commit }) =>
      commit && this.partitions.get(commit.partition) === partition ? partition.withAlerts(commit) : [],
    );
    // One that fails costs only some work done twice.
    await this.member.commit(commits).catch((error: unknown) => log.info(`A commit is put off: ${messageOf(error)}.`));
  }
}
