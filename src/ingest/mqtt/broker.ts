import { connectAsync, type MqttClient } from 'mqtt';
import { messageOf } from '../../records/errors.ts';

const CONNECT_TIMEOUT = 10_000;

/** How to reach a broker. */
export interface Broker {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
}

/** The URL as it may be shown. */
export function withoutCredentials(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

/** Connects with a session of its own, and fails at once if the broker is not there. Later outages are ridden out. */
export async function connectOnce({ url, username, password }: Broker): Promise<MqttClient> {
  try {
    const client = await connectAsync(url, { username, password, connectTimeout: CONNECT_TIMEOUT }, false);
    // An error event with no listener would end the process, and mqtt.js reconnects by itself.
    return client.on('error', () => undefined);
  } catch (error) {
    throw new Error(`Cannot connect to the MQTT broker at ${withoutCredentials(url)}: ${messageOf(error)}.`);
  }
}
