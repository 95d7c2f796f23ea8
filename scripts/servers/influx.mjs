import { join } from 'node:path';
import { acceptsConnections, dockerConfigPath, findProgram, freePorts, Server, scratchFolder } from './server.mjs';

/** `extra` has more variables for its environment. */
export async function startInflux(extra = {}) {
  const command = findProgram('influxd', 'On Debian: apt-get install influxdb');
  const [port, backupPort] = await freePorts(2);
  const folder = scratchFolder('influx');
  const url = `http://127.0.0.1:${port}`;

  const env = {
    INFLUXDB_BIND_ADDRESS: `127.0.0.1:${backupPort}`,
    INFLUXDB_HTTP_BIND_ADDRESS: `127.0.0.1:${port}`,
    INFLUXDB_META_DIR: join(folder, 'meta'),
    INFLUXDB_DATA_DIR: join(folder, 'data'),
    INFLUXDB_DATA_WAL_DIR: join(folder, 'wal'),
    ...extra,
  };
  const args = ['run', '-config', dockerConfigPath('influxdb.conf')];
  const isReady = async () => (await fetch(`${url}/ping`).catch(() => undefined))?.ok;
  if (extra.INFLUXDB_HTTP_HTTPS_ENABLED) {
    const secure = { url: url.replace('http', 'https'), isReady: () => acceptsConnections(port) };
    return new Server({ ...secure, command, args, env, folder }).start();
  }
  return new Server({ url, command, args, env, folder, isReady }).start();
}
