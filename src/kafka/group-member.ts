import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch, Consumer } from 'kafkajs';
import { asAdmin, explain } from './client.ts';
import { addDecompressors } from './compression.ts';
import { prepareTopic, type ReadingsTopic } from './readings-topic.ts';

/** In ms. A member that dies loses its partitions after the session's timeout. */
const TIMING = { sessionTimeout: 10_000, heartbeatInterval: 1000, rebalanceTimeout: 15_000, maxWaitTimeInMs: 500 };
/** In bytes. A batch is written to the journal in one go, which must not outlast a heartbeat by much. */
const FETCH_SIZE = { maxBytesPerPartition: 512 * 1024, maxBytes: 2 << 20 };
/** In ms: how long before trying again, and how long without an answer before Kafka counts as away. */
const RETRY_WAIT = 1000;
const OUT_OF_TOUCH = 3000;

export interface Commit {
  readonly partition: number;
  readonly offset: number;
  readonly metadata: string;
}

export interface MemberEvents {
  /** All that it now has, each with the metadata of its last commit. Gives the offsets to go on from, where it knows. */
  onAssigned(partitions: ReadonlyMap<number, string | null>): ReadonlyMap<number, number>;
  /** If it throws, the batch comes again. */
  onBatch(batch: Batch): void;
  onChange(problem: string | undefined): void;
}

/** A member of the consumer group, which joins again after any failure. It commits only what it is told to. */
export class GroupMember {
  problem: string | undefined = 'joining the group';
  private consumer: Consumer | undefined;
  private assigning: Promise<void> = Promise.resolve();
  private lastFetch = -Infinity;
  /** Since the partitions were last assigned, or a batch last failed. */
  private fetches = -Infinity;
  private readonly stopping = new AbortController();
  private readonly finished: Promise<void>;

  constructor(
    private readonly source: ReadingsTopic & { readonly group: string },
    private readonly events: MemberEvents,
  ) {
    addDecompressors();
    this.finished = this.run();
  }

  /** Whether a reading that was sent now would arrive. */
  get isInTouch(): boolean {
    return this.problem === undefined && performance.now() - this.lastFetch < OUT_OF_TOUCH;
  }

  async commit(commits: readonly Commit[]): Promise<void> {
    const { topic } = this.source;
    await this.consumer?.commitOffsets(commits.map((commit) => ({ ...commit, topic, offset: String(commit.offset) })));
  }

  /** Leaves the group, so that the others take over at once. */
  stop(): Promise<void> {
    this.stopping.abort();
    return this.finished;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const consumer = this.source.kafka.consumer({
        groupId: this.source.group,
        ...TIMING,
        ...FETCH_SIZE,
        retry: { retries: 2, restartOnFailure: () => Promise.resolve(false) },
      });
      this.consumer = consumer;
      await this.consume(consumer).catch((error: unknown) => this.report(explain(error)));
      await consumer.disconnect().catch(() => undefined);
      await sleep(RETRY_WAIT, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Resolves at a stop. */
  private async consume(consumer: Consumer): Promise<void> {
    const { topic } = this.source;
    this.fetches = -Infinity;
    await prepareTopic(this.source);
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });

    await new Promise<void>((resolve, reject) => {
      const { signal } = this.stopping;
      if (signal.aborted) return resolve();
      signal.onabort = () => resolve();
      consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
      consumer.on(consumer.events.FETCH, () => {
        this.lastFetch = performance.now();
        // A second fetch shows that what the first one brought could be read and kept.
        if (++this.fetches >= 2) this.report(undefined);
      });
      consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
        this.fetches = -Infinity;
        this.assigning = this.assign(consumer, payload.memberAssignment[topic] ?? []);
        this.assigning.catch(reject);
      });
      const eachBatch = async ({ batch, isStale }: { batch: Batch; isStale(): boolean }): Promise<void> => {
        await this.assigning;
        if (!isStale()) this.take(batch);
      };
      consumer.run({ autoCommit: false, eachBatch }).catch(reject);
    });
  }

  private take(batch: Batch): void {
    try {
      this.events.onBatch(batch);
    } catch (error) {
      this.fetches = 0;
      this.report(explain(error));
      throw error;
    }
  }

  private async assign(consumer: Consumer, partitions: readonly number[]): Promise<void> {
    const { kafka, topic, group } = this.source;
    const [committed] = await asAdmin(kafka, (admin) => admin.fetchOffsets({ groupId: group, topics: [topic] }));
    const metadataOf = (wanted: number): string | null =>
      committed.partitions.find(({ partition }) => partition === wanted)?.metadata ?? null;
    const next = this.events.onAssigned(new Map(partitions.map((partition) => [partition, metadataOf(partition)])));
    // Otherwise it would read again from the commit, which trails by hours.
    for (const [partition, offset] of next) consumer.seek({ topic, partition, offset: String(offset) });
    this.fetches = 0;
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.events.onChange(problem);
  }
}
