import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { eventually, settingsFile } from '../support/cli.js';
import { exampleIn } from '../support/docs.js';
import { inRepository, scratch } from '../support/files.js';

const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd })).stdout.trim();

const SOURCES = {
  'npm pack': async (project) => `./${await run(project, 'npm', 'pack', '--silent', inRepository(''))}`,
  'a git URL': () => `git+${pathToFileURL(inRepository('.git'))}`,
};

const TYPED_USE = `
  import { ofType, recoverSea } from 'crestline';
  import { computeWave } from 'crestline/solver';
  import { of } from 'rxjs';
  const records = of({ time: [0], pressure: [1] }).pipe(recoverSea({ sensor: 'a', site: { reference: 'gauge' } }));
  records.pipe(ofType('wave')).subscribe(({ height }) => height.toFixed(2));
  // @ts-expect-error
  records.pipe(ofType('status')).subscribe(({ height }) => height);
  // @ts-expect-error
  recoverSea({ sensor: 'a', site: { reference: 'gauge', density: 'salt' } });
  // @ts-expect-error
  computeWave({ depth: 'deep' });`;

async function expectDemoToRun(command) {
  const demo = spawn(command, ['demo', '--config', settingsFile()], { stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => demo.kill('SIGKILL'));
  const [page] = String(await once(demo.stdout, 'data')).match(/http\S+/);
  const html = await (await fetch(page)).text();
  const assets = [...html.matchAll(/(?:src|href)="([^"#]+\.(?:js|css))"/g)].map(([, path]) => new URL(path, page));
  expect(assets).not.toEqual([]);
  for (const asset of assets) expect((await fetch(asset)).status, asset.href).toBe(200);
  await eventually(async () => {
    expect(await (await fetch(`${page}/metrics`)).text()).toMatch(/^crestline_solves_total\S* [1-9]/m);
  });
  demo.kill();
  expect(await once(demo, 'exit')).toEqual([0, null]);
}

it.each(Object.keys(SOURCES))('installed from %s, the commands and the typed library work', async (source) => {
  const project = scratch();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', await SOURCES[source](project));
  const command = join(project, 'node_modules/.bin/crestline');

  const record = inRepository('test/data/seas/calm/pressure.csv');
  await run(project, command, 'process', record, '--out', 'out', '--reference', 'gauge');
  expect(readFileSync(join(project, 'out/waves.csv'), 'utf8').split('\n').length).toBeGreaterThan(50);
  await expectDemoToRun(command);

  const { code, printed } = exampleIn('docs/library.md');
  expect(await run(project, process.execPath, '--input-type=module', '--eval', code)).toBe(printed);
  const titleOfSchema = "require('crestline/schema/records.json').title";
  expect(await run(project, process.execPath, '--print', titleOfSchema)).toBe("Crestline's records");

  writeFileSync(join(project, 'use.ts'), TYPED_USE);
  const compiler = inRepository('node_modules/typescript/bin/tsc');
  await run(project, process.execPath, compiler, '--noEmit', '--strict', '--module', 'nodenext', 'use.ts');
});
