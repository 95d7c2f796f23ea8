import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { settingsSchema } from '../src/settings/schema.ts';
import { blocksIn, exampleIn, PAGES } from './support/docs.js';
import { inRepository, readJson, scratch } from './support/files.js';

const read = (path) => readFileSync(inRepository(path), 'utf8');
const node = (...args) => execFileSync(process.execPath, args, { cwd: inRepository(''), encoding: 'utf8' });

function anchorsOf(page) {
  const headings = [...read(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

it('every link in the manual leads somewhere', () => {
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const isSound = existsSync(inRepository(target)) && (!anchor || anchorsOf(target).includes(anchor));
      return isSound ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

it.each(['docs/steady-waves.md', 'docs/library.md'])('the program in %s prints what it says', (page) => {
  const { code, printed } = exampleIn(page);
  expect(node('--input-type=module', '--eval', code).trim()).toBe(printed);
});

it('the benchmarks load, and the manual describes each', () => {
  const { stderr } = spawnSync(process.execPath, [inRepository('bench/main.mjs'), 'unknown'], { encoding: 'utf8' });
  const names = /Choose from: (.+)\./.exec(stderr)?.[1].split(', ');
  expect(names, stderr).toContain('process');
  const page = read('docs/performance.md');
  expect(names.filter((name) => !page.includes(`\`${name}\`:`))).toEqual([]);
});

it('the published JSON Schemas are up to date', () => {
  const folder = scratch();
  node('scripts/schemas.mjs', folder);
  for (const name of ['settings.json', 'records.json']) {
    expect(readJson(inRepository(`config/schema/${name}`)), 'Run npm run schemas').toEqual(
      readJson(join(folder, name)),
    );
  }
});

it("the manual's settings pass the JSON Schema, which refuses what the loader refuses", () => {
  const isValid = new Ajv({ validateFormats: false, strict: false }).compile(
    readJson(inRepository('config/schema/settings.json')),
  );
  const examples = [read('config/crestline.example.yaml'), ...PAGES.flatMap((page) => blocksIn(page, 'yaml'))];
  for (const example of examples) {
    expect(isValid(parse(example)), `${example}${JSON.stringify(isValid.errors)}`).toBe(true);
  }
  for (const faulty of [{ sensor: {} }, { defaults: { density: 1.025 } }, { alerts: [{ crest: 1 }] }]) {
    expect([isValid(faulty), settingsSchema.safeParse(faulty).success]).toEqual([false, false]);
  }
});
