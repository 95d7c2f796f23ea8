import type { ReadingsTopic } from '../../kafka/readings-topic.ts';
import { InputError } from '../../model/errors.ts';
import { isCurrentMeter } from '../../model/readings.ts';
import { arrayOf } from '../../settings/arrays.ts';
import { barometerIds, type Settings } from '../../settings/schema.ts';
import { kafkaOf } from '../connections.ts';

export async function readingsTopicOf({ cluster, sinks }: Settings): Promise<ReadingsTopic> {
  const kafka = cluster.kafka ?? sinks.kafka;
  if (!kafka) throw new InputError('The roles ingest and solve meet in Kafka. Set sinks.kafka, or cluster.kafka.');
  return { ...cluster, kafka: await kafkaOf(kafka) };
}

/** Gives each sensor's key in the topic, which an array shares. One that others depend on has none, and goes to every partition. */
export function keysOf(settings: Settings): (sensor: string) => string | undefined {
  const barometers = barometerIds(settings);
  return (sensor) =>
    barometers.has(sensor) || isCurrentMeter(sensor) ? undefined : (arrayOf(settings, sensor) ?? sensor);
}
