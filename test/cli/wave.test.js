import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crestline, succeeds } from '../support/cli.js';
import { fileWith, readJson, readJsonLines, scratch, simulated } from '../support/files.js';
import { expectWithin } from '../support/numbers.js';

const json = async (...args) => JSON.parse(await succeeds(...args));

describe('wave and recover', () => {
  it.each([['--period', 8, '--vorticity', -0.2], ['--solitary']])(
    'make a round trip with %s, and draw it',
    async (...extent) => {
      const plot = join(scratch(), 'wave.svg');
      const printed = await succeeds('wave', '--depth', 10, '--height', 3, ...extent);
      const back = await json('recover', fileWith(printed, 'case.json'), '--plot', plot);

      expect(back).toMatchObject({ converged: true, overhanging: false, stagnationPoints: [] });
      expect(back.eta.length).toBeGreaterThanOrEqual(64);
      for (const figure of ['depth', 'height', 'bernoulliSurface', 'bernoulliBed']) {
        expectWithin(back[figure], JSON.parse(printed)[figure], 1e-8);
      }
      const svg = readFileSync(plot, 'utf8');
      expect(svg).toMatch(/^<svg.*Pressure on the bed.*H = 3 m, d = 10 m.*streamlines.*<\/svg>$/m);
      expect(svg).not.toMatch(/NaN|undefined|Infinity/);
    },
  );

  it('recover reads two columns, with the unit from the name and flags for the rest', async () => {
    const { x, pressure, wavelength } = readJson(simulated('steady/vorticity-unknown/input.json'));
    const csv = fileWith(
      `pressure (kPa);x (m)\n${x.map((at, i) => `${pressure[i] / 1000};${at}\n`.replaceAll('.', ',')).join('')}`,
    );
    const { stdout, stderr } = await crestline('recover', csv, '--wavelength', wavelength, '--vorticity', 'unknown');
    expect(JSON.parse(stdout).vorticity).toBeCloseTo(1.1205712828731602, 7);
    expect(stderr).toBe('Assumed density 1025, gravity 9.81.\n');
  });

  it('wave writes a record that process recovers', async () => {
    const out = scratch();
    const record = join(out, 'sensor.csv');
    await succeeds(
      'wave',
      '--depth',
      12,
      '--height',
      4,
      '--period',
      9,
      '--record',
      record,
      '--sensor-height',
      2,
      '--duration',
      90,
    );
    await succeeds('process', record, '--out', out, '--sensor-height', 2);
    expectWithin(readJsonLines(join(out, 'segments.jsonl'))[3].height, 4, 0.005);
  });

  it('a buried sensor makes the round trip too', async () => {
    const [record, out] = [join(scratch(), 'buried.csv'), scratch()];
    await succeeds('wave', '--depth', 4, '--height', 1.5, '--period', 7, '--record', record, '--burial', 1);
    expect(await succeeds('process', record, '--out', out, '--burial', 1)).toMatch(/sensor buried 1 m/);
    const { height, depth } = readJsonLines(join(out, 'segments.jsonl'))[20];
    expectWithin(height, 1.5, 0.005);
    expectWithin(depth, 4, 0.001);
  });

  it.each([
    [() => ['process', fileWith('t,p\n0,1'), '--out', scratch(), '--burial', 1, '--sensor-height', 1], /not both/],
    [() => ['wave', '--depth', 1, '--height', 0.9, '--solitary'], /beyond the highest wave .* 0\.83\d\d m/],
    [() => ['wave', '--depth', -1, '--height', 1, '--length', 9], /positive number/],
    [() => ['wave', '--depth', 1, '--height', 0.1], /exactly one of/],
    [() => ['recover', fileWith('{"kind": ')], /not valid JSON/],
    [() => ['recover', fileWith('0,1\n1,2')], /Add --wavelength or --solitary/],
    [() => ['recover', fileWith('x,p\n0,1\n1,oops'), '--solitary'], /line 3 is not two numbers/],
    [() => ['recover', fileWith('x_ft,p\n0,1\n1,2'), '--solitary'], /distance in metres/],
    [() => ['recover', fileWith('0,1\n1,2'), '--solitary'], /2 points/],
  ])('exit with 2 and name the cause (case %#)', async (args, message) => {
    const { status, stderr } = await crestline(...args());
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
