import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { ProgressBar } from '../../src/cli/progress-bar.ts';
import { median } from '../../src/solver/numerics/arrays.ts';
import { crestline, succeeds } from '../support/cli.js';
import { fileWith, publicRecord, readCsv, readJsonLines, scratch, simulated } from '../support/files.js';
import { expectWithin } from '../support/numbers.js';

const STOKES = simulated('trains/stokes-train/pressure.csv');
const heightsIn = (folder) => readJsonLines(join(folder, 'segments.jsonl')).map(({ height }) => height);

describe('process', () => {
  it('writes the surface and the segments, and sums them up', async () => {
    const out = scratch();
    const summary = await succeeds('process', STOKES, '--out', out, '--sensor-height', 0.5, '--reference', 'gauge');
    expect(summary).toMatch(/2400 over 0:09:59[\s\S]*79 periodic, 0 solitary; 79 steady/);

    const rows = readCsv(join(out, 'surface.csv'));
    expect(Object.keys(rows[0]).slice(0, 5)).toEqual(['time_s', 'eta_m', 'depth_m', 'method', 'quality']);
    expect([rows[0].time_s, rows.at(-1).time_s]).toEqual([0, 599.75]);
    expectWithin(median(heightsIn(out)), 3.2, 0.002);
  });

  it('gives each sensor of an array its folder, and its own settings', async () => {
    const out = scratch();
    const config = fileWith('defaults: { reference: gauge }\nsensors: { high: { sensorHeight: 0.5 } }', 'site.yaml');
    await succeeds(
      'process',
      `high=${STOKES}`,
      `low=${STOKES}`,
      '--out',
      out,
      '--config',
      config,
      '--start',
      '2026-01-05',
    );
    const [high, low] = ['high', 'low'].map((sensor) => readCsv(join(out, sensor, 'surface.csv'))[0]);
    expect(high.time).toBe('2026-01-05T00:00:00.000Z');
    expect(high.depth_m - low.depth_m).toBeCloseTo(0.5, 5);
  });

  it.each([
    [[STOKES], /could be gauge or absolute. Give --reference/],
    [[STOKES, '--reference', 'absolute'], /no water over the sensor/],
    [[STOKES, '--reference', 'gauge', '--unit', 'bar'], /the unit is the likely cause/],
    [[STOKES, '--density', '1.025'], /from 900 to 1400/],
    [[STOKES, '--method', 'magic'], /Allowed choices/],
    [[STOKES, '--start', 'noon'], /is not a date/],
    [[STOKES, `b=${STOKES}`], /give every file an id/],
    [['absent.csv'], /absent.csv: it does not exist/],
  ])('exits with 2 and a sentence for bad input (case %#)', async (args, message) => {
    const { status, stdout, stderr } = await crestline('process', ...args, '--out', scratch());
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('process on public records', () => {
  const seaStateOf = async (path, flags) => {
    const out = scratch();
    await succeeds('process', path, '--out', out, '--reference', 'gauge', ...flags.split(' '));
    return readCsv(join(out, 'sea-state.csv')).at(-1);
  };

  it('gives the published Hm0, Tp and H1/3 at Marguerite Reef', async ({ skip }) => {
    const path =
      publicRecord('field/oceanwaves-wavedata/wavedata.csv') ?? skip('CRESTLINE_PUBLIC_DATA does not have it');
    const state = await seaStateOf(path, '--column swPressure.mbar --sensor-height 0.1 --density 1026.7');
    for (const [name, published] of Object.entries({ hm0_m: 0.56511, tp_s: 10.909, h13_m: 0.531 }))
      expectWithin(state[name], published, 0.1);
  });

  it("gives the published Hm0 and Tp of OCEANLYZ's burst", async ({ skip }) => {
    const path =
      publicRecord('field/oceanlyz/waterpressure_1burst.csv') ?? skip('CRESTLINE_PUBLIC_DATA does not have it');
    const state = await seaStateOf(path, '--rate 10 --sensor-height 0.05 --density 1024');
    for (const [name, published] of Object.entries({ hm0_m: 0.3, tp_s: 2.84 }))
      expectWithin(state[name], published, 0.1);
  });

  it('finds the solitary wave in a tank', async ({ skip }) => {
    const path =
      publicRecord('field/pennstate-tank/soliton-09.pressure.csv') ?? skip('CRESTLINE_PUBLIC_DATA does not have it');
    const out = scratch();
    await succeeds('process', path, '--out', out, '--density', 1000);
    const solitary = readJsonLines(join(out, 'segments.jsonl')).filter(({ kind }) => kind === 'solitary');
    expect(solitary).toHaveLength(1);
    expectWithin(solitary[0].height, 0.01462, 0.12);
  });
});

it.each([
  [true, [expect.stringMatching(/█{15}░{15} 50 %, 4 s left/)]],
  [false, []],
])('the progress bar is drawn on a terminal alone (%s)', (isTTY, drawn) => {
  vi.useFakeTimers();
  const write = vi.fn();
  const bar = new ProgressBar(100, { isTTY, write });
  vi.advanceTimersByTime(4000);
  bar.advance(50);
  vi.useRealTimers();
  expect(write.mock.calls.flat()).toEqual(drawn);
});

it('says of a recording with no alerts which rules could not fire, and which name an unknown sensor', async () => {
  const alerts = [
    { name: 'high', crest: 9 },
    { name: 'tsunami', longWave: 0.3 },
    { name: 'misspelt', crest: 0.1, sensors: ['pier1'] },
  ];
  const flags = ['--sensor', 'pier-1', '--reference', 'gauge', '--config', fileWith(JSON.stringify({ alerts }))];
  const { stdout, stderr } = await crestline(
    'process',
    simulated('seas/calm/pressure.csv'),
    ...flags,
    '--out',
    scratch(),
  );
  expect(stdout.match(/(Alerts|Unarmed) .*/g)).toEqual([
    'Alerts     none',
    'Unarmed    tsunami, for 100 % of the time. It needs about an hour of readings to forecast the tide.',
  ]);
  expect(stderr).toContain('The rule misspelt names pier1, which is not under sensors and has no file here.');
});
