import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { settingsSchema } from '../src/settings/schema.ts';
import { blocksIn, PAGES, printedBy } from './support/docs.js';
import { inRepository, readJson, scratch } from './support/files.js';

const read = (path) => readFileSync(inRepository(path), 'utf8');
const node = (...args) => execFileSync(process.execPath, args, { cwd: inRepository(''), encoding: 'utf8' });

function anchorsOf(page) {
  const headings = [...read(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

/** What each program prints. They are put inside the package, so that they can import it by its name. */
function runInOneProcess(programs) {
  const cache = inRepository('.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'examples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  const steps = programs.map((code, i) => {
    const path = join(folder, `${i}.mjs`);
    writeFileSync(path, code);
    return `await import(${JSON.stringify(pathToFileURL(path))}); console.log('\\f');`;
  });
  const printed = node('--input-type=module', '--eval', steps.join('\n'));
  return printed.split('\f').map((output) => output.trim());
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

describe('the page on the library', () => {
  const LIBRARY = 'docs/library.md';
  const programs = blocksIn(LIBRARY, 'js');
  const entryPoints = Object.entries(readJson(inRepository('package.json')).exports).filter(([, { types }]) => types);

  it.each(entryPoints)('names every export of %s, and has a section and an example for each value', (_, { types }) => {
    const lists = [...read(types).matchAll(/^export (type )?\{(.+?)\}/gm)];
    const exported = lists.flatMap(([, ofTypes, list]) =>
      [...list.matchAll(/(type )?(\w+)/g)].map(([, isType, name]) => ({ name, isValue: !ofTypes && !isType })),
    );
    expect(exported.length).toBeGreaterThan(10);

    const sections = read(LIBRARY).split(/^#+ /m);
    const hasExample = (name) =>
      sections.some((text) => new RegExp(`^\`${name}\\b[^]+\`\`\`js[^]+\\b${name}\\b`).test(text));
    const isNamed = (name) => sections.some((text) => text.includes(`\`${name}\``));
    expect(exported.filter(({ name, isValue }) => !(isValue ? hasExample(name) : isNamed(name)))).toEqual([]);
  });

  it('has programs that print what they say', () => {
    // Nothing connects until it is subscribed to. test/servers/library.test.js runs the program that does.
    const needsServers = (code) => code.includes('fromMqtt') && code.includes('.subscribe(');
    const runnable = programs.filter((code) => !needsServers(code));
    expect(programs.length - runnable.length).toBe(1);

    const outputs = runInOneProcess(runnable);
    for (const [i, code] of runnable.entries()) expect.soft(outputs[i], code).toBe(printedBy(code));
  });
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
  for (const name of ['settings.json', 'records.json', 'openapi.json']) {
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
