import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { InputError, messageOf } from '../../records/errors.ts';
import { parseAddress } from '../../settings/address.ts';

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
