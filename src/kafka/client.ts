// kafkajs is no longer maintained, so what is known of its ways is kept here.
import { createRequire } from 'node:module';
import type { ConnectionOptions } from 'node:tls';
import kafkajs, {
  type Admin,
  type ITopicConfig,
  type Kafka,
  type Producer,
  type SASLOptions,
  type TopicMessages,
} from 'kafkajs';
import { messageOf } from '../model/errors.ts';

/** Half of a broker's default limit for one request. */
const MAX_BATCH_BYTES = 512 * 1024;
/** In ms. */
const TIMEOUTS = { connectionTimeout: 5000, requestTimeout: 20_000 };
/** Enough to follow a change of leader. Outages are for the callers' own loops. */
const RETRIES = 2;
/** Errors of the protocol that blame a message. */
const REFUSALS = new Set(['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE', 'INVALID_RECORD']);

/** What to do about the errors that a user can mend. */
const REMEDIES: Readonly<Record<string, string>> = {
  TOPIC_AUTHORIZATION_FAILED: 'Give this user the ACLs that crestline check names',
  GROUP_AUTHORIZATION_FAILED: 'Give this user the ACL Read on cluster.group',
  KafkaJSGroupCoordinatorNotFound: 'If that goes on, give this user the ACL Read on cluster.group',
  INVALID_REPLICATION_FACTOR: "Create the topics yourself, or lower the brokers' default.replication.factor",
  POLICY_VIOLATION: 'Create the topics yourself',
  KafkaJSSASLAuthenticationError: "Check the sasl settings against the broker's users and mechanisms",
  KafkaJSConnectionClosedError: "Check that tls and sasl are set as the broker's listener needs",
  KafkaJSConnectionError: 'Check the address, and that the advertised.listeners of the broker can be reached from here',
};

interface KafkaFailure {
  readonly name?: string;
  readonly type?: string;
  readonly topic?: string;
  readonly cause?: unknown;
  readonly errors?: readonly unknown[];
}

/** Each connection looks at its queue of requests every millisecond, even when that is empty. */
function letIdleConnectionsRest(): void {
  const { prototype } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue/index.js');
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: { readonly pending: readonly unknown[] }): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}
letIdleConnectionsRest();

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

/** They get the broker's own defaults for whatever is not given. `validateOnly` creates none. */
export function createMissingTopics(
  kafka: Kafka,
  topics: readonly ITopicConfig[],
  { validateOnly = false } = {},
): Promise<void> {
  return asAdmin(kafka, async (admin) => {
    const existing = await admin.listTopics();
    const missing = topics.filter(({ topic }) => !existing.includes(topic));
    if (missing.length > 0) await admin.createTopics({ topics: missing, validateOnly, waitForLeaders: !validateOnly });
  });
}

/** With one request at a time, a retry cannot reorder messages. */
export async function newProducer(kafka: Kafka): Promise<Producer> {
  const producer = kafka.producer({
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    maxInFlightRequests: 1,
    allowAutoTopicCreation: false,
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

/** kafkajs wraps the broker's own errors in those of its retries, and in a list where several topics fail. */
function causesOf(error: unknown): KafkaFailure[] {
  const failure: KafkaFailure = Object(error);
  const inner = failure.errors ?? (failure.cause ? [failure.cause] : []);
  return inner.length > 0 ? inner.flatMap(causesOf) : [failure];
}

/** The protocol's name for the error, if the broker itself gave one. */
export function errorTypeOf(error: unknown): string | undefined {
  return causesOf(error)[0].type;
}

export function isRefusal(error: unknown): boolean {
  return REFUSALS.has(errorTypeOf(error) ?? '');
}

/** The broker's own reason, the topics that it is about, and the remedy. */
export function explain(error: unknown): string {
  const causes = causesOf(error);
  const [first] = causes;
  const reason = messageOf(first.type ? first : error).replace(/\.$/, '');
  const topics = causes.flatMap(({ topic }) => topic ?? []);
  const about = topics.length > 0 ? ` (${topics.join(', ')})` : '';
  const remedy = REMEDIES[first.type ?? ''] ?? REMEDIES[first.name ?? ''];
  return `${reason}${about}${remedy ? `. ${remedy}` : ''}`;
}
