import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { blocksIn } from '../support/docs.js';
import { inRepository, readCsv, scratch, simulated } from '../support/files.js';
import { expectAsShown, runLine, stepsIn } from '../support/tutorial.js';

const PAGE = 'docs/tutorial-file.md';

it("the tutorial on a logger's file prints what it shows, and finds the true crest", async () => {
  const folder = scratch();
  cpSync(inRepository('docs/data'), join(folder, 'docs/data'), { recursive: true });
  writeFileSync(join(folder, 'logger.yaml'), blocksIn(PAGE, 'yaml')[0]);

  for (const { command, shown } of stepsIn(PAGE)) expectAsShown(await runLine(command, folder), shown);
  expect(readFileSync(join(folder, 'out/report.html'), 'utf8')).toContain('</svg>');

  const highest = (path) => Math.max(...readCsv(path).map((row) => row.eta_m));
  expect(highest(join(folder, 'out/surface.csv'))).toBeCloseTo(highest(simulated('surf/storm-c/surface.csv')), 1);
});
