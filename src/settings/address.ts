import { isIPv4 } from 'node:net';
import * as z from 'zod';

const MAX_PORT = 65_535;
const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function parseAddress(text: string): Address | undefined {
  const match = HOST_AND_PORT.exec(text);
  if (!match || Number(match[3]) > MAX_PORT) return undefined;
  return { host: match[1] ?? match[2], port: Number(match[3]) };
}

export function isLoopback({ host }: Address): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

const error = 'expected host:port, such as 127.0.0.1:1883';
export const addressSchema = z.string({ error }).refine((text) => parseAddress(text) !== undefined, { error });
