import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { fileWith, readCsv, scratch, simulated } from '../support/files.js';
import { pythonWith } from '../support/installed.js';
import { expectWithin, range } from '../support/numbers.js';

async function processed(path, ...flags) {
  const out = scratch();
  await succeeds('process', path, '--out', out, '--reference', 'gauge', ...flags);
  return out;
}

/** Evaluates a Python expression of `data`, the file as xarray opens it. */
function withXarray(context, folder, expression) {
  const python = pythonWith(context, 'xarray, netCDF4', 'apt-get install python3-xarray python3-netcdf4');
  const script = `import json, sys, xarray\ndata = xarray.open_dataset(sys.argv[1])\nprint(json.dumps(${expression}))`;
  return JSON.parse(
    execFileSync(python, ['-c', script, join(folder, 'results.nc')], { encoding: 'utf8', maxBuffer: 1 << 26 }),
  );
}

const STORM = simulated('seas/storm/pressure.csv');

describe('results.nc', () => {
  it('opens in xarray, with dates and the values of the CSV files', async (context) => {
    const out = await processed(STORM, '--start', '2026-01-05T12:00Z', '--sea-state-span', 600);
    expect(readdirSync(out)).toEqual([
      'alerts.jsonl',
      'arming.jsonl',
      'report.html',
      'results.nc',
      'sea-state.csv',
      'segments.jsonl',
      'status.jsonl',
      'surface.csv',
      'waves.csv',
    ]);
    const found = withXarray(
      context,
      out,
      `{
      'second': str(data.time.values[1]), 'name': data.hm0.standard_name, 'shape': data.spectrum.dims,
      'method': data.method.flag_meanings.split()[int(data.method[2000])],
      'fromSpectrum': float(4 * data.spectrum.isel(sea_state_time=-1).sel(frequency=slice(0.04, None)).integrate('frequency') ** 0.5),
      **{name: data[name].values.tolist() for name in ['eta', 'wave_height', 'hm0']}}`,
    );

    expect(found).toMatchObject({
      second: '2026-01-05T12:00:00.250000000',
      name: 'sea_surface_wave_significant_height',
      shape: ['frequency', 'sea_state_time'],
      method: 'irregular',
    });
    const column = (file, name) => readCsv(join(out, file)).map((row) => Math.fround(row[name]));
    expect(found.eta).toEqual(column('surface.csv', 'eta_m'));
    expect(found.wave_height).toEqual(column('waves.csv', 'height_m'));
    expect(found.hm0).toEqual(column('sea-state.csv', 'hm0_m'));
    expectWithin(found.fromSpectrum, found.hm0.at(-1), 0.01);
  });

  it.for([3, 70_001])('holds all of %d samples of still water, and no waves', async (count, context) => {
    const out = await processed(
      fileWith(
        range(count)
          .map(() => '50000\n')
          .join(''),
      ),
      '--rate',
      10,
    );
    expect(
      withXarray(context, out, `[data.time.size, int(data.time.values[-1]) / 1e6, 'wave_height' in data]`),
    ).toEqual([count, 100 * (count - 1), false]);
  });
});
