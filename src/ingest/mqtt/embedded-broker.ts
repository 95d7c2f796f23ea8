import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { promisify } from 'node:util';
import { Aedes, type Client, type PublishPacket } from 'aedes';
import { MAX_PAYLOAD_BYTES, type MessageReader } from '../messages/message-reader.ts';
import { isOwnTopic } from '../messages/topics.ts';
import { PacketSizes } from './packet-sizes.ts';
import { limitQueues } from './queue-limits.ts';
import { type MessageSource, type Receive, STATUS } from './source.ts';
import { type Login, type Rights, rightsOf, type Users } from './users.ts';

/** A message that is too long is acknowledged and set aside up to this size. Beyond it, the connection is cut. */
const MAX_PACKET_BYTES = 4 * MAX_PAYLOAD_BYTES;
/** A message that is acknowledged and passed on to no one is emptied, and goes here. */
const NOWHERE = '$SYS/refused';
/** How MQTT numbers its version 3.1.1, the latest that aedes speaks. */
const NEWEST_PROTOCOL = 4;

export interface EmbeddedBrokerOptions {
  /** Binds the server, and gives the address that it got. */
  readonly listen: (server: Server) => Promise<string>;
  readonly tls: TlsOptions | undefined;
  readonly statusTopic: string | false;
  /** As the settings now stand. */
  readonly users: () => Users | undefined;
  readonly reader: () => MessageReader;
  readonly receive: Receive;
  /** Told of each connection, subscription or message that is turned away. */
  readonly onRefusal: (kind: 'protocol' | 'login' | 'publish' | 'subscribe', reason: string) => void;
  /** Told of each message that is no feed's. */
  readonly onUnknownTopic: (topic: string) => void;
  /** Told of what a subscriber will not get, for lack of room. */
  readonly onDrop: (reason: string) => void;
}

/** A broker of our own. */
export class EmbeddedBroker implements MessageSource {
  url = '';
  readonly problem = undefined;
  readonly isListening = true;
  private readonly sockets = new Set<Socket>();
  private readonly sessions = new WeakMap<Client, { login: Login; rights: Rights | undefined }>();
  private readonly clients = new Set<Client>();
  private readonly server: Server;
  private readonly broker: Aedes;

  private constructor(private readonly options: EmbeddedBrokerOptions) {
    this.broker = new Aedes({
      preConnect: (client, { protocolVersion = NEWEST_PROTOCOL }, done) => {
        const reason = `${addressOf(client)} speaks MQTT 5; set it to 3.1.1, or use a broker of your own`;
        if (protocolVersion > NEWEST_PROTOCOL) options.onRefusal('protocol', reason);
        done(null, true);
      },
      authenticate: (client, name, password, done) =>
        done(null, this.admit(client, { name, password: String(password ?? '') })),
      authorizeSubscribe: (client, subscription, done) =>
        done(null, this.maySubscribe(client, subscription.topic) ? subscription : null),
      authorizeForward: (client, packet) => (this.mayHear(client, packet.topic) ? packet : null),
      // aedes sends the PUBACK as soon as this calls back, so it is the place to wait for the journal.
      authorizePublish: (client, packet, done) => this.take(client, packet).then(() => done(null), done),
    });
    this.broker.on('client', (client) => this.clients.add(client));
    this.broker.on('clientDisconnect', (client) => this.clients.delete(client));
    this.broker.on('connectionError', (client, { message }) => {
      // A port that is only being watched is opened and closed, and the other refusals are told of above.
      if (/^(Invalid|identifier)/.test(message))
        options.onRefusal('protocol', `${addressOf(client)} could not connect: ${message}`);
    });

    const handle = (socket: Socket): void => this.handle(socket);
    this.server = options.tls
      ? createTlsServer({ ...options.tls, noDelay: true }, handle)
      : createServer({ noDelay: true }, handle);
    this.server.on('tlsClientError', ({ reason }: { reason?: string }) => {
      if (reason) options.onRefusal('login', `a client failed at TLS: ${reason}`);
    });
  }

  static async start(options: EmbeddedBrokerOptions): Promise<EmbeddedBroker> {
    const embedded = new EmbeddedBroker(options);
    await embedded.broker.listen();
    limitQueues(embedded.broker, options.onDrop);
    try {
      embedded.url = `${options.tls ? 'mqtts' : 'mqtt'}://${await options.listen(embedded.server)}`;
      await embedded.announce(STATUS.online);
      return embedded;
    } catch (error) {
      await embedded.close();
      throw error;
    }
  }

  /** Whoever is no longer a user is cut off. */
  refresh(): void {
    for (const client of this.clients) {
      const session = this.sessions.get(client);
      if (session) session.rights = rightsOf(this.options.users(), session.login);
      if (!session?.rights) client.close();
    }
  }

  async publish(topic: string, payload: string, retain = false): Promise<void> {
    const packet: PublishPacket = { cmd: 'publish', topic, payload, qos: 1, retain, dup: false };
    await promisify((done: (error?: Error) => void) => this.broker.publish(packet, done))();
  }

  async close(): Promise<void> {
    this.server.close();
    // It does not wait for this, since a subscriber that reads nothing would hold it up.
    this.announce(STATUS.offline).catch(() => undefined);
    await new Promise((resolve) => setTimeout(resolve));
    await new Promise<void>((resolve) => this.broker.close(resolve));
    for (const socket of this.sockets) socket.destroy();
  }

  private async announce(status: string): Promise<void> {
    if (this.options.statusTopic) await this.publish(this.options.statusTopic, status, true);
  }

  private handle(socket: Socket): void {
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    const client: Client & { _keepaliveTimer?: NodeJS.Timeout | null } = this.broker.handle(socket);

    const sizes = new PacketSizes();
    socket.on('data', (chunk: Buffer) => {
      // aedes counts only whole packets as signs of life, and a long one takes a while on a slow link.
      client._keepaliveTimer?.refresh();
      if (sizes.largestIn(chunk) <= MAX_PACKET_BYTES) return;
      this.options.onRefusal('publish', `${socket.remoteAddress} began a message of over ${MAX_PACKET_BYTES} bytes`);
      socket.destroy();
    });
  }

  private admit(client: Client, login: Login): boolean {
    const users = this.options.users();
    const rights = rightsOf(users, login);
    this.sessions.set(client, { login, rights });
    // Otherwise one user could take over another's session, by using its client id.
    if (users) client.id = JSON.stringify([login.name, client.id]);
    // The name is not logged, as it is where a password is often typed.
    if (!rights) this.options.onRefusal('login', `${addressOf(client)} gave a wrong user name or password`);
    return rights !== undefined;
  }

  private maySubscribe(client: Client, filter: string): boolean {
    if (this.mayHear(client, filter)) return true;
    this.options.onRefusal('subscribe', `${this.nameOf(client)} may not subscribe to ${JSON.stringify(filter)}`);
    return false;
  }

  /** It judges a filter too. One with wildcards may match more than its subscriber's own topics, so each message is judged again. */
  private mayHear(client: Client, topic: string): boolean {
    const rights = this.sessions.get(client)?.rights;
    if (!rights || rights.maySubscribe) return rights !== undefined;
    return rights.owns(topic) && !this.isReserved(topic) && !this.options.reader().accepts(topic);
  }

  private isReserved(topic: string): boolean {
    return topic.startsWith('$SYS/') || isOwnTopic(topic, this.options.statusTopic);
  }

  private nameOf(client: Client | null): string {
    return JSON.stringify((client && this.sessions.get(client)?.login.name) ?? client?.id);
  }

  /** MQTT 3.1.1 can refuse a message only by hanging up. So that is kept for one that would otherwise pass for stored. */
  private async take(client: Client | null, packet: PublishPacket): Promise<void> {
    const { reader, receive, users, onRefusal, onUnknownTopic } = this.options;
    const { topic } = packet;
    const { rights, login } = (client && this.sessions.get(client)) ?? {};
    const refusal = (): string => `${this.nameOf(client)} may not publish to ${JSON.stringify(topic)}`;
    if (!rights || this.isReserved(topic) || !reader().sensorsIn(topic).every(rights.maySpeakFor)) {
      onRefusal('publish', refusal());
      throw new Error(refusal());
    }

    const payload = Buffer.from(packet.payload);
    const isFeed = reader().accepts(topic);
    if (!isFeed) onUnknownTopic(topic);
    if (!isFeed && !rights.owns(topic)) {
      onRefusal('publish', refusal());
      Object.assign(packet, { topic: NOWHERE, payload: Buffer.of(), retain: false });
    }
    if (isFeed || isMisdirected(reader(), topic, payload)) {
      await receive(topic, payload, { user: users() && login?.name, maySpeakFor: rights.maySpeakFor });
    }
  }
}

function addressOf(client: Client): string {
  return (client.conn as Socket).remoteAddress ?? 'a client';
}

/** Whether a message on an unknown topic seems to hold readings. It is then kept as a dead letter, unlike a device's chatter. */
function isMisdirected(reader: MessageReader, topic: string, payload: Uint8Array): boolean {
  const isReadOn = (filter: string): boolean => {
    try {
      const all = reader.read(filter.replace(/[+#]/g, 'any'), payload, Date.now());
      return all.some(({ pressure }) => pressure.some(Number.isFinite));
    } catch {
      return false;
    }
  };
  return topic.startsWith('crestline/') || reader.filters.some(isReadOn);
}
