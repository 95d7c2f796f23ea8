import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';
import { inRepository } from './support/files.js';

const MAY_IMPORT = {
  solver: [],
  records: [],
  ingest: ['records'],
  pipeline: ['records', 'solver'],
  store: ['records'],
  kafka: ['records'],
  sinks: ['records', 'kafka'],
  settings: ['records'],
  figures: ['records', 'solver'],
  web: ['records', 'store', 'solver'],
};
const SOURCE = inRepository('src');

function importsOf(room) {
  const files = readdirSync(join(SOURCE, room), { recursive: true }).filter((name) => name.endsWith('.ts'));
  return files.flatMap((name) => {
    const path = join(SOURCE, room, name);
    const targets = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(.+?)'/g)].map(([, target]) => target);
    return targets.map((target) => ({
      name,
      target,
      room: relative(SOURCE, join(dirname(path), target)).split(sep)[0],
    }));
  });
}

it.each(Object.entries(MAY_IMPORT))('src/%s imports only %j', (room, allowed) => {
  const imports = importsOf(room);
  expect(imports).not.toEqual([]);
  expect(imports.filter((found) => ![room, ...allowed].includes(found.room))).toEqual([]);
});

it('the solver needs neither Node nor RxJS', () => {
  const packages = importsOf('solver').filter(({ target }) => !target.startsWith('.'));
  expect([...new Set(packages.map(({ target }) => target))]).toEqual(['fft.js']);
});
