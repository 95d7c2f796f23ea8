// aedes keeps all that it is given for its subscribers, and makes a publisher wait for the slowest. These are its limits.
import type { Socket } from 'node:net';
import type { Aedes, Client } from 'aedes';

/** In bytes: what may wait for one subscriber, for all of them, and be retained. */
const LIMITS = { session: 4 << 20, sessions: 64 << 20, retained: 16 << 20 };
/** In bytes. A subscriber that returns is sent its whole queue at once, so its socket must hold more than that. */
const UNSENT_LIMIT = 2 * LIMITS.session;
/** What a message or a session costs in memory beyond its text, in bytes. */
const OVERHEAD = 300;

interface Message {
  readonly topic?: string;
  readonly payload?: string | Buffer;
}

type Session = { readonly id: string };

/** The part of aedes's store that is used here. */
interface Persistence {
  storeRetained(message: Message): Promise<void>;
  addSubscriptions(session: Session, subscriptions: unknown): Promise<void>;
  cleanSubscriptions(session: Session): Promise<void>;
  outgoingEnqueueCombi(subscribers: readonly { readonly clientId: string }[], message: Message): Promise<void>;
  outgoingClearMessageId(session: Session, message: Message): Promise<Message | undefined>;
  outgoingStream(session: Session): AsyncIterable<Message>;
}

function sizeOf({ topic = '', payload = '' }: Message): number {
  return topic.length + payload.length + OVERHEAD;
}

/** Bytes by name, in the order in which the names were first used. */
class Usage {
  total = 0;
  readonly bytes = new Map<string, number>();

  of(name: string): number {
    return this.bytes.get(name) ?? 0;
  }

  set(name: string, bytes: number): void {
    this.total += bytes - this.of(name);
    if (bytes > 0) this.bytes.set(name, bytes);
    else this.bytes.delete(name);
  }
}

/** `onDrop` is told of each message that a subscriber will not get. No reading is lost by that. */
export function limitQueues(broker: Aedes, onDrop: (reason: string) => void): void {
  const { persistence } = broker as Aedes & { readonly persistence: Persistence };
  limitRetained(persistence, onDrop);
  limitSessions(broker, persistence, onDrop);
  broker.on('client', (client) => neverWaitFor(client, onDrop));
}

function limitRetained(persistence: Persistence, onDrop: (reason: string) => void): void {
  const store = persistence.storeRetained.bind(persistence);
  const usage = new Usage();
  persistence.storeRetained = (message) => {
    const { topic = '', payload = '' } = message;
    const fits = usage.total - usage.of(topic) + sizeOf(message) <= LIMITS.retained;
    if (!fits) onDrop(`there is no room to retain ${JSON.stringify(topic)}`);
    // An empty message deletes the old one, which would pass for the latest.
    usage.set(topic, fits && payload.length > 0 ? sizeOf(message) : 0);
    return store(fits ? message : { ...message, payload: '' });
  };
}

function limitSessions(broker: Aedes, persistence: Persistence, onDrop: (reason: string) => void): void {
  const subscribe = persistence.addSubscriptions.bind(persistence);
  const enqueue = persistence.outgoingEnqueueCombi.bind(persistence);
  const clear = persistence.outgoingClearMessageId.bind(persistence);
  const usage = new Usage();
  const connected = new Set<string>();
  broker.on('client', ({ id }) => connected.add(id));
  broker.on('clientDisconnect', ({ id }) => connected.delete(id));

  const endOldestSessions = async (): Promise<void> => {
    for (const id of usage.bytes.keys()) {
      if (usage.total <= LIMITS.sessions) return;
      if (connected.has(id)) continue;
      usage.set(id, 0);
      onDrop(`the session of ${JSON.stringify(id)} is ended, as too much waits for subscribers that have left`);
      await persistence.cleanSubscriptions({ id });
      for await (const message of persistence.outgoingStream({ id })) await clear({ id }, message);
    }
  };
  persistence.addSubscriptions = async (session, subscriptions) => {
    usage.set(session.id, Math.max(OVERHEAD, usage.of(session.id)));
    await subscribe(session, subscriptions);
    await endOldestSessions();
  };
  persistence.outgoingEnqueueCombi = async (subscribers, message) => {
    const withRoom = [];
    for (const { clientId } of subscribers) {
      const bytes = usage.of(clientId) + sizeOf(message);
      if (bytes > LIMITS.session) {
        onDrop(`the queue of the subscriber ${JSON.stringify(clientId)} is full`);
        continue;
      }
      usage.set(clientId, bytes);
      withRoom.push({ clientId });
    }
    await enqueue(withRoom, message);
    await endOldestSessions();
  };
  persistence.outgoingClearMessageId = async (session, acknowledgement) => {
    const message = await clear(session, acknowledgement);
    if (message) usage.set(session.id, Math.max(OVERHEAD, usage.of(session.id) - sizeOf(message)));
    return message;
  };
}

/** aedes would read no more from a sensor until each subscriber's socket had drained. */
function neverWaitFor(client: Client, onDrop: (reason: string) => void): void {
  const socket = client.conn as Socket;
  const waitForDrain = (done: () => void): void => {
    if (socket.writableLength > UNSENT_LIMIT && !socket.destroyed) {
      onDrop(`the subscriber ${JSON.stringify(client.id)} is too slow, and is cut off`);
      socket.destroy();
    }
    setImmediate(done);
  };
  Object.assign(client, { waitForDrain });
}
