import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { blocksIn, printedBy } from '../support/docs.js';
import { inRepository } from '../support/files.js';

/** test/servers/library.test.js runs this one. */
const NEEDS_SERVERS = 'live.mjs';
const codeOf = (name) => readFileSync(inRepository(`examples/${name}`), 'utf8');

it.each(readdirSync(inRepository('examples')).filter((name) => name !== NEEDS_SERVERS))(
  'examples/%s prints what it says',
  (name) => {
    const printed = execFileSync(process.execPath, [inRepository(`examples/${name}`)], { encoding: 'utf8' });
    expect(printedBy(codeOf(name))).not.toBe('');
    expect(printed.trim()).toBe(printedBy(codeOf(name)));
  },
);

it("the manual's live program is the one in examples", () => {
  expect(codeOf(NEEDS_SERVERS)).toContain(blocksIn('docs/library.md', 'js').find((code) => code.includes('fromMqtt')));
});
