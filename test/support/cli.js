import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { ANY_PORTS, MAIN, Service } from '../../scripts/servers/crestline.mjs';
import { fileWith, readJson, scratch } from './files.js';

/** In ms. It only catches a hang. A shorter one makes a failing test quicker to work on. */
const PATIENCE = Number(process.env.PATIENCE ?? 90_000);

/** In seconds: longer than any test, so that no pause of a busy machine passes for a sensor's silence. */
const NEVER_SILENT = 1000;

export const eventually = (check) => vi.waitFor(check, { timeout: PATIENCE, interval: 100 });

/** Runs the built command to its end. */
export function crestline(...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, [MAIN, ...args.map(String)], { maxBuffer: 1 << 26 }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export async function succeeds(...args) {
  const { status, stdout, stderr } = await crestline(...args);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Settings on free ports, with a store of their own. JSON is YAML too. */
export function settingsFile(settings = {}) {
  const defaults = { silenceAfter: NEVER_SILENT, ...settings.defaults };
  return fileWith(
    JSON.stringify({ store: { path: scratch() }, ...ANY_PORTS, ...settings, defaults }),
    'crestline.yaml',
  );
}

export function changeSettings(config, settings) {
  writeFileSync(config, JSON.stringify({ ...readJson(config), ...settings }));
}

/** What a test waits for. The log, the API and the sinks are separate channels, so one says nothing of another. */
class TestedService extends Service {
  constructor(config, command, flags) {
    super([command, '--config', config, ...flags]);
    this.config = config;
  }

  async metric(name) {
    return (await this.metrics())(`crestline_${name}`);
  }

  untilReady() {
    return eventually(async () => expect(await this.get('/ready')).toEqual({ ready: true, problems: {} }));
  }

  untilLogged(pattern) {
    return eventually(() => expect(this.output.stderr).toMatch(pattern));
  }

  reload(settings) {
    changeSettings(this.config, settings);
    this.child.kill('SIGHUP');
  }

  /** Has it flush its sensors. A short `silenceAfter` from the start could do so between two messages. */
  async fallSilent() {
    this.reload({ defaults: { ...readJson(this.config).defaults, silenceAfter: 0.1 } });
    await eventually(async () => {
      expect([...new Set((await this.get('/api/sensors')).map(({ silent }) => silent))]).toEqual([true]);
    });
  }
}

/** Starts `run` or `demo`, and ends it with the test. */
export function startService(config, command = 'run', ...flags) {
  const service = new TestedService(config, command, flags);
  onTestFinished(() => service.stop('SIGKILL'));
  return service.started();
}
