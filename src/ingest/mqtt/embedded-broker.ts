import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { promisify } from 'node:util';
import { Aedes, type Client, type PublishPacket } from 'aedes';
import { MAX_PAYLOAD_BYTES, type MessageReader } from '../messages/message-reader.ts';
import { isOwnTopic } from '../messages/topics.ts';
import { PacketSizes } from './packet-sizes.ts';
import { type MessageSource, type Receive, STATUS } from './source.ts';
import { type Login, type Rights, rightsOf, type User } from './users.ts';

/** A message that is too long is acknowledged and set aside up to this size. Beyond it, the connection is cut. */
const MAX_PACKET_BYTES = 4 * MAX_PAYLOAD_BYTES;

export interface EmbeddedBrokerOptions {
  /** Binds the server, and gives the address that it got. */
  readonly listen: (server: Server) => Promise<string>;
  readonly tls: TlsOptions | undefined;
  readonly statusTopic: string;
  /** As the settings now stand. */
  readonly users: () => Readonly<Record<string, User>> | undefined;
  readonly reader: () => MessageReader;
  readonly receive: Receive;
  /** Told of each connection or message that is turned away. */
  readonly onRefusal: (reason: string) => void;
}

/** A broker of our own. */
export class EmbeddedBroker implements MessageSource {
  url = '';
  readonly problem = undefined;
  private readonly sockets = new Set<Socket>();
  private readonly sessions = new WeakMap<Client, { login: Login; rights: Rights | undefined }>();
  private readonly clients = new Set<Client>();
  private readonly server: Server;
  private readonly broker: Aedes;

  private constructor(private readonly options: EmbeddedBrokerOptions) {
    this.broker = new Aedes({
      authenticate: (client, name, password, done) =>
        done(null, this.admit(client, { name, password: String(password ?? '') })),
      authorizeSubscribe: (client, subscription, done) =>
        done(null, this.sessions.get(client)?.rights?.maySubscribe ? subscription : null),
      // aedes sends the PUBACK as soon as this calls back, so it is the place to wait for the journal.
      authorizePublish: (client, packet, done) => this.take(client, packet).then(() => done(null), done),
    });
    this.broker.on('client', (client) => this.clients.add(client));
    this.broker.on('clientDisconnect', (client) => this.clients.delete(client));

    const handle = (socket: Socket): void => this.handle(socket);
    this.server = options.tls
      ? createTlsServer({ ...options.tls, noDelay: true }, handle)
      : createServer({ noDelay: true }, handle);
  }

  static async start(options: EmbeddedBrokerOptions): Promise<EmbeddedBroker> {
    const embedded = new EmbeddedBroker(options);
    await embedded.broker.listen();
    try {
      embedded.url = `${options.tls ? 'mqtts' : 'mqtt'}://${await options.listen(embedded.server)}`;
      await embedded.publish(options.statusTopic, STATUS.online, true);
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
    this.publish(this.options.statusTopic, STATUS.offline, true).catch(() => undefined);
    await new Promise((resolve) => setTimeout(resolve));
    await new Promise<void>((resolve) => this.broker.close(resolve));
    for (const socket of this.sockets) socket.destroy();
  }

  private handle(socket: Socket): void {
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    this.broker.handle(socket);

    const sizes = new PacketSizes();
    socket.on('data', (chunk: Buffer) => {
      if (sizes.largestIn(chunk) <= MAX_PACKET_BYTES) return;
      this.options.onRefusal(`${socket.remoteAddress} began a message of over ${MAX_PACKET_BYTES} bytes`);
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
    if (!rights) this.options.onRefusal(`${(client.conn as Socket).remoteAddress} gave a wrong user name or password`);
    return rights !== undefined;
  }

  private async take(client: Client | null, { topic, payload }: PublishPacket): Promise<void> {
    const { reader, receive, statusTopic, onRefusal } = this.options;
    const session = client && this.sessions.get(client);
    const rights = session?.rights;
    const isOurs = topic.startsWith('$SYS/') || isOwnTopic(topic, statusTopic);
    const isFeed = reader().accepts(topic);
    if (!rights || isOurs || !(isFeed ? reader().sensorsIn(topic).every(rights.maySpeakFor) : rights.mayRelay)) {
      const reason = `${JSON.stringify(session?.login.name ?? client?.id)} may not publish to ${JSON.stringify(topic)}`;
      onRefusal(reason);
      throw new Error(reason);
    }
    if (isFeed) await receive(topic, Buffer.from(payload), { maySpeakFor: rights.maySpeakFor });
  }
}
