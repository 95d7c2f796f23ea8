import { spawnSync } from 'node:child_process';
import { MAIN } from '../scripts/servers/crestline.mjs';

const REPORT_MEMORY = new URL('report-memory.mjs', import.meta.url).href;
const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0;

export const pinning = canPin ? 'pinned to one core' : 'not pinned, as taskset is missing';

export const onOneCore = (...command) => (canPin ? ['taskset', '-c', '0', ...command] : command);

/** The best of several timings of each piece of work, in ms. They take turns, so that a busy spell hits all alike. */
export function bestTimes(works, repeats) {
  const best = works.map(() => Infinity);
  for (let round = 0; round < repeats; round++) {
    for (const [i, work] of works.entries()) {
      const began = performance.now();
      work();
      best[i] = Math.min(best[i], performance.now() - began);
    }
  }
  return best;
}

/** Runs the built command, start-up included. Gives its status, its seconds and its peak memory in MB. */
export function tryCommand(args, { nodeOptions = [], pinned = true, main = MAIN } = {}) {
  const node = [process.execPath, ...nodeOptions, '--import', REPORT_MEMORY, main, ...args];
  const command = pinned ? onOneCore(...node) : node;
  const began = performance.now();
  const { status, stderr } = spawnSync(command[0], command.slice(1), { encoding: 'utf8', maxBuffer: 1 << 26 });
  const seconds = (performance.now() - began) / 1000;
  return { status, stderr, seconds, megabytes: Number(/peak kB (\d+)/.exec(stderr)?.[1]) / 1024 };
}

export function runCommand(args, options) {
  const run = tryCommand(args, options);
  if (run.status !== 0) throw new Error(run.stderr);
  return run;
}

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log([`\n${title}\n`, line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'));
}
