import { connect, type IPublishPacket, type MqttClient } from 'mqtt';
import { messageOf } from '../../model/errors.ts';
import type { MessageReader } from '../messages/message-reader.ts';
import { isOwnTopic } from '../messages/topics.ts';
import {
  type Broker,
  clientOptions,
  explain,
  keepAlive,
  refusalOf,
  subscribeEach,
  withoutCredentials,
} from './broker.ts';
import { type MessageSource, type Receive, STATUS } from './source.ts';

const PUBACK_HEADER = [0x40, 0x02];
/** Given this, mqtt.js reads on without acknowledging. That is undocumented, so a test pins it. */
const HOLD_ACKNOWLEDGEMENT = new Error('the acknowledgement waits for the journal');
/** In seconds. The broker publishes the last will after one and a half times this without a word from us. */
const KEEPALIVE = 30;
/** In ms. A sound link brings a whole packet more often than this, if only the answer to a ping. */
const HELD_UP_AFTER = 4000;
/** In ms: how soon a filter that was refused is asked for again. */
const ASK_AGAIN = 15_000;
/** A broker that hangs up within so many ms of our status, so many times in a row, forbids it. The readings matter more. */
const FORBIDDEN = { within: 900, times: 3 };
const LOST = 'the connection was lost. If that goes on, see that no other client has this mqtt.clientId';

export interface SubscriptionOptions extends Broker {
  readonly clientId: string;
  readonly statusTopic: string | false;
  /** As the settings now stand. */
  readonly reader: () => MessageReader;
  readonly receive: Receive;
  readonly onChange: (problem: string | undefined) => void;
  readonly onWarning: (message: string) => void;
  /** Told of each filter that the broker refuses, and of each message that is no feed's. */
  readonly onRefusal: (filter: string) => void;
  readonly onUnknownTopic: (topic: string) => void;
}

/** Follows the user's broker in a lasting session, so that it keeps readings for us while we are away. */
export class Subscription implements MessageSource {
  readonly url: string;
  problem: string | undefined = 'connecting';
  private readonly client: MqttClient;
  private readonly granted = new Set<string>();
  private lastPacket = -Infinity;
  /** When this connection published its status, and how many in a row were cut straight after that. */
  private announced: number | undefined;
  private hangUps = 0;
  private askingAgain: NodeJS.Timeout | undefined;

  constructor(private readonly options: SubscriptionOptions) {
    const { url, clientId, statusTopic } = options;
    this.url = withoutCredentials(url);
    const session = { clientId, clean: false, resubscribe: false, reconnectOnConnackError: true, keepalive: KEEPALIVE };
    const offline = { payload: Buffer.from(STATUS.offline), qos: 1 as const, retain: true };
    const will = statusTopic ? { topic: statusTopic, ...offline } : undefined;
    this.client = connect(url, { ...clientOptions(options), ...session, will });

    // These are attached in the same tick, or the session's queued messages would be missed.
    this.client.handleMessage = (packet, done) => this.take(packet, done);
    keepAlive(this.client);
    this.client.on('connect', () => this.subscribe(options.reader().filters).then(() => this.announce()));
    this.client.on('packetreceive', () => {
      this.lastPacket = performance.now();
    });
    this.client.on('error', (error) => {
      if (!this.client.connected) this.report(explain(error));
    });
    this.client.on('close', () => this.onClose());
  }

  /** While one long message crosses a slow link, those of all other sensors wait behind it. */
  get isListening(): boolean {
    return this.granted.size > 0 && performance.now() - this.lastPacket < HELD_UP_AFTER;
  }

  refresh(): void {
    void this.subscribe(this.options.reader().filters);
  }

  async publish(topic: string, payload: string): Promise<void> {
    if (!this.client.connected) throw new Error(this.problem);
    await this.client.publishAsync(topic, payload, { qos: 1 }).catch(() => {
      throw new Error(`the connection was lost at a message to ${topic}. Allow it, or set mqtt.publishAlerts: false`);
    });
  }

  /** It leaves without a goodbye, so that the broker publishes the last will. */
  async close(): Promise<void> {
    this.problem = 'closed';
    clearTimeout(this.askingAgain);
    await this.client.endAsync(true);
  }

  private announce(): void {
    const { statusTopic } = this.options;
    if (!statusTopic || !this.client.connected || this.hangUps >= FORBIDDEN.times) return;
    this.announced = performance.now();
    this.client.publish(statusTopic, STATUS.online, { qos: 0, retain: true });
  }

  private onClose(): void {
    const { statusTopic, onWarning } = this.options;
    if (this.announced !== undefined && this.problem !== 'closed') {
      this.hangUps = performance.now() - this.announced < FORBIDDEN.within ? this.hangUps + 1 : 0;
      this.announced = undefined;
      const warning = `The broker hangs up at a message to ${statusTopic}. Allow it, or set mqtt.statusTopic: false.`;
      if (this.hangUps === FORBIDDEN.times) onWarning(warning);
    }
    // mqtt.js would send these first at each connection, and a broker that forbids them would hang up for ever.
    for (const id of Object.keys(this.client.outgoing)) this.client.removeOutgoingMessage(Number(id));
    if (this.granted.size > 0 || this.problem === undefined) this.report(LOST);
    this.granted.clear();
  }

  private async subscribe(filters: readonly string[]): Promise<void> {
    const { client, options } = this;
    if (!client.connected) return;
    try {
      const granted = await subscribeEach(client, filters);
      for (const filter of filters) {
        if (granted.has(filter)) this.granted.add(filter);
        else options.onRefusal(filter);
      }
      const refused = options.reader().requiredFilters.filter((filter) => !this.granted.has(filter));
      this.report(refused.length > 0 ? refusalOf(refused) : undefined);
      clearTimeout(this.askingAgain);
      if (refused.length > 0) this.askingAgain = setTimeout(() => this.subscribe(refused), ASK_AGAIN).unref();
    } catch (error) {
      this.report(messageOf(error));
    }
  }

  /** Waiting here for the disk would allow one commit for each message. Reading on lets them share one. */
  private take({ topic, payload, qos, retain, messageId = 0 }: IPublishPacket, done: (error?: Error) => void): void {
    const { reader, receive, statusTopic, onUnknownTopic } = this.options;
    const { stream } = this.client;
    const acknowledge = (): void => {
      // After a reconnection the broker sends the message again, and this id may mean another.
      if (qos > 0 && stream.writable) stream.write(Buffer.from([...PUBACK_HEADER, messageId >> 8, messageId & 0xff]));
    };
    if (isOwnTopic(topic, statusTopic)) {
      acknowledge();
    } else if (reader().accepts(topic)) {
      receive(topic, Buffer.from(payload), { isRetained: retain }).then(acknowledge, () => stream.destroy());
    } else {
      // The session also keeps the subscriptions of feeds that have since been removed.
      onUnknownTopic(topic);
      acknowledge();
    }
    done(qos > 0 ? HOLD_ACKNOWLEDGEMENT : undefined);
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem || this.problem === 'closed') return;
    this.problem = problem;
    this.options.onChange(problem);
  }
}
