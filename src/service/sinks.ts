import { alertTopic } from '../ingest/messages/topics.ts';
import type { MessageSource } from '../ingest/mqtt/source.ts';
import { type AlertRecord, alertText } from '../model/alert.ts';
import type { Settings } from '../settings/schema.ts';
import { FilesSink } from '../sinks/files.ts';
import type { Sink } from '../sinks/sink.ts';
import { kafkaOf, readTls } from './connections.ts';

/** The name of the sink that publishes alerts on the broker. */
export const MQTT_ALERTS = 'mqtt alerts';

type SinkSettings = Required<Settings['sinks']>;
type Warn = (message: string) => void;

/** A client is loaded only if it is used, since each is slow to load. */
export async function kafkaSink(settings: SinkSettings['kafka'], warn: Warn): Promise<Sink> {
  const { KafkaSink } = await import('../sinks/kafka.ts');
  return new KafkaSink(await kafkaOf(settings), warn);
}

export async function influxSink(settings: SinkSettings['influx']): Promise<Sink> {
  const { InfluxSink } = await import('../sinks/influx.ts');
  return new InfluxSink({ ...settings, tls: readTls(settings.tls) });
}

export async function sinksFrom({ kafka, influx, files }: Settings['sinks'], warn: Warn): Promise<Sink[]> {
  const sinks = [
    kafka && (await kafkaSink(kafka, warn)),
    influx && (await influxSink(influx)),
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
