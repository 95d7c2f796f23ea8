import { readdirSync, readFileSync } from 'node:fs';
import { inRepository } from './files.js';

const MANUAL = readdirSync(inRepository('docs')).filter((name) => name.endsWith('.md'));
export const PAGES = ['README.md', ...MANUAL.map((name) => `docs/${name}`)];

/** The contents of a page's code blocks in one language. */
export function blocksIn(page, language) {
  const blocks = readFileSync(inRepository(page), 'utf8').matchAll(/^```(\w*)\n([\s\S]+?)^```/gm);
  return [...blocks].filter(([, named]) => named === language).map(([, , text]) => text);
}

/** What a program's comments say that it prints. */
export const printedBy = (code) => [...code.matchAll(/\/\/ prints (.+)/g)].map(([, line]) => line).join('\n');

/** A page's first program that says what it prints. */
export function exampleIn(page) {
  const code = blocksIn(page, 'js').find(printedBy);
  return { code, printed: printedBy(code) };
}
