import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const simulated = (path) => inRepository(`test/data/${path}`);

/** A public record, or undefined where it is absent. docs/development.md says where they come from. */
export function publicRecord(path) {
  const full = resolve(process.env.CRESTLINE_PUBLIC_DATA ?? '', path);
  return process.env.CRESTLINE_PUBLIC_DATA && existsSync(full) ? full : undefined;
}

/** A folder that is deleted when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function fileWith(content, name = 'record.csv') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const jsonLines = (text) => text.split('\n').filter(Boolean).map(JSON.parse);
export const readJsonLines = (path) => jsonLines(readFileSync(path, 'utf8'));

export function readCsv(path) {
  const [names, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const typed = (cell) => (cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, typed(row[i])])));
}
