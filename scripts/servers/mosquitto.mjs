import { readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { acceptsConnections, dockerConfigPath, findProgram, freePorts, Server, scratchFolder } from './server.mjs';

/** `extra` has more lines for its settings. */
export async function startMosquitto(extra = '') {
  const command = findProgram('mosquitto', 'On Debian: apt-get install mosquitto');
  const [port] = await freePorts(1);
  const folder = scratchFolder('mosquitto');

  const config = readFileSync(dockerConfigPath('mosquitto.conf'), 'utf8')
    .replace(/^listener .*/m, `listener ${port} 127.0.0.1`)
    .replace(/^persistence_location .*/m, `persistence_location ${folder}/`);
  const configPath = join(folder, 'mosquitto.conf');
  // Started by root, it would otherwise become a user who cannot write to the folder.
  writeFileSync(configPath, `user ${userInfo().username}\n${config}${extra}`);

  const isReady = () => acceptsConnections(port);
  return new Server({ url: `mqtt://127.0.0.1:${port}`, command, args: ['-c', configPath], folder, isReady }).start();
}
