// Compiles the folder assembly into a module that the solver can import. The compiler is 100 MB and is seldom needed,
// so it is fetched here and is no dependency.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMPILER = 'assemblyscript@0.28.20';
const FLAGS = [
  ['-O3', '--enable', 'simd'],
  // No index is checked and nothing is freed, so the module needs no imports.
  ['--noAssert', '--uncheckedBehavior', 'always', '--runtime', 'stub', '--use', 'abort='],
  // In pages of 64 kB, which cost nothing until they are used. Once any memory has grown, V8 slows every typed array.
  ['--initialMemory', '512'],
  // It warns of vectors in functions that are exported only to its other files.
  ['--disableWarning', '112'],
].flat();
const LINE = /.{1,112}/g;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), 'crestline-wasm-'));
const binary = join(folder, 'kernel.wasm');
const compile = ['asc', 'assembly/index.ts', '--outFile', binary, ...FLAGS];
execFileSync('npm', ['exec', '--yes', `--package=${COMPILER}`, '--', ...compile], { stdio: 'inherit' });

const lines = readFileSync(binary, 'base64').match(LINE);
rmSync(folder, { recursive: true });
writeFileSync(
  'src/solver/numerics/kernel-wasm.ts',
  `// Written by \`npm run wasm\` from the folder assembly. Do not edit it.
export const KERNEL_WASM = \`
${lines.join('\n')}
\`;
`,
);
