import type { MessageSource, Receive } from '../../ingest/mqtt/source.ts';
import { DEFAULT_MQTT_ADDRESS } from '../../settings/connections.ts';
import { connectionLogger } from '../log.ts';
import { QuietCounter } from '../quiet-counter.ts';
import { brokerOf, readTls } from './connections.ts';
import { listen } from './listen.ts';
import type { Common } from './parts.ts';

/** Starts the embedded broker, or follows the user's. Each library is slow to load, and only one is needed. */
export async function startSource({ settings, log, metrics }: Common, receive: Receive): Promise<MessageSource> {
  const { mqtt } = settings.value;
  const shared = { statusTopic: mqtt.statusTopic, reader: () => settings.reader, receive };
  if (mqtt.url) {
    const { Subscription } = await import('../../ingest/mqtt/subscription.ts');
    const onChange = connectionLogger(log, 'mqtt');
    return new Subscription({ ...shared, ...brokerOf(mqtt, mqtt.url), clientId: mqtt.clientId, onChange });
  }

  const { EmbeddedBroker } = await import('../../ingest/mqtt/embedded-broker.ts');
  const refusals = new QuietCounter<string>((reason, count) => {
    log.warn({ count }, count === 1 ? `Refused: ${reason}.` : `Refused ${count} more times, the last: ${reason}.`);
  });
  const tls = readTls(mqtt.tls);
  return EmbeddedBroker.start({
    ...shared,
    listen: (server) => listen(server, mqtt.listen ?? DEFAULT_MQTT_ADDRESS, 'mqtt.listen'),
    // With an authority of its own, it asks each client for a certificate from that.
    tls: tls && { ...tls, requestCert: tls.ca !== undefined },
    users: () => settings.value.mqtt.users,
    onRefusal: (reason) => {
      metrics.turnedAway.inc();
      refusals.add('any', reason);
    },
  });
}
