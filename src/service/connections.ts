// Turns settings into what the clients and servers take.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { createSecureContext } from 'node:tls';
import type { Kafka } from 'kafkajs';
import type { Broker } from '../ingest/mqtt/broker.ts';
import { fileError, InputError, messageOf } from '../model/errors.ts';
import { parseAddress } from '../settings/address.ts';
import type { TlsFiles } from '../settings/connections.ts';
import type { Settings } from '../settings/schema.ts';

type Pem = Partial<Record<keyof TlsFiles, string>>;

export function readTls(files: TlsFiles | undefined): Pem | undefined {
  if (!files) return undefined;
  const read = (path: string): string => {
    try {
      return readFileSync(path, 'utf8');
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  const pem = Object.fromEntries(Object.entries(files).map(([part, path]) => [part, read(path)]));
  try {
    createSecureContext(pem);
  } catch (error) {
    throw new InputError(
      `Cannot use ${Object.values(files).join(', ')} for TLS (${messageOf(error)}). Give matching PEM files.`,
    );
  }
  return pem;
}

export function brokerOf({ username, password, tls }: Settings['mqtt'], url: string): Broker {
  return { url, username, password, tls: readTls(tls) };
}

export async function kafkaOf({ brokers, tls, sasl }: NonNullable<Settings['sinks']['kafka']>): Promise<Kafka> {
  const { kafkaClient } = await import('../kafka/client.ts');
  return kafkaClient({ brokers, sasl, tls: typeof tls === 'boolean' ? tls : readTls(tls) });
}

/** Binds a server to the address in a setting. Returns the address that it got, since port 0 means any. */
export async function listen(server: Server, address: string, setting: string): Promise<string> {
  try {
    await once(server.listen(parseAddress(address)), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = taken ? 'another program has that port' : messageOf(error);
    throw new InputError(`Cannot listen on ${address}: ${cause}. Set ${setting} to another address.`);
  }
  const { address: host, family, port } = server.address() as AddressInfo;
  return family === 'IPv6' ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Checks that an address could be listened on. */
export async function tryListening(address: string, setting: string): Promise<void> {
  const server = createServer();
  await listen(server, address, setting);
  await once(server.close(), 'close');
}
