// Builds an earlier commit, so that it can be timed in the same run as the present code.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const BASELINE = process.env.BASELINE ?? 'fa77f43';

/** The path of the baseline's command. It is built once, and kept in .cache. */
export function buildBaseline() {
  const folder = join(ROOT, '.cache', `baseline-${BASELINE}`);
  const main = join(folder, 'dist/cli/main.js');
  if (existsSync(main)) return main;

  mkdirSync(folder, { recursive: true });
  const archive = join(folder, 'source.tar');
  execFileSync('git', ['archive', '--output', archive, BASELINE], { cwd: ROOT });
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  run('tar', '-xf', archive);
  run('npm', 'ci', '--no-audit', '--no-fund');
  run('npm', 'run', 'build');
  return main;
}
