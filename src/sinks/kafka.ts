import type { ITopicConfig, Kafka, TopicMessages } from 'kafkajs';
import { createMissingTopics, explain, inBatches, isRefusal, newProducer } from '../kafka/client.ts';
import { Rights } from '../kafka/rights.ts';
import type { Result } from '../model/results.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** By the type of record. Arming has none: a rule that stays unarmed raises an alert. */
const TOPICS = {
  surface: 'crestline.surface',
  segment: 'crestline.segments',
  wave: 'crestline.waves',
  'sea-state': 'crestline.sea-state',
  status: 'crestline.status',
  alert: 'crestline.alerts',
  revision: 'crestline.revisions',
};
/** A deployment's rights may cover only the topics above, and it must keep those. */
const OPTIONAL_TOPICS = { preview: 'crestline.previews', forecast: 'crestline.forecasts' };
/** In ms. Those two are of the present only. */
const KEPT_FOR = 3_600_000;

const REQUIRED: readonly ITopicConfig[] = Object.values(TOPICS).map((topic) => ({ topic }));

/** One JSON message for each record, keyed by sensor so that a sensor's records stay in order. */
export class KafkaSink implements Sink {
  readonly name = 'kafka';
  private readonly warnings = new Set<string>();

  constructor(
    private readonly kafka: Kafka,
    private readonly warn: (message: string) => void,
  ) {}

  probe(remark: (text: string) => void): Promise<void> {
    return Rights.ask(this.kafka, async (rights) => {
      remark(await rights.serverVersion());
      const lacks = await Promise.all(REQUIRED.map((config) => rights.lacksToUse(config)));
      if (lacks.flat().length > 0) throw new Error(lacks.flat().join('; '));
      await usableOptionalTopics(rights, remark);
    }).catch(explained);
  }

  async connect(): Promise<SinkConnection> {
    const warnOnce = (message: string): void => {
      if (!this.warnings.has(message)) this.warn(message);
      this.warnings.add(message);
    };
    const optional = await Rights.ask(this.kafka, (rights) => usableOptionalTopics(rights, warnOnce)).catch(explained);
    await createMissingTopics(this.kafka, [...REQUIRED, ...Object.values(optional).map(shortLived)]).catch(explained);
    const topics: Readonly<Record<string, string>> = { ...TOPICS, ...optional };
    const messagesOf = (result: Result): TopicMessages => ({
      topic: topics[result.type],
      messages: [{ key: result.sensor, value: JSON.stringify(result) }],
    });
    const producer = await newProducer(this.kafka).catch(explained);
    return {
      takes: ({ type }) => type in topics,
      write: async (results) => {
        for (const topicMessages of inBatches(results.map(messagesOf))) {
          await producer.sendBatch({ topicMessages }).catch(explained);
        }
      },
      close: () => producer.disconnect(),
    };
  }
}

/** By the type of record. */
async function usableOptionalTopics(
  rights: Rights,
  onLack: (message: string) => void,
): Promise<Record<string, string>> {
  const usable: Record<string, string> = {};
  for (const [type, topic] of Object.entries(OPTIONAL_TOPICS)) {
    const [lack] = await rights.lacksToUse(shortLived(topic));
    if (lack) onLack(`Nothing is published on ${topic}, as ${lack}. The other topics go on.`);
    else usable[type] = topic;
  }
  return usable;
}

/** A broker deletes only whole segments of a topic. */
function shortLived(topic: string): ITopicConfig {
  return { topic, configEntries: ['retention.ms', 'segment.ms'].map((name) => ({ name, value: String(KEPT_FOR) })) };
}

function explained(error: unknown): never {
  throw new (isRefusal(error) ? Refusal : Error)(explain(error));
}
