import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { scratch, simulated } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';

it.for([
  ['with dates', ['--start', '2026-01-05T12:00Z']],
  ['without dates', []],
])('results.nc %s passes the strictest check of CF 1.8', async ([, flags], context) => {
  const checker = programOrSkip(context, 'compliance-checker', 'pip install compliance-checker');
  const out = scratch();
  await succeeds('process', simulated('seas/storm/pressure.csv'), '--out', out, '--reference', 'gauge', ...flags);
  const args = ['--test', 'cf:1.8', '--criteria', 'strict', join(out, 'results.nc')];
  const { status, stdout } = spawnSync(checker, args, { encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, expect.stringContaining('All tests passed')]);
});
