import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from '../dist/solver/numerics/arrays.js';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const REPORT_MEMORY = new URL('report-memory.mjs', import.meta.url).href;
const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0;

export const pinning = canPin ? 'pinned to one core' : 'not pinned, as taskset is missing';

/** The median of several timings, in ms, after one run that warms the compiler. */
export function timeOf(work, repeats = 7) {
  work();
  return median(
    Array.from({ length: repeats }, () => {
      const began = performance.now();
      work();
      return performance.now() - began;
    }),
  );
}

/** Runs the built command on one core, start-up included. Gives its seconds and its peak memory in MB. */
export function runCommand(...args) {
  const command = [
    ...(canPin ? ['taskset', '-c', '0'] : []),
    process.execPath,
    '--import',
    REPORT_MEMORY,
    MAIN,
    ...args,
  ];
  const began = performance.now();
  const { status, stderr } = spawnSync(command[0], command.slice(1), { encoding: 'utf8', maxBuffer: 1 << 26 });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(stderr);
  return { seconds, megabytes: Number(/peak kB (\d+)/.exec(stderr)[1]) / 1024 };
}

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log([`\n${title}\n`, line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'));
}
