import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ANY_PORTS, Service } from '../scripts/servers/crestline.mjs';
import { scratchFolder } from '../scripts/servers/server.mjs';

/** `run`, with a store that is deleted when it stops. */
class ScratchService extends Service {
  constructor(folder, config, main) {
    super(['run', '--config', config], main);
    this.folder = folder;
  }

  async untilReady() {
    while (!(await this.get('/ready')).ready) await sleep(10);
  }

  async stop() {
    await super.stop();
    rmSync(this.folder, { recursive: true });
  }
}

export function startService(settings, main) {
  const folder = settings.store?.path ?? scratchFolder('bench');
  const config = join(folder, 'crestline.yaml');
  writeFileSync(config, JSON.stringify({ ...ANY_PORTS, ...settings, store: { ...settings.store, path: folder } }));
  return new ScratchService(folder, config, main).started();
}
