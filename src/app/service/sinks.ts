import type { Settings } from '../../settings/schema.ts';
import { FilesSink } from '../../sinks/files.ts';
import type { Sink } from '../../sinks/sink.ts';
import { kafkaOf, readTls } from './connections.ts';

/** A client is loaded only if it is used, since each is slow to load. */
export async function sinksFrom({ kafka, influx, files }: Settings['sinks']): Promise<Sink[]> {
  const sinks = [
    kafka && new (await import('../../sinks/kafka.ts')).KafkaSink(await kafkaOf(kafka)),
    influx && new (await import('../../sinks/influx.ts')).InfluxSink({ ...influx, tls: readTls(influx.tls) }),
    files && new FilesSink(files),
  ];
  return sinks.filter((sink) => sink !== undefined);
}
