import { connect, type IPublishPacket, type MqttClient } from 'mqtt';
import { messageOf } from '../../model/errors.ts';
import type { MessageReader } from '../messages/message-reader.ts';
import { isOwnTopic } from '../messages/topics.ts';
import { type Broker, clientOptions, withoutCredentials } from './broker.ts';
import { type MessageSource, type Receive, STATUS } from './source.ts';

const PUBACK_HEADER = [0x40, 0x02];
/** Given this, mqtt.js reads on without acknowledging. That is undocumented, so a test pins it. */
const HOLD_ACKNOWLEDGEMENT = new Error('the acknowledgement waits for the journal');
/** In seconds. A broker that has gone without a word is noticed in one and a half times this. */
const KEEPALIVE = 5;

export interface SubscriptionOptions extends Broker {
  readonly clientId: string;
  readonly statusTopic: string;
  /** As the settings now stand. */
  readonly reader: () => MessageReader;
  readonly receive: Receive;
  readonly onChange: (problem: string | undefined) => void;
}

/** Follows the user's broker in a lasting session, so that it keeps readings for us while we are away. */
export class Subscription implements MessageSource {
  readonly url: string;
  problem: string | undefined = 'connecting';
  private readonly client: MqttClient;

  constructor(private readonly options: SubscriptionOptions) {
    const { url, clientId, statusTopic } = options;
    this.url = withoutCredentials(url);
    const session = { clientId, clean: false, resubscribe: false, reconnectOnConnackError: true, keepalive: KEEPALIVE };
    const will = { topic: statusTopic, payload: Buffer.from(STATUS.offline), qos: 1 as const, retain: true };
    this.client = connect(url, { ...clientOptions(options), ...session, will });

    // These are attached in the same tick, or the session's queued messages would be missed.
    this.client.handleMessage = (packet, done) => this.take(packet, done);
    this.client.on('connect', () => {
      this.client.publish(statusTopic, STATUS.online, { qos: 0, retain: true });
      this.refresh();
    });
    this.client.on('error', (error) => this.report(messageOf(error)));
    this.client.on('close', () => this.report(this.problem ?? 'the connection was lost'));
  }

  refresh(): void {
    if (!this.client.connected) return;
    const { filters } = this.options.reader();
    this.client.subscribeAsync(filters, { qos: 1 }).then(
      () => this.report(undefined),
      (error: unknown) => this.report(`cannot subscribe to ${filters.join(', ')}: ${messageOf(error)}`),
    );
  }

  async publish(topic: string, payload: string): Promise<void> {
    if (!this.client.connected) throw new Error(this.problem);
    await this.client.publishAsync(topic, payload, { qos: 1 });
  }

  /** It leaves without a goodbye, so that the broker publishes the last will. */
  async close(): Promise<void> {
    this.problem = 'closed';
    await this.client.endAsync(true);
  }

  /** Waiting here for the disk would allow one commit for each message. Reading on lets them share one. */
  private take({ topic, payload, qos, retain, messageId = 0 }: IPublishPacket, done: (error?: Error) => void): void {
    const { reader, receive, statusTopic } = this.options;
    const { stream } = this.client;
    const acknowledge = (): void => {
      // After a reconnection the broker sends the message again, and this id may mean another.
      if (qos > 0 && stream.writable) stream.write(Buffer.from([...PUBACK_HEADER, messageId >> 8, messageId & 0xff]));
    };
    // The session also keeps the subscriptions of feeds that have since been removed.
    const isFeed = reader().accepts(topic) && !isOwnTopic(topic, statusTopic);
    if (isFeed) receive(topic, Buffer.from(payload), { isRetained: retain }).then(acknowledge, () => stream.destroy());
    else acknowledge();
    done(qos > 0 ? HOLD_ACKNOWLEDGEMENT : undefined);
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem || this.problem === 'closed') return;
    this.problem = problem;
    this.options.onChange(problem);
  }
}
