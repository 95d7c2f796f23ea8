import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAIN } from './measure.mjs';

/** Starts `run` on free ports, with a store that is deleted when it stops. */
export async function startService(settings) {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const config = join(folder, 'crestline.yaml');
  const own = { mqtt: { listen: '127.0.0.1:0' }, http: { listen: '127.0.0.1:0' } };
  writeFileSync(config, JSON.stringify({ ...own, ...settings, store: { ...settings.store, path: folder } }));

  const child = spawn(process.execPath, [MAIN, 'run', '--config', config], { stdio: ['ignore', 'pipe', 'pipe'] });
  const errors = [];
  child.stderr.on('data', (lines) => errors.push(...(String(lines).match(/.*"level":"error".*/g) ?? [])));
  const [page, mqtt] = String(await once(child.stdout, 'data')).match(/\w+:\/\/\S+/g);
  return {
    page,
    mqtt,
    folder,
    errors,
    /** Gives a function that sums any series of /metrics over its labels. */
    metrics: async () => {
      const text = await (await fetch(`${page}/metrics`)).text();
      return (name) => {
        const lines = text.split('\n').filter((line) => line.startsWith(`${name} `) || line.startsWith(`${name}{`));
        if (lines.length === 0) throw new Error(`/metrics has no ${name}.`);
        return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
      };
    },
    untilReady: async () => {
      while (!(await fetch(`${page}/ready`)).ok) await sleep(10);
    },
    stop: async () => {
      if (child.kill()) await once(child, 'exit');
      rmSync(folder, { recursive: true });
    },
  };
}
