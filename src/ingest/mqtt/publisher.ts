import type { MqttClient } from 'mqtt';
import type { Payload } from '../messages/to-payloads.ts';
import { pressureTopic } from '../messages/topics.ts';
import { type Broker, connectOnce } from './broker.ts';

/** Enough to fill the journal's group commits, and few enough to bound memory. */
const MAX_IN_FLIGHT = 64;

/** Publishes readings as a sensor does, at QoS 1. */
export class Publisher {
  private readonly inFlight: Promise<unknown>[] = [];

  private constructor(private readonly client: MqttClient) {}

  static async connect(broker: Broker): Promise<Publisher> {
    return new Publisher(await connectOnce(broker));
  }

  /** Resolves when there is room for the next message. */
  async publish(sensor: string, payload: Payload): Promise<void> {
    const acknowledged = this.client.publishAsync(pressureTopic(sensor), JSON.stringify(payload), { qos: 1 });
    // A failure is thrown when its turn comes to be awaited, and must not count as unhandled before.
    acknowledged.catch(() => undefined);
    this.inFlight.push(acknowledged);
    if (this.inFlight.length >= MAX_IN_FLIGHT) await this.inFlight.shift();
  }

  /** Resolves when the broker has acknowledged everything. */
  async drain(): Promise<void> {
    await Promise.all(this.inFlight.splice(0));
  }

  async close(): Promise<void> {
    await this.client.endAsync(true);
  }
}
