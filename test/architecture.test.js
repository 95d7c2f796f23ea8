import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inRepository } from './support/files.js';

const BASE = ['model', 'platform'];
const PARTS = [...BASE, 'solver', 'ingest', 'pipeline', 'store', 'kafka', 'settings', 'sinks', 'figures', 'web'];
const MAY_IMPORT = {
  solver: [],
  model: [],
  platform: [],
  ingest: BASE,
  pipeline: ['model', 'solver'],
  store: BASE,
  kafka: BASE,
  settings: BASE,
  sinks: [...BASE, 'kafka'],
  figures: ['model', 'solver'],
  web: [...BASE, 'solver', 'store'],
  simulation: ['model', 'solver'],
  batch: PARTS,
  service: [...PARTS, 'simulation'],
  library: [...PARTS, 'service'],
  cli: [...PARTS, 'simulation', 'batch', 'service'],
  'index.ts': ['model', 'pipeline', 'library'],
};

const files = readdirSync(inRepository('src'), { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll(sep, '/'));

/** Every import of every file, those of types too. A package keeps its name, and a file has its path from `src`. */
const imports = files.flatMap((from) =>
  [...readFileSync(inRepository(`src/${from}`), 'utf8').matchAll(/(?:from |import\(|import )'(.+?)'/g)].map(
    ([, target]) => {
      const isPackage = !target.startsWith('.');
      return { from, to: isPackage ? target : posix.join(posix.dirname(from), target), isPackage };
    },
  ),
);
const ownImports = imports.filter(({ isPackage }) => !isPackage);
const roomOf = (path) => path.split('/')[0];

/** An import as one between two neighbours: the files or folders at which the two paths part. */
function betweenNeighbours({ from, to }) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((name, i) => name !== b[i]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

/** The edges that lie on a cycle or between two. The others are peeled off from both ends. */
function edgesInCycles(edges) {
  const [sources, targets] = [0, 1].map((end) => new Set(edges.map((edge) => edge[end])));
  const kept = edges.filter(([from, to]) => targets.has(from) && sources.has(to));
  return kept.length < edges.length ? edgesInCycles(kept) : [...new Set(kept.map((edge) => edge.join(' → ')))];
}

describe('the source', () => {
  it('has a rule for each of its top folders', () => {
    expect([...new Set(files.map(roomOf))].sort()).toEqual(Object.keys(MAY_IMPORT).sort());
  });

  it.each(Object.entries(MAY_IMPORT))('in src/%s imports only %j', (room, allowed) => {
    const strays = ownImports.filter(
      ({ from, to }) => roomOf(from) === room && ![room, ...allowed].includes(roomOf(to)),
    );
    expect(strays).toEqual([]);
  });

  it('has no cycle among the files and folders of any folder', () => {
    expect(edgesInCycles(ownImports.map(betweenNeighbours))).toEqual([]);
  });

  it('would have a cycle if one import were turned round', () => {
    const { from, to } = ownImports.find((found) => found.from.startsWith('pipeline/alerts/'));
    expect(edgesInCycles([...ownImports, { from: to, to: from }].map(betweenNeighbours))).not.toEqual([]);
  });

  it.each([
    ['solver', []],
    ['pipeline', ['rxjs']],
  ])('in src/%s uses no package but %j, and so does no I/O', (room, packages) => {
    const used = imports.filter(({ from, isPackage }) => isPackage && roomOf(from) === room);
    expect([...new Set(used.map(({ to }) => to))]).toEqual(packages);
  });
});
