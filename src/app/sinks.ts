import type { Settings } from '../settings/schema.ts';
import type { Outbox } from '../sinks/delivery.ts';
import { FilesSink } from '../sinks/files.ts';
import { InfluxSink } from '../sinks/influx.ts';
import { KafkaSink } from '../sinks/kafka.ts';
import type { Sink } from '../sinks/sink.ts';
import type { Store } from '../store/store.ts';

/** A megabyte or two of ordinary records. */
const RESULTS_PER_BATCH = 200;

export function sinksFrom({ kafka, influx, files }: Settings['sinks']): Sink[] {
  const sinks = [kafka && new KafkaSink(kafka), influx && new InfluxSink(influx), files && new FilesSink(files)];
  return sinks.filter((sink) => sink !== undefined);
}

export function outboxFor(sink: Sink, store: Store): Outbox {
  const reader = `sink:${sink.name}`;
  return {
    peek: () => {
      const entries = store.results.after(store.cursor(reader), RESULTS_PER_BATCH);
      const last = entries.at(-1);
      return (
        last && {
          results: entries.map(({ result }) => result),
          markDelivered: () => store.moveCursor(reader, last.seq),
        }
      );
    },
  };
}
