// Compiles assembly/wave-field.ts into a module that the solver can import. The compiler is 100 MB and is seldom needed,
// so it is fetched here and is no dependency.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMPILER = 'assemblyscript@0.28.20';
const FLAGS = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='];
const LINE = /.{1,112}/g;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), 'crestline-wasm-'));
const binary = join(folder, 'wave-field.wasm');
const compile = ['asc', 'assembly/wave-field.ts', '--outFile', binary, ...FLAGS];
execFileSync('npm', ['exec', '--yes', `--package=${COMPILER}`, '--', ...compile], { stdio: 'inherit' });

const lines = readFileSync(binary, 'base64').match(LINE);
rmSync(folder, { recursive: true });
writeFileSync(
  'src/solver/irregular/wave-field-wasm.ts',
  `// Written by \`npm run wasm\` from assembly/wave-field.ts. Do not edit it.
export const WAVE_FIELD_WASM = \`
${lines.join('\n')}
\`;
`,
);
