// The topic that carries readings from the ingest role to the solve role.
import kafkajs, { type Kafka, type Producer, type TopicMessages } from 'kafkajs';
import * as z from 'zod';
import { InputError } from '../model/errors.ts';
import {
  currentMeterId,
  mapColumns,
  referenceSchema,
  type SensorReadings,
  sensorIdSchema,
  unitSchema,
} from '../model/readings.ts';
import { asAdmin, createMissingTopics, inBatches, newProducer } from './client.ts';

/** About 300 kB of JSON. */
const MAX_SAMPLES_PER_MESSAGE = 8192;

export interface ReadingsTopic {
  readonly kafka: Kafka;
  readonly topic: string;
  /** For when it has to be created. */
  readonly partitions: number;
}

/** Creates the topic if it is missing, and gives its number of partitions. */
export async function prepareTopic({ kafka, topic, partitions }: ReadingsTopic): Promise<number> {
  await createMissingTopics(kafka, [{ topic, numPartitions: partitions }]);
  const { topics } = await asAdmin(kafka, (admin) => admin.fetchTopicMetadata({ topics: [topic] }));
  return topics[0].partitions.length;
}

/** The partition that the producer gives a key. */
export function partitionOf(key: string, partitions: number): number {
  const partitionMetadata = Array.from({ length: partitions }, (_, partitionId) => ({
    partitionId,
    leader: 0,
    partitionErrorCode: 0,
    replicas: [],
    isr: [],
  }));
  return kafkajs.Partitioners.DefaultPartitioner()({ topic: '', partitionMetadata, message: { key, value: null } });
}

const columnSchema = z
  .array(z.number().nullable())
  .transform((values) => Float64Array.from(values, (one) => one ?? Number.NaN));

const messageSchema = z
  .object({
    sensor: z.string().refine((id) => sensorIdSchema.safeParse(id.replace(currentMeterId(''), '')).success),
    time: z
      .array(z.number())
      .min(1)
      .transform((times) => new Float64Array(times)),
    pressure: columnSchema,
    velocityEast: columnSchema.optional(),
    velocityNorth: columnSchema.optional(),
    unit: unitSchema.optional(),
    reference: referenceSchema.optional(),
    stampedOnArrival: z.boolean().optional(),
    clockShift: z.number().optional(),
  })
  .refine(({ time, pressure, velocityEast = time, velocityNorth = time }) =>
    [pressure, velocityEast, velocityNorth].every(({ length }) => length === time.length),
  );

/** Throws an InputError for a message that Crestline did not write. */
export function decodeReadings(value: Buffer | null): SensorReadings {
  try {
    return messageSchema.parse(JSON.parse(String(value)));
  } catch {
    throw new InputError('the message is not in the form that the ingest role writes');
  }
}

function* encodeReadings(readings: SensorReadings): Iterable<string> {
  for (let from = 0; from < readings.time.length; from += MAX_SAMPLES_PER_MESSAGE) {
    const part = mapColumns(readings, (column) => column.subarray(from, from + MAX_SAMPLES_PER_MESSAGE));
    yield JSON.stringify(part, (_, value) => (value instanceof Float64Array ? [...value] : value));
  }
}

/** Sends readings to the topic. It connects when it is first used, and again after any failure. */
export class ReadingsProducer {
  private connection: Promise<{ producer: Producer; partitions: number }> | undefined;

  /** `keyOf` gives undefined for a sensor that others depend on, whose readings then go to every partition. */
  constructor(
    private readonly target: ReadingsTopic,
    private readonly keyOf: (sensor: string) => string | undefined,
  ) {}

  /** Resolves when every replica that is in step has them. */
  async send(all: readonly SensorReadings[]): Promise<void> {
    try {
      this.connection ??= this.connect();
      const { producer, partitions } = await this.connection;
      const entries = all.flatMap((readings) => this.entriesOf(readings, partitions));
      for (const topicMessages of inBatches(entries)) await producer.sendBatch({ topicMessages, acks: -1 });
    } catch (error) {
      void this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await connection?.then(({ producer }) => producer.disconnect()).catch(() => undefined);
  }

  private async connect(): Promise<{ producer: Producer; partitions: number }> {
    return { partitions: await prepareTopic(this.target), producer: await newProducer(this.target.kafka) };
  }

  private entriesOf(readings: SensorReadings, partitions: number): TopicMessages[] {
    const key = this.keyOf(readings.sensor);
    const places =
      key === undefined ? Array.from({ length: partitions }, (_, partition) => ({ partition })) : [{ key }];
    return [...encodeReadings(readings)].flatMap((value) =>
      places.map((place) => ({ topic: this.target.topic, messages: [{ key: readings.sensor, ...place, value }] })),
    );
  }
}
