import { connectAsync, type IClientOptions, type MqttClient } from 'mqtt';
import { messageOf } from '../../model/errors.ts';

const CONNECT_TIMEOUT = 10_000;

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

/** Connects with a session of its own, and fails at once if the broker is not there. Later outages are ridden out. */
export async function connectOnce(broker: Broker): Promise<MqttClient> {
  try {
    const client = await connectAsync(broker.url, clientOptions(broker), false);
    // An error event with no listener would end the process, and mqtt.js reconnects by itself.
    return client.on('error', () => undefined);
  } catch (error) {
    throw new Error(`Cannot connect to the MQTT broker at ${withoutCredentials(broker.url)}: ${messageOf(error)}.`);
  }
}
