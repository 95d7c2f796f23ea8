import { connect, type IPublishPacket, type MqttClient } from 'mqtt';
import { messageOf } from '../../records/errors.ts';
import { type Broker, withoutCredentials } from './broker.ts';
import { PRESSURE_TOPICS } from './payload.ts';
import type { MessageSource, Receive } from './source.ts';

const PUBACK_HEADER = [0x40, 0x02];
/** Given this, mqtt.js reads on without acknowledging. That is undocumented, so a test pins it. */
const HOLD_ACKNOWLEDGEMENT = new Error('the acknowledgement waits for the journal');

/** Follows the user's broker in a lasting session, so that it keeps readings for us while we are away. */
export class Subscription implements MessageSource {
  readonly url: string;
  problem: string | undefined = 'connecting';
  private readonly client: MqttClient;

  constructor(
    { url, username, password, clientId }: Broker & { readonly clientId: string },
    private readonly receive: Receive,
    private readonly onChange: (problem: string | undefined) => void,
  ) {
    this.url = withoutCredentials(url);
    const session = { clientId, clean: false, resubscribe: false, reconnectOnConnackError: true };
    this.client = connect(url, { username, password, ...session });

    // These are attached in the same tick, or the session's queued messages would be missed.
    this.client.handleMessage = (packet, done) => this.take(packet, done);
    this.client.on('connect', () => this.subscribe());
    this.client.on('error', (error) => this.report(messageOf(error)));
    this.client.on('close', () => this.report(this.problem ?? 'the connection was lost'));
  }

  async close(): Promise<void> {
    this.problem = 'closed';
    await this.client.endAsync(true);
  }

  private subscribe(): void {
    this.client.subscribeAsync(PRESSURE_TOPICS, { qos: 1 }).then(
      () => this.report(undefined),
      (error: unknown) => this.report(`cannot subscribe to ${PRESSURE_TOPICS}: ${messageOf(error)}`),
    );
  }

  /** Waiting here for the disk would allow one commit for each message. Reading on lets them share one. */
  private take({ topic, payload, qos, messageId = 0 }: IPublishPacket, done: (error?: Error) => void): void {
    const { stream } = this.client;
    const acknowledge = (): void => {
      // After a reconnection the broker sends the message again, and this id may mean another.
      if (qos > 0 && stream.writable) stream.write(Buffer.from([...PUBACK_HEADER, messageId >> 8, messageId & 0xff]));
    };
    this.receive(topic, Buffer.from(payload)).then(acknowledge, () => stream.destroy());
    done(qos > 0 ? HOLD_ACKNOWLEDGEMENT : undefined);
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.onChange(problem);
  }
}
