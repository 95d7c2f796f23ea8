// Compiles the source into dist if it has changed, after installing the dependencies if a fresh clone has none.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const STAMP = 'dist/.built';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing the dependencies. This happens once.');
  execSync('npm ci --include=dev --ignore-scripts --no-dry-run --no-global', { stdio: ['ignore', 2, 2] });
}

// `npx crestline` in a clone runs this too, and must not pull dist from under a running service.
const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const inputs = ['src', ...sources, 'tsconfig.json', 'package-lock.json', 'scripts/build.mjs', 'scripts/bundle.mjs'];
if (inputs.some((path) => changedAt(path) >= changedAt(STAMP))) {
  rmSync('dist', { recursive: true, force: true });
  for (const project of ['.', 'src/web/page']) {
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', project], { stdio: 'inherit' });
  }
  cpSync('src/web/page', 'dist/web/page', { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
  // It needs a dependency, which may only just have been installed.
  await (await import('./bundle.mjs')).bundleCommandLine();
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, '');
}
