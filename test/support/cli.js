import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { fileWith, inRepository, readJson, scratch } from './files.js';

const MAIN = inRepository('dist/cli/main.js');

/** In ms. It only catches a hang. A shorter one makes a failing test quicker to work on. */
const PATIENCE = Number(process.env.PATIENCE ?? 90_000);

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
  const own = { store: { path: scratch() }, mqtt: { listen: '127.0.0.1:0' }, http: { listen: '127.0.0.1:0' } };
  return fileWith(JSON.stringify({ ...own, ...settings }), 'crestline.yaml');
}

export function changeSettings(config, settings) {
  writeFileSync(config, JSON.stringify({ ...readJson(config), ...settings }));
}

/** Starts `run` or `demo`, and ends it with the test. */
export async function startService(config, command = 'run', ...flags) {
  const child = spawn(process.execPath, [MAIN, command, '--config', config, ...flags]);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      output[name] += text;
    });
  }
  const stop = async (signal) => {
    if (child.kill(signal)) await once(child, 'exit');
    return child.exitCode;
  };
  onTestFinished(() => stop('SIGKILL'));

  await eventually(() => expect(output.stdout.includes('Readings:') || child.exitCode !== null).toBe(true));
  expect(child.exitCode, output.stderr).toBeNull();
  const [page, mqtt] = output.stdout.match(/\w+:\/\/\S+/g);
  const get = async (path) => (await fetch(page + path)).json();
  const untilReady = () => eventually(async () => expect(await get('/ready')).toEqual({ ready: true, problems: {} }));
  /** The sum of a Prometheus series over its labels. */
  const metric = async (name) => {
    const lines = (await (await fetch(`${page}/metrics`)).text()).matchAll(
      new RegExp(`^crestline_${name}\\b.* (.+)`, 'gm'),
    );
    return [...lines].reduce((sum, [, value]) => sum + Number(value), 0);
  };
  return { page, mqtt, output, get, metric, stop, untilReady, child };
}
