// Joins the compiled command line into a few files, in place. Node takes longer to load its hundreds of modules one by
// one than Crestline takes to solve hours of readings. The library and the worker threads keep their own modules.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const FOLDER = resolve('dist/cli');
/** Those that most commands load. The others are loaded from node_modules when they are needed. */
const BUNDLED_PACKAGES = ['commander', 'csv-parse', 'd3-array', 'internmap', 'luxon', 'rxjs', 'tslib', 'yaml', 'zod'];
/** Packages in CommonJS need it for Node's own modules. */
const REQUIRE = `const require = (await import('node:module')).createRequire(import.meta.url);`;

/** A module finds workers and files from its own URL, so it keeps the one that it has in dist. */
function keepingOwnUrl({ path }) {
  const own = relative(FOLDER, path).replaceAll(sep, '/');
  const source = readFileSync(path, 'utf8');
  return { contents: source.replaceAll('import.meta.url', `new URL('${own}', import.meta.url).href`) };
}

function licenceOf(name) {
  const folder = join('node_modules', name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

export async function bundleCommandLine() {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  await build({
    entryPoints: [join(FOLDER, 'main.js')],
    outdir: FOLDER,
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name)),
    // To Node, RxJS offers only its build for ES5, which cannot be pruned.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    banner: { js: REQUIRE },
    plugins: [{ name: 'module-urls', setup: ({ onLoad }) => onLoad({ filter: /\.js$/ }, keepingOwnUrl) }],
  });
  writeFileSync(join(FOLDER, 'LICENSES.txt'), BUNDLED_PACKAGES.map(licenceOf).join('\n\n'));
}
