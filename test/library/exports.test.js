import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { inRepository } from '../support/files.js';

const withoutComments = (path) => readFileSync(path, 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');

/** The names that a file of declarations takes from others, each with its file. `keyword` is import or export. */
function namesTaken(path, keyword) {
  const lines = withoutComments(path).matchAll(
    new RegExp(`^${keyword} (?:type )?\\{(.+?)\\} from '(\\..+)\\.[tj]s'`, 'gm'),
  );
  return [...lines].flatMap(([, names, from]) =>
    names.match(/\b(?!type\b)\w+/g).map((name) => ({ name, path: join(dirname(path), `${from}.d.ts`) })),
  );
}

/** The types of Crestline's own that a declaration names, and that their files export. */
function typesNamedBy({ name, path }) {
  const statements = withoutComments(path).split(/^(?=\w)/m);
  const nameOf = (statement) => /^(?:export )?(?:declare )?\w+ (\w+)/.exec(statement)?.[1];
  const words = statements.filter((statement) => nameOf(statement) === name).flatMap((text) => text.match(/\w+/g));
  const own = statements.filter((statement) => /^export (interface|type) /.test(statement)).map(nameOf);
  const imported = namesTaken(path, 'import').map((taken) => taken.name);
  return [...own, ...imported].filter((type) => /^[A-Z][a-z]/.test(type) && words.includes(type));
}

it.each(['dist/index.d.ts', 'dist/solver/index.d.ts'])('%s exports every type in its signatures', (entry) => {
  const exported = namesTaken(inRepository(entry), 'export');
  const named = new Set(exported.flatMap(typesNamedBy));
  expect(named.size).toBeGreaterThan(10);
  expect([...named].filter((type) => !exported.some(({ name }) => name === type))).toEqual([]);
});
