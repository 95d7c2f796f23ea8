// Starts the built service in a child process, for the tests and the benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Settings under which it takes any free ports. */
export const ANY_PORTS = { mqtt: { listen: '127.0.0.1:0' }, http: { listen: '127.0.0.1:0' } };

/** The last line that it prints at its start. */
const STARTED = /Readings:.*\n/;

export class Service {
  /** All that it has written so far. */
  output = { stdout: '', stderr: '' };
  #closed;

  /** `args` are the command, such as `run`, and its flags. `main` may be another build's. */
  constructor(args, main = MAIN) {
    this.child = spawn(process.execPath, [main, ...args], { stdio: ['ignore', 'pipe', 'pipe'] });
    // Unlike "exit", this waits for the last of its output.
    this.#closed = once(this.child, 'close');
    for (const name of ['stdout', 'stderr']) {
      this.child[name].setEncoding('utf8').on('data', (text) => {
        this.output[name] += text;
      });
    }
  }

  /** Resolves when it listens. `page` and `mqtt` then have its addresses. */
  async started() {
    while (!STARTED.test(this.output.stdout)) {
      const hasEnded = await Promise.race([
        this.#closed.then(() => true),
        once(this.child.stdout, 'data').then(() => false),
      ]);
      if (hasEnded) throw new Error(`Crestline did not start:\n${this.output.stderr}`);
    }
    [this.page, this.mqtt] = this.output.stdout.match(/\w+:\/\/\S+/g);
    return this;
  }

  get errors() {
    return this.output.stderr.match(/.*"level":"error".*/g) ?? [];
  }

  async get(path) {
    return (await fetch(this.page + path)).json();
  }

  /** Gives a function that sums any series of /metrics over its labels. */
  async metrics() {
    const text = await (await fetch(`${this.page}/metrics`)).text();
    return (name) => {
      if (!text.includes(`# TYPE ${name.split('{')[0]} `)) throw new Error(`/metrics has no ${name}.`);
      const lines = text.split('\n').filter((line) => line.startsWith(`${name} `) || line.startsWith(`${name}{`));
      return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    };
  }

  /** Gives its exit status. */
  async stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    await this.#closed;
    return this.child.exitCode;
  }
}
