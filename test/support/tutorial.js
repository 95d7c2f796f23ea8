// Follows the manual as a reader would: types its commands, and compares what they print with what it shows.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { MAIN } from '../../scripts/servers/crestline.mjs';
import { codeBlocks } from './docs.js';

export const OWN_COMMAND = /^npx crestline /;

/** A date, or else a number. */
const DATE_OR_NUMBER = /(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.\d+)?|\d+(?:\.\d+)?/g;
/** The share by which a figure may differ, so that the manual need not follow the solver's last digits. */
const TOLERANCE = 0.01;

/** Gives what the line prints. Rejects unless it exits with 0. */
export async function runLine(line, cwd) {
  const env = { ...process.env, NODE: process.execPath, MAIN };
  const script = line.replace(OWN_COMMAND, '"$NODE" "$MAIN" ');
  return (await promisify(execFile)('bash', ['-o', 'pipefail', '-c', script], { cwd, env })).stdout;
}

/** Each command of a page, with the block of text that follows it as its output. */
export function stepsIn(page) {
  const blocks = codeBlocks(page);
  return blocks.flatMap(({ language, text }, i) => {
    const shown = blocks[i + 1]?.language === 'text' ? blocks[i + 1].text : '';
    return language === 'sh' ? { command: text.trim(), shown } : [];
  });
}

const wordsOf = (text) =>
  text
    .replace(DATE_OR_NUMBER, (_, date) => date ?? '#')
    .replace(/ +/g, ' ')
    .trim();

const numbersOf = (text) =>
  [...text.matchAll(DATE_OR_NUMBER)].flatMap(([number, date]) => (date ? [] : Number(number)));

/** The words must be the same, the dates the same to the second, and the numbers near. */
export function expectAsShown(printed, shown) {
  expect(wordsOf(printed), printed).toBe(wordsOf(shown));
  const real = numbersOf(printed);
  const wrong = numbersOf(shown).filter((number, i) => Math.abs(real[i] - number) > TOLERANCE * number);
  expect(wrong, printed).toEqual([]);
}
