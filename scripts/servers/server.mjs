import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/** In ms. Kafka can take half a minute on a small, busy machine. */
const START_DEADLINE = 120_000;
const POLL_INTERVAL = 100;
const LOG_TAIL = 2000;

/** A program that is not installed. Its message says how to get it. */
export class MissingProgram extends Error {}

export function findProgram(name, howToGet) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  if (!path) throw new MissingProgram(`${name} is not installed. ${howToGet}`);
  return path;
}

/** The servers run on the files that Docker Compose mounts, with only their ports and folders changed. */
export function dockerConfigPath(name) {
  return fileURLToPath(new URL(`../../config/docker/${name}`, import.meta.url));
}

export async function freePorts(count) {
  const holders = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(holders.map((holder) => once(holder, 'listening')));
  const ports = holders.map((holder) => holder.address().port);
  await Promise.all(holders.map((holder) => once(holder.close(), 'close')));
  return ports;
}

export async function acceptsConnections(port) {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export function scratchFolder(name) {
  return mkdtempSync(join(tmpdir(), `crestline-${name}-`));
}

/** A server in a child process. It can be stopped and started again on the same data and port. */
export class Server {
  #child;
  #options;

  constructor({ url, ...options }) {
    this.url = url;
    this.#options = options;
  }

  async start() {
    const { command, args, env, folder, isReady } = this.#options;
    const logPath = join(folder, 'server.log');
    const log = openSync(logPath, 'a');
    this.#child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', log, log] });
    closeSync(log);

    const deadline = Date.now() + START_DEADLINE;
    while (!(await isReady(logPath))) {
      if (this.#child.exitCode !== null || Date.now() > deadline) {
        const tail = readFileSync(logPath, 'utf8').slice(-LOG_TAIL);
        await this.remove();
        throw new Error(`${command} did not start:\n${tail}`);
      }
      await sleep(POLL_INTERVAL);
    }
    return this;
  }

  async stop(signal = 'SIGTERM') {
    if (this.#child.kill(signal)) await once(this.#child, 'exit');
  }

  /** SIGSTOP leaves a server that accepts connections and never answers. */
  signal(name) {
    this.#child.kill(name);
  }

  /** Stops it for good, and deletes its data. */
  async remove() {
    await this.stop('SIGKILL');
    rmSync(this.#options.folder, { recursive: true, force: true });
  }
}
