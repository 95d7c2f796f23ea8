import { createServer, type Server, type Socket } from 'node:net';
import { Aedes } from 'aedes';
import { isPressureTopic } from './payload.ts';
import type { MessageSource, Receive } from './source.ts';

/** Starts a broker of our own. `listen` binds its server, and gives the address that it got. */
export async function startEmbeddedBroker(
  listen: (server: Server) => Promise<string>,
  receive: Receive,
): Promise<MessageSource> {
  const broker = await Aedes.createBroker({
    // aedes sends the PUBACK as soon as this calls back, so it is the place to wait for the journal.
    authorizePublish: (_client, { topic, payload }, allow) => {
      if (topic.startsWith('$SYS/')) allow(new Error('$SYS topics are reserved'));
      else if (isPressureTopic(topic)) receive(topic, Buffer.from(payload)).then(() => allow(null), allow);
      else allow(null);
    },
  });

  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
    broker.handle(socket);
  });
  const close = async (): Promise<void> => {
    server.close();
    await new Promise<void>((resolve) => broker.close(resolve));
    for (const socket of sockets) socket.destroy();
  };

  try {
    return { url: `mqtt://${await listen(server)}`, problem: undefined, close };
  } catch (error) {
    await close();
    throw error;
  }
}
