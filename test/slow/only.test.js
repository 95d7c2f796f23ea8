import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crestline, succeeds } from '../support/cli.js';
import { readCsv, scratch, simulated } from '../support/files.js';
import { pythonWith } from '../support/installed.js';

async function processed(name, ...flags) {
  const out = scratch();
  const summary = await succeeds(
    'process',
    simulated(`${name}/pressure.csv`),
    '--out',
    out,
    '--reference',
    'gauge',
    ...flags,
  );
  return { out, summary, read: (file) => readFileSync(join(out, file), 'utf8') };
}

describe('process --only', () => {
  it.for(['seas/storm', 'trains/cnoidal-train', 'trains/solitary-waves'])(
    'gives the same files of %s, and no others',
    async (name) => {
      const [all, some] = await Promise.all([
        processed(name),
        processed(name, '--only', 'sea-state,waves,surface.csv'),
      ]);
      const files = readdirSync(some.out);
      expect(files).toEqual(['sea-state.csv', 'surface.csv', 'waves.csv']);
      expect(files.filter((file) => some.read(file) !== all.read(file))).toEqual([]);
      expect([/Segments/.test(all.summary), /Segments/.test(some.summary)]).toEqual([true, false]);
    },
  );

  it.for([
    [['--only', 'wave'], /Expected some of surface, segments, waves/],
    [['--only', 'waves', '--parquet'], /Add surface to --only/],
  ])('refuses %j', async ([flags, reason]) => {
    const { status, stderr } = await crestline(
      'process',
      simulated('seas/calm/pressure.csv'),
      '--out',
      scratch(),
      ...flags,
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(reason)]);
  });
});

it.for([
  ['time', ['--start', '2026-01-05T12:00Z'], '2026-01-05 12:00:00.250000+00:00'],
  ['time_s', [], '0.25'],
])(
  'surface.parquet opens in pandas, with its %s and the values of surface.csv',
  async ([time, flags, second], context) => {
    const python = pythonWith(context, 'pandas, pyarrow', 'pip install pandas pyarrow');
    const [csv, parquet] = await Promise.all(
      [[], ['--parquet']].map((more) => processed('seas/storm', '--only', 'surface', ...flags, ...more)),
    );
    expect(readdirSync(parquet.out)).toEqual(['surface.parquet']);

    const script = `import json, sys, pandas
table = pandas.read_parquet(sys.argv[1])
print(json.dumps([list(table.columns), str(table['${time}'][1]), table.eta_m.tolist(), table.method.tolist()]))`;
    const found = JSON.parse(execFileSync(python, ['-c', script, join(parquet.out, 'surface.parquet')]));
    const rows = readCsv(join(csv.out, 'surface.csv'));
    const names = csv.read('surface.csv').split('\n')[0].split(',');
    expect(found).toEqual([names, second, rows.map((row) => row.eta_m), rows.map((row) => row.method)]);
  },
);
