import { readdirSync, readFileSync } from 'node:fs';
import { inRepository } from './files.js';

const MANUAL = readdirSync(inRepository('docs')).filter((name) => name.endsWith('.md'));
export const PAGES = ['README.md', ...MANUAL.map((name) => `docs/${name}`)];
export const TUTORIALS = PAGES.filter((page) => page.startsWith('docs/tutorial-'));

/** A page's code blocks, in order. */
export function codeBlocks(page) {
  const blocks = readFileSync(inRepository(page), 'utf8').matchAll(/^```(\w*)\n([\s\S]+?)^```/gm);
  return [...blocks].map(([, language, text]) => ({ language, text }));
}

/** The contents of a page's code blocks in one language. */
export const blocksIn = (page, language) =>
  codeBlocks(page).flatMap((block) => (block.language === language ? block.text : []));

/** What a program's comments say that it prints. */
export const printedBy = (code) => [...code.matchAll(/\/\/ prints (.+)/g)].map(([, line]) => line).join('\n');

/** A page's first program that says what it prints. */
export function exampleIn(page) {
  const code = blocksIn(page, 'js').find(printedBy);
  return { code, printed: printedBy(code) };
}
