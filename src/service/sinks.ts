import { alertTopic } from '../ingest/messages/topics.ts';
import type { MessageSource } from '../ingest/mqtt/source.ts';
import type { AlertRecord } from '../model/alert.ts';
import { alertText } from '../model/alert.ts';
import type { Settings } from '../settings/schema.ts';
import { FilesSink } from '../sinks/files.ts';
import type { Sink } from '../sinks/sink.ts';
import { kafkaOf, readTls } from './connections.ts';
import { MQTT_ALERTS } from './deliveries.ts';

/** A client is loaded only if it is used, since each is slow to load. */
export async function sinksFrom({ kafka, influx, files }: Settings['sinks']): Promise<Sink[]> {
  const sinks = [
    kafka && new (await import('../sinks/kafka.ts')).KafkaSink(await kafkaOf(kafka)),
    influx && new (await import('../sinks/influx.ts')).InfluxSink({ ...influx, tls: readTls(influx.tls) }),
    files && new FilesSink(files),
  ];
  return sinks.filter((sink) => sink !== undefined);
}

/** Publishes each alert on the broker that the readings come from. */
export function mqttAlertSink(source: MessageSource): Sink<AlertRecord> {
  const write = async (alerts: readonly AlertRecord[]): Promise<void> => {
    await Promise.all(
      alerts.map((alert) =>
        source.publish(alertTopic(alert.sensor), JSON.stringify({ ...alert, text: alertText(alert) })),
      ),
    );
  };
  return {
    name: MQTT_ALERTS,
    probe: () => Promise.resolve(),
    connect: () => Promise.resolve({ write, close: () => Promise.resolve() }),
  };
}
