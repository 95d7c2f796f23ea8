import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';
import { succeeds } from '../support/cli.js';
import { DEPTH, degreesApart, readingsUnder, SWELL } from '../support/directional-seas.js';
import { fileWith, readCsv, scratch } from '../support/files.js';
import { programOrSkip, pythonWith } from '../support/installed.js';
import { expectWithin } from '../support/numbers.js';

let csv;

beforeAll(() => {
  const random = new Random(1);
  const { puv } = readingsUnder([irregularSea({ depth: DEPTH, ...SWELL }, siteFrom(), random)], random, {
    seconds: 900,
  });
  const rows = Array.from(puv.time, (ms, i) => [
    ms / 1000,
    1025 * 9.81 * puv.pressure[i],
    puv.velocityEast[i],
    puv.velocityNorth[i],
  ]);
  csv = `time_s,pressure_Pa,velocity_east_m_s,velocity_north_m_s\n${rows.join('\n')}\n`;
});

async function processed() {
  const out = scratch();
  await succeeds('process', fileWith(csv), '--out', out, '--reference', 'gauge', '--start', '2026-01-05T12:00Z');
  return { path: join(out, 'directional-spectra.nc'), states: readCsv(join(out, 'sea-state.csv')) };
}

it('directional-spectra.nc passes the check of CF 1.8', async (context) => {
  const checker = programOrSkip(context, 'compliance-checker', 'pip install compliance-checker');
  const args = ['--test', 'cf:1.8', '--criteria', 'strict', (await processed()).path];
  const { status, stdout } = spawnSync(checker, args, { encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, expect.stringContaining('All tests passed')]);
});

it('wavespectra opens it, and finds the heights and the direction of the sea states', async (context) => {
  const python = pythonWith(context, 'wavespectra, netCDF4', 'pip install wavespectra netCDF4');
  const { path, states } = await processed();
  const script = `import json, sys, wavespectra
spectra = wavespectra.read_netcdf(sys.argv[1]).spec
print(json.dumps([spectra.hs().values.tolist(), spectra.dm().values.tolist()]))`;
  const [heights, directions] = JSON.parse(execFileSync(python, ['-c', script, path], { encoding: 'utf8' }));
  expect(heights.length).toBe(states.length);
  for (const [i, state] of states.entries()) {
    expectWithin(heights[i], state.hm0_m, 0.02);
    expect(degreesApart(directions[i], SWELL.direction)).toBeLessThan(4);
  }
});
