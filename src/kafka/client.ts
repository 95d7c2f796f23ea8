// kafkajs is no longer maintained, so what is known of its ways is kept here.
import type { ConnectionOptions } from 'node:tls';
import kafkajs, {
  type Admin,
  type ITopicConfig,
  type Kafka,
  type Producer,
  type SASLOptions,
  type TopicMessages,
} from 'kafkajs';

/** Half of a broker's default limit for one request. */
const MAX_BATCH_BYTES = 512 * 1024;
/** In ms. */
const TIMEOUTS = { connectionTimeout: 5000, requestTimeout: 20_000 };
/** Enough to follow a change of leader. Outages are for the callers' own loops. */
const RETRIES = 2;
/** Errors of the protocol that blame a message. */
const REFUSALS = new Set(['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE', 'INVALID_RECORD']);

export interface KafkaConnection {
  readonly brokers: readonly string[];
  readonly tls?: boolean | ConnectionOptions;
  readonly sasl?: SASLOptions;
}

export function kafkaClient({ brokers, tls, sasl }: KafkaConnection): Kafka {
  return new kafkajs.Kafka({
    clientId: 'crestline',
    brokers: [...brokers],
    ssl: tls,
    // It adds a function to this, and the settings must stay plain data.
    sasl: sasl && { ...sasl },
    logLevel: kafkajs.logLevel.NOTHING,
    retry: { retries: RETRIES },
    ...TIMEOUTS,
  });
}

export async function asAdmin<Value>(kafka: Kafka, work: (admin: Admin) => Promise<Value>): Promise<Value> {
  const admin = kafka.admin();
  try {
    await admin.connect();
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** They get the broker's own defaults for whatever is not given. */
export function createMissingTopics(kafka: Kafka, topics: readonly ITopicConfig[]): Promise<void> {
  return asAdmin(kafka, async (admin) => {
    const existing = await admin.listTopics();
    const missing = topics.filter(({ topic }) => !existing.includes(topic));
    if (missing.length > 0) await admin.createTopics({ topics: missing });
  });
}

/** With one request at a time, a retry cannot reorder messages. */
export async function newProducer(kafka: Kafka): Promise<Producer> {
  const producer = kafka.producer({
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    maxInFlightRequests: 1,
  });
  await producer.connect();
  return producer;
}

/** Groups messages into requests that a broker will take. kafkajs merges the entries of one topic, in order. */
export function* inBatches(entries: readonly TopicMessages[]): Iterable<TopicMessages[]> {
  let batch: TopicMessages[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const size = entry.messages.reduce((sum, { value }) => sum + (value?.length ?? 0), 0);
    if (bytes + size > MAX_BATCH_BYTES && batch.length > 0) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(entry);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}

export function isRefusal(error: unknown): boolean {
  const { type = '', cause } = (error ?? {}) as { type?: string; cause?: unknown };
  return REFUSALS.has(type) || (cause !== undefined && isRefusal(cause));
}
