// Turns settings into what the clients and servers take.
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import type { Kafka } from 'kafkajs';
import type { Broker } from '../../ingest/mqtt/broker.ts';
import { fileError, InputError, messageOf } from '../../records/errors.ts';
import type { TlsFiles } from '../../settings/connections.ts';
import type { Settings } from '../../settings/schema.ts';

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
  const { kafkaClient } = await import('../../kafka/client.ts');
  return kafkaClient({ brokers, sasl, tls: typeof tls === 'boolean' ? tls : readTls(tls) });
}
