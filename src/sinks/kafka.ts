import kafkajs, { type Admin, type Kafka, type TopicMessages } from 'kafkajs';
import type { Result, ResultType } from '../records/results.ts';
import type { Sink, SinkConnection } from './sink.ts';

const TOPICS: Record<ResultType, string> = {
  surface: 'crestline.surface',
  segment: 'crestline.segments',
  wave: 'crestline.waves',
  'sea-state': 'crestline.sea-state',
};
/** Half of a broker's default limit for one request. */
const MAX_BATCH_BYTES = 512 * 1024;
/** In ms. */
const TIMEOUTS = { connectionTimeout: 5000, requestTimeout: 20_000 };
/** Enough to follow a change of leader. Outages are the delivery loop's job. */
const RETRIES = 2;

export interface KafkaSettings {
  readonly brokers: readonly string[];
}

/** One JSON message for each record, keyed by sensor so that a sensor's records stay in order. */
export class KafkaSink implements Sink {
  readonly name = 'kafka';
  private readonly kafka: Kafka;

  constructor({ brokers }: KafkaSettings) {
    this.kafka = new kafkajs.Kafka({
      clientId: 'crestline',
      brokers: [...brokers],
      logLevel: kafkajs.logLevel.NOTHING,
      retry: { retries: RETRIES },
      ...TIMEOUTS,
    });
  }

  async probe(): Promise<void> {
    await this.asAdmin((admin) => admin.listTopics());
  }

  async connect(): Promise<SinkConnection> {
    await this.asAdmin(createMissingTopics);
    const producer = this.kafka.producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      maxInFlightRequests: 1,
    });
    await producer.connect();
    return {
      write: async (results) => {
        for (const topicMessages of batchesOf(results)) await producer.sendBatch({ topicMessages });
      },
      close: () => producer.disconnect(),
    };
  }

  private async asAdmin(work: (admin: Admin) => Promise<unknown>): Promise<void> {
    const admin = this.kafka.admin();
    try {
      await admin.connect();
      await work(admin);
    } finally {
      await admin.disconnect();
    }
  }
}

/** They get the broker's own defaults for partitions and replicas. */
async function createMissingTopics(admin: Admin): Promise<void> {
  const existing = await admin.listTopics();
  const missing = Object.values(TOPICS).filter((topic) => !existing.includes(topic));
  if (missing.length > 0) await admin.createTopics({ topics: missing.map((topic) => ({ topic })) });
}

function* batchesOf(results: readonly Result[]): Iterable<TopicMessages[]> {
  let batch: TopicMessages[] = [];
  let bytes = 0;
  for (const result of results) {
    const value = JSON.stringify(result);
    if (bytes + value.length > MAX_BATCH_BYTES && batch.length > 0) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    // kafkajs merges the entries of one topic, in order.
    batch.push({ topic: TOPICS[result.type], messages: [{ key: result.sensor, value }] });
    bytes += value.length;
  }
  if (batch.length > 0) yield batch;
}
