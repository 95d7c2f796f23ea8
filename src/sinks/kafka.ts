import type { Kafka, TopicMessages } from 'kafkajs';
import { asAdmin, createMissingTopics, inBatches, isRefusal, newProducer } from '../kafka/client.ts';
import { messageOf } from '../model/errors.ts';
import type { Result } from '../model/results.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** Arming has none, since a deployment's rights may cover only these. A rule that stays unarmed raises an alert. */
const TOPICS = {
  surface: 'crestline.surface',
  segment: 'crestline.segments',
  wave: 'crestline.waves',
  'sea-state': 'crestline.sea-state',
  status: 'crestline.status',
  alert: 'crestline.alerts',
  revision: 'crestline.revisions',
  preview: 'crestline.previews',
  forecast: 'crestline.forecasts',
};

/** One JSON message for each record, keyed by sensor so that a sensor's records stay in order. */
export class KafkaSink implements Sink {
  readonly name = 'kafka';

  constructor(private readonly kafka: Kafka) {}

  async probe(): Promise<void> {
    await asAdmin(this.kafka, (admin) => admin.listTopics());
  }

  async connect(): Promise<SinkConnection> {
    await createMissingTopics(
      this.kafka,
      Object.values(TOPICS).map((topic) => ({ topic })),
    );
    const producer = await newProducer(this.kafka);
    return {
      write: async (results) => {
        for (const topicMessages of inBatches(results.flatMap(messagesOf))) {
          await producer.sendBatch({ topicMessages }).catch((error: unknown) => {
            throw isRefusal(error) ? new Refusal(messageOf(error)) : error;
          });
        }
      },
      close: () => producer.disconnect(),
    };
  }
}

function messagesOf(result: Result): TopicMessages[] {
  if (result.type === 'arming') return [];
  return [{ topic: TOPICS[result.type], messages: [{ key: result.sensor, value: JSON.stringify(result) }] }];
}
