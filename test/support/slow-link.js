import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

const SLICE_BYTES = 5000;

function throttle(bytesPerSecond) {
  return async function* (chunks) {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        const slice = chunk.subarray(at, at + SLICE_BYTES);
        if (bytesPerSecond) await sleep((1000 * slice.length) / bytesPerSecond);
        yield slice;
      }
    }
  };
}

/** A relay on `host` to a server on loopback. It carries so many bytes a second `up` to the server, and `down` from it. */
export async function startSlowLink(url, { up, down, host = '127.0.0.1' }) {
  const { protocol, hostname, port } = new URL(url);
  const sockets = [];
  const relay = createServer((client) => {
    const server = connect(port, hostname);
    sockets.push(client);
    pipeline(client, throttle(up), server, throttle(down), client).catch(() => server.destroy());
  });
  await once(relay.listen(0, host), 'listening');
  onTestFinished(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });
  const address = host.includes(':') ? `[${host}]` : host;
  return { url: `${protocol}//${address}:${relay.address().port}`, connections: () => sockets.length };
}
