// What every client of the user's broker needs: to connect, to subscribe, and to know that the link lives.
import { connectAsync, type IClientOptions, type MqttClient } from 'mqtt';
import { messageOf } from '../../model/errors.ts';

const CONNECT_TIMEOUT = 10_000;
/** In ms. A broker that has sent no byte for so many pings in a row has gone without a word. */
const PING = { every: 2500, unanswered: 3 };
/** What a refused connection asks of the user, by the code of its CONNACK. */
const REMEDIES: Readonly<Record<number, string>> = {
  1: 'Let the broker speak MQTT 3.1.1',
  2: 'Set another mqtt.clientId',
  4: 'Check mqtt.username and mqtt.password',
  5: 'Check mqtt.username and mqtt.password',
};

/** How to reach a broker. */
export interface Broker {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: Pick<IClientOptions, 'ca' | 'cert' | 'key'>;
}

/** The URL as it may be shown. */
export function withoutCredentials(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

export function clientOptions({ username, password, tls }: Broker): IClientOptions {
  return { username, password, ...tls, connectTimeout: CONNECT_TIMEOUT };
}

export function explain(error: unknown): string {
  const reason = messageOf(error).trim();
  const remedy = /certificate/.test(reason) ? 'Check mqtt.tls' : REMEDIES[Object(error).code];
  return remedy ? `${reason}. ${remedy}` : reason;
}

/** Connects with a session of its own, and fails at once if the broker is not there. Later outages are ridden out. */
export async function connectOnce(broker: Broker, options: IClientOptions = {}): Promise<MqttClient> {
  try {
    const client = await connectAsync(broker.url, { ...clientOptions(broker), ...options }, false);
    // An error event with no listener would end the process, and mqtt.js reconnects by itself.
    return client.on('error', () => undefined);
  } catch (error) {
    throw new Error(`Cannot connect to the MQTT broker at ${withoutCredentials(broker.url)}: ${explain(error)}.`);
  }
}

/** The QoS that each filter was granted. One that was refused is left out. Throws if the connection is lost. */
export async function subscribeEach(client: MqttClient, filters: readonly string[]): Promise<Map<string, number>> {
  const granted = new Map<string, number>();
  // mqtt.js fails a whole call if the broker refuses one of its filters.
  for (const filter of filters) {
    try {
      const [{ qos }] = await client.subscribeAsync(filter, { qos: 1 });
      granted.set(filter, qos);
    } catch (error) {
      if (!client.connected || !/^Subscribe error/.test(messageOf(error))) {
        const remedy = 'Allow it, or set mqtt.builtInTopics: false if it is no feed of yours';
        throw new Error(`the connection was lost at the subscription to ${filter}. ${remedy}`);
      }
    }
  }
  return granted;
}

export function refusalOf(filters: readonly string[]): string {
  return `the broker refuses a subscription to ${filters.join(', ')}. Allow it there, or correct the feeds`;
}

/**
 * Takes any byte for a sign of life. mqtt.js counts only answers to its pings, which wait behind a long message on a
 * slow link. It would hang up, and be sent the same message again for ever.
 */
export function keepAlive(client: MqttClient): void {
  client.on('connect', () => {
    const { stream } = client;
    let unanswered = 0;
    stream.on('data', () => {
      unanswered = 0;
      client.reschedulePing(true);
    });
    const timer = setInterval(() => {
      if (unanswered++ < PING.unanswered) return client.sendPing();
      client.onKeepaliveTimeout();
    }, PING.every);
    stream.once('close', () => clearInterval(timer));
  });
}
