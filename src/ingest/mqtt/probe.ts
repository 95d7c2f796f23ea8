import { setTimeout as sleep } from 'node:timers/promises';
import type { MqttClient } from 'mqtt';
import type { MessageReader } from '../messages/message-reader.ts';
import { matchTopic } from '../messages/topics.ts';
import { type Broker, connectOnce, refusalOf, subscribeEach } from './broker.ts';

/** Where Mosquitto and EMQX retain their versions. */
const VERSION_FILTERS = ['$SYS/broker/version', '$SYS/brokers/+/version'];
/** In ms: how long it listens for readings, and for the version. */
const LISTEN = { readings: 2000, version: 500 };

/** Tries each subscription, in a session of its own, so that a running service misses nothing. It publishes nothing. */
export async function probeBroker(
  broker: Broker,
  reader: MessageReader,
  remark: (text: string) => void,
): Promise<void> {
  const client = await connectOnce(broker, { reconnectPeriod: 0, resubscribe: false });
  try {
    const heard = new Map<string, Buffer>();
    client.on('message', (topic, payload) => heard.set(topic, payload));
    const granted = await subscribeEach(client, reader.filters);
    await sleep(LISTEN.readings);
    remark((await versionOf(client, heard)) ?? 'The broker does not give its version.');

    for (const filter of reader.filters) {
      const hasMessages = [...heard.keys()].some((topic) => matchTopic(filter, topic));
      remark(`${filter}: ${verdictOn(granted.get(filter), hasMessages)}.`);
    }
    const refused = reader.requiredFilters.filter((filter) => !granted.has(filter));
    if (refused.length > 0) throw new Error(refusalOf(refused));
  } finally {
    await client.endAsync(true);
  }
}

/** Some brokers hang up on a filter that they do not know, so this comes last. */
async function versionOf(client: MqttClient, heard: ReadonlyMap<string, Buffer>): Promise<string | undefined> {
  await subscribeEach(client, VERSION_FILTERS).catch(() => undefined);
  await sleep(LISTEN.version);
  const [, version] = [...heard].find(([topic]) => VERSION_FILTERS.some((filter) => matchTopic(filter, topic))) ?? [];
  return version?.toString().replace(/\p{Cc}/gu, '');
}

/** Mosquitto grants any filter, and applies its ACL file to each message. So only a message proves the right to read. */
function verdictOn(qos: number | undefined, hasMessages: boolean): string {
  if (qos === undefined) return 'refused';
  const grant = qos > 0 ? 'granted' : 'granted at QoS 0, so readings are lost while Crestline is away';
  return hasMessages ? `${grant}, and messages come` : `${grant}, but no message came in ${LISTEN.readings / 1000} s`;
}
