// Starts the embedded broker, or follows the user's, and shows what either turns away.
import type { MessageSource, Receive } from '../ingest/mqtt/source.ts';
import { LogThrottle } from '../platform/log-throttle.ts';
import { DEFAULT_MQTT_ADDRESS } from '../settings/connections.ts';
import { brokerOf, listen, readTls } from './connections.ts';
import { connectionLogger } from './log.ts';
import type { Common } from './parts.ts';

/** So many unknown topics are named in the log and the metrics, by so many characters. The rest are counted together. */
const NAMED = { topics: 100, characters: 200 };

/** Each library is slow to load, and only one is needed. */
export async function startSource(common: Common, receive: Receive): Promise<MessageSource> {
  const { settings, log, metrics } = common;
  const { mqtt } = settings.value;
  const shared = {
    statusTopic: mqtt.statusTopic,
    reader: () => settings.reader,
    receive,
    onUnknownTopic: unknownTopicCounter(common),
  };
  if (mqtt.url) {
    const { Subscription } = await import('../ingest/mqtt/subscription.ts');
    return new Subscription({
      ...shared,
      ...brokerOf(mqtt, mqtt.url),
      clientId: mqtt.clientId,
      onChange: connectionLogger(log, 'mqtt'),
      onWarning: (message) => log.warn(message),
      onRefusal: refusedFilterCounter(common),
    });
  }

  const { EmbeddedBroker } = await import('../ingest/mqtt/embedded-broker.ts');
  const warnings = new LogThrottle<{ verb: string; reason: string }>(({ verb, reason }, count) => {
    log.warn({ count }, count === 1 ? `${verb}: ${reason}.` : `${verb} ${count} more times, the last: ${reason}.`);
  });
  const tls = readTls(mqtt.tls);
  return EmbeddedBroker.start({
    ...shared,
    listen: (server) => listen(server, mqtt.listen ?? DEFAULT_MQTT_ADDRESS, 'mqtt.listen'),
    // With an authority of its own, it asks each client for a certificate from that.
    tls: tls && { ...tls, requestCert: tls.ca !== undefined },
    users: () => settings.value.mqtt.users,
    onRefusal: (kind, reason) => {
      metrics.turnedAway.inc();
      warnings.add(kind, { verb: 'Refused', reason });
    },
    onDrop: (reason) => {
      metrics.undelivered.inc();
      warnings.add('dropped', { verb: 'Dropped', reason });
    },
  });
}

function unknownTopicCounter({ log, metrics }: Common): (topic: string) => void {
  const named = new Set<string>();
  return (whole) => {
    const topic = whole.slice(0, NAMED.characters);
    if (!named.has(topic) && named.size < NAMED.topics) {
      named.add(topic);
      log.warn(
        { topic },
        `No feed has the topic ${JSON.stringify(topic)}. If it carries readings, add one under feeds.`,
      );
    }
    metrics.unknownTopics.inc({ topic: named.has(topic) ? topic : '#' });
  };
}

function refusedFilterCounter({ log, metrics }: Common): (filter: string) => void {
  const named = new Set<string>();
  return (filter) => {
    if (!named.has(filter)) log.warn({ filter }, `The broker refuses a subscription to ${filter}.`);
    named.add(filter);
    metrics.filtersRefused.inc({ filter });
  };
}
