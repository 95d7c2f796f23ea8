import { defer, mergeAll, Observable } from 'rxjs';
import * as z from 'zod';
import { MessageReader } from '../ingest/messages/message-reader.ts';
import { isOwnTopic } from '../ingest/messages/topics.ts';
import { messageOf } from '../model/errors.ts';
import { feedSchema } from '../model/feed.ts';
import { isCurrentMeter, type SensorReadings } from '../model/readings.ts';
import { brokerUrlSchema, mqttSchema } from '../settings/connections.ts';
import type { Settings } from '../settings/schema.ts';
import type { SensorBatch } from './batches.ts';
import {
  parseOptions,
  type TlsOptions,
  unavailable,
  type Warning,
  type WarningOptions,
  warnOnConsole,
} from './options.ts';

/** An entry of `feeds` in the settings. */
export type FeedOptions = z.input<typeof feedSchema>;

export interface MqttOptions extends WarningOptions {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: TlsOptions;
  /** Topics and formats beyond `crestline/<sensor>/pressure`. */
  readonly feeds?: readonly FeedOptions[];
  /** False leaves out `crestline/<sensor>/pressure`, for a broker that allows only its own topics. */
  readonly builtInTopics?: boolean;
  /** Called each time that the broker has granted the subscription. Readings sent before then are missed. */
  readonly onSubscribed?: () => void;
}

const ownSchema = z.object({ url: brokerUrlSchema, feeds: z.array(feedSchema).default([]) });

/** The readings that sensors publish on a broker. It reconnects by itself, and never completes. */
export function fromMqtt(options: MqttOptions): Observable<SensorBatch> {
  const { onWarning = warnOnConsole(), onSubscribed, feeds, ...connection } = options;
  const own = parseOptions(ownSchema, options);
  const mqtt = parseOptions(mqttSchema, connection);

  // The client is slow to load, so a program that only uses the operators is spared it.
  return defer(async () => {
    const [{ connect }, { clientOptions, keepAlive, refusalOf, subscribeEach, withoutCredentials }, { brokerOf }] =
      await Promise.all([import('mqtt'), import('../ingest/mqtt/broker.ts'), import('../service/connections.ts')]);
    const session = { ...clientOptions(brokerOf(mqtt, own.url)), resubscribe: false, reconnectOnConnackError: true };
    const warn = (problem: unknown): void => onWarning(unavailable(withoutCredentials(own.url), messageOf(problem)));

    return new Observable<SensorBatch>((subscriber) => {
      const reader = new MessageReader(own.feeds, mqtt);
      const client = connect(own.url, session);
      const onGranted = (granted: ReadonlyMap<string, number>): void => {
        const refused = reader.requiredFilters.filter((filter) => !granted.has(filter));
        if (refused.length > 0) subscriber.error(new Error(`Cannot subscribe: ${refusalOf(refused)}.`));
        else onSubscribed?.();
      };
      keepAlive(client);
      // A subscription that was cut off is made again with the next connection.
      client.on('connect', () => subscribeEach(client, reader.filters).then(onGranted, warn));
      client.on('message', (topic, payload, { retain }) => {
        // A retained reading that has no time of its own may be of any age.
        const batches = batchesIn(topic, payload, { reader, mqtt, onWarning });
        for (const batch of batches) if (!(retain && batch.stampedOnArrival)) subscriber.next(batch);
      });
      client.on('error', warn);
      client.on('offline', () => warn('there is no connection'));
      return () => client.end(true);
    });
  }).pipe(mergeAll());
}

interface Reading {
  readonly reader: MessageReader;
  readonly mqtt: Settings['mqtt'];
  readonly onWarning: (warning: Warning) => void;
}

function batchesIn(
  topic: string,
  payload: Uint8Array,
  { reader, mqtt, onWarning }: Reading,
): (SensorReadings & SensorBatch)[] {
  if (isOwnTopic(topic, mqtt.statusTopic)) return [];
  const received = Date.now();
  try {
    const pressures = reader.read(topic, payload, received).filter(({ sensor }) => !isCurrentMeter(sensor));
    return pressures.map((readings) => ({ ...readings, received }));
  } catch (error) {
    onWarning({ kind: 'rejected', topic, payload, message: `A message on ${topic} is left out: ${messageOf(error)}.` });
    return [];
  }
}
