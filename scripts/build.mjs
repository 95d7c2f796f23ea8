// Compiles the source into dist, after installing the dependencies if a fresh clone has none.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing the dependencies. This happens once.');
  execSync('npm ci --include=dev', { stdio: 'inherit' });
}

rmSync('dist', { recursive: true, force: true });
for (const project of ['.', 'src/web/page']) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', project], { stdio: 'inherit' });
}
cpSync('src/web/page', 'dist/web/page', { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
chmodSync('dist/cli/main.js', 0o755);
