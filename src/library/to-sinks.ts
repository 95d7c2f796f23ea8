import { type MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { Result } from '../model/results.ts';
import { influxSchema, kafkaSchema } from '../settings/connections.ts';
import { Delivery } from '../sinks/delivery.ts';
import { MemoryOutbox } from '../sinks/memory-outbox.ts';
import type { Sink } from '../sinks/sink.ts';
import { parseOptions, type TlsOptions, unavailable, type WarningOptions, warnOnConsole } from './options.ts';

/** A few days of one sensor's records. */
const MOST_WAITING = 100_000;

export interface DeliveryOptions extends WarningOptions {
  /** The stream fails when more records than this wait in memory for the server. */
  readonly maxWaiting?: number;
}

/** The keys of `sinks.kafka` in the settings. */
export interface KafkaOptions extends DeliveryOptions {
  readonly brokers: readonly string[];
  readonly tls?: boolean | TlsOptions;
  readonly sasl?: {
    readonly mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    readonly username: string;
    readonly password: string;
  };
}

/** The keys of `sinks.influx` in the settings. */
export interface InfluxOptions extends DeliveryOptions {
  readonly url: string;
  readonly database?: string;
  readonly username?: string;
  readonly password?: string;
  readonly token?: string;
  readonly tls?: TlsOptions;
}

/** Publishes each record on its Kafka topic, and passes it on at once. It completes when Kafka has them all. */
export function toKafka(all: KafkaOptions): MonoTypeOperatorFunction<Result> {
  const { onWarning = warnOnConsole(), maxWaiting, ...options } = all;
  const kafka = parseOptions(kafkaSchema, options);
  const warn = (message: string): void => onWarning({ kind: 'unavailable', message });
  return deliverTo(async () => (await import('../service/sinks.ts')).kafkaSink(kafka, warn), { onWarning, maxWaiting });
}

/** Writes each record's points to InfluxDB, and passes it on at once. It completes when InfluxDB has them all. */
export function toInflux({ onWarning, maxWaiting, ...options }: InfluxOptions): MonoTypeOperatorFunction<Result> {
  const influx = parseOptions(influxSchema, options);
  return deliverTo(async () => (await import('../service/sinks.ts')).influxSink(influx), { onWarning, maxWaiting });
}

function deliverTo(
  openSink: () => Promise<Sink>,
  { onWarning = warnOnConsole(), maxWaiting = MOST_WAITING }: DeliveryOptions,
): MonoTypeOperatorFunction<Result> {
  return (records) =>
    new Observable((subscriber) => {
      const outbox = new MemoryOutbox<Result>((record, reason) =>
        onWarning({ kind: 'refused', record, message: `The server refuses the record ${record.id}: ${reason}.` }),
      );
      let delivery: Delivery<Result> | undefined;
      const started = openSink().then((sink) => {
        delivery = new Delivery(sink, outbox, (problem) => problem && onWarning(unavailable(sink.name, problem)));
      });
      started.catch((error: unknown) => subscriber.error(error));
      const stop = (): Promise<void> => started.then(() => delivery?.stop()).catch(() => undefined);

      subscriber.add(() => void stop());
      return records.subscribe({
        next: (record) => {
          if (outbox.size >= maxWaiting) {
            return subscriber.error(new Error(`More than ${maxWaiting} records wait for the server. See maxWaiting.`));
          }
          outbox.add(record);
          delivery?.wake();
          subscriber.next(record);
        },
        error: (error: unknown) => stop().then(() => subscriber.error(error)),
        complete: async () => {
          await outbox.whenEmpty();
          await stop();
          subscriber.complete();
        },
      });
    });
}
