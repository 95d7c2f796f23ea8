import { describe, expect, it } from 'vitest';
import { flagNeeded } from '../../src/batch/deployment.ts';
import { openDeployments } from '../../src/cli/site-flags.ts';
import { parseSettings } from '../../src/settings/load.ts';
import { crestline, succeeds } from '../support/cli.js';
import { fileWith, scratch } from '../support/files.js';
import { range } from '../support/numbers.js';
import { START, simulatedCase } from '../support/pipeline.js';
import { readAll } from '../support/recordings.js';

const HOUR = 3_600_000;
const AIR = 101_325;
const DATED = 'time,p_kPa\n2026-01-05 12:00,50\n2026-01-05 13:00,51\n2026-01-05 14:00,52\n';

async function open(content, flags = {}, settings = '{}') {
  const [deployment] = await openDeployments([fileWith(content)], flags, parseSettings(settings, 'site.yaml', {}));
  return deployment;
}

function unitless(values, rate) {
  return `time_s,pressure\n${Array.from(values, (value, i) => `${i / rate},${value}\n`).join('')}`;
}

describe('a unit that was only assumed', () => {
  const storm = simulatedCase('seas/storm').readings.pressure;
  const waves = (depth, height, period, rate) =>
    unitless(
      range(300 * rate).map((i) => 9810 * (depth + (height / 2) * Math.cos((2 * Math.PI * i) / (period * rate)))),
      rate,
    );

  it.each([
    ['mbar', 100, AIR, undefined],
    ['mbar', 100, 0, 'gauge'],
    ['dbar', 1e4, 0, 'gauge'],
    ['kPa', 1000, AIR, 'absolute'],
    ['mm', 10, 0, 'gauge'],
    ['ubar', 0.1, 0, 'gauge'],
  ])('is doubted for a storm in %s (case %#)', async (unit, pascals, air, reference) => {
    const deployment = await open(
      unitless(
        storm.map((value) => (value + air) / pascals),
        4,
      ),
      { reference },
    );
    expect(flagNeeded(deployment)).toMatch(
      new RegExp(`names no unit.*The likely unit is ${unit},.*Give --unit ${unit}`),
    );
  });

  it.each([
    ['a storm', () => unitless(storm, 4)],
    ['a small tank', () => waves(0.05, 0.01, 1, 10)],
    ['long waves in a flume', () => waves(0.1, 0.02, 5, 25)],
    ['a large flume', () => waves(0.6, 0.15, 3, 10)],
    ['a lagoon', () => waves(1, 0.05, 12, 4)],
    ['swell over a deep sensor', () => waves(60, 0.5, 14, 2)],
    ['a ripple in a deep sensor', () => waves(60, 0.01, 3, 4)],
  ])('stands for %s in Pa', async (_, content) => {
    expect(flagNeeded(await open(content(), { reference: 'gauge' }))).toBeUndefined();
  });

  it('stands once a flag or the settings give it, and is noted where nothing can test it', async () => {
    const shallow = waves(0.2, 0.02, 9, 4);
    expect(await crestline('process', fileWith(shallow), '--out', scratch())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Give --unit'),
    });
    expect(flagNeeded(await open(shallow, { unit: 'Pa' }))).toBeUndefined();
    expect(flagNeeded(await open(shallow, {}, 'defaults: { unit: Pa }'))).toBeUndefined();
    expect((await open(unitless([1884, 1890], 0.01))).notes).toEqual([expect.stringMatching(/in Pa it has 0.188 m/)]);
  });
});

describe("a file's own barometer", () => {
  const OWN = 'time,abs_pressure_kPa,baro_hPa\n2026-01-05 12:00,180,980\n2026-01-05 13:00,181,990\n';

  it('is used, by the corrected clock', async () => {
    const { site, notes } = await open(OWN, { clockOffset: 7200 });
    expect([site.airPressureAt(START + 2.5 * HOUR), notes]).toEqual([98_500, [expect.stringContaining('baro_hPa')]]);
  });

  it('gives way to a flag or a setting', async () => {
    expect((await open(OWN, { barometer: 100_000 })).site.airPressureAt(START)).toBe(100_000);
    expect((await open(OWN, {}, `defaults: { barometer: ${AIR} }`)).site.airPressureAt(START)).toBe(AIR);
  });

  it('is not used if it holds something else', async () => {
    const { site, notes } = await open(OWN.replace(/9\d0$/gm, '3'));
    expect([site.airPressureAt(START), notes]).toEqual([AIR, [expect.stringContaining('is not used')]]);
  });
});

describe('a flag that has no effect', () => {
  it.each([
    [{ timeZone: 'UTC+1' }, DATED.replaceAll(':00,', ':00Z,'), '--time-zone'],
    [{ timeZone: 'UTC+1' }, 'time,p_kPa\n1767614400,50\n', '--time-zone'],
    [{ dateOrder: 'dmy' }, DATED, '--date-order'],
    [{ sheet: 'A' }, DATED, '--sheet'],
  ])('is noted: %j', async (flags, content, flag) => {
    expect((await open(content, flags)).notes).toEqual([expect.stringContaining(`${flag} has no effect`)]);
  });

  it('is not noted where it serves the record, --start or the barometer', async () => {
    const zone = { timeZone: 'UTC+1' };
    const barometer = { file: fileWith('time,baro_hPa\n2026-01-05 12:00,980\n') };
    expect((await open(DATED, zone)).notes).toEqual([]);
    expect((await open('t,p_kPa\n0,50\n', { ...zone, start: '2026-01-05 12:00' })).notes).toEqual([]);
    expect((await open('time,p_kPa\n1767614400,150\n', { ...zone, barometer })).notes).toEqual([]);
  });

  it('is shown in the summary', async () => {
    expect(await succeeds('inspect', fileWith(DATED), '--date-order', 'dmy')).toMatch(
      /Note +--date-order has no effect/,
    );
  });
});

describe("a clock's drift", () => {
  const drift = (seconds, sensor = '') => ({ clockDrift: new Map([[sensor, seconds]]) });
  const errorsOf = async (flags) =>
    (await readAll((await open(DATED, flags)).recording)).time.map((at, i) => at - START - i * HOUR);

  it('grows steadily to the last reading, or to the recovery', async () => {
    expect(await errorsOf(drift(2))).toEqual([0, 1000, 2000]);
    expect(await errorsOf({ ...drift(-2, 'record'), recovered: '2026-01-05T16:00Z' })).toEqual([0, -500, -1000]);
  });

  it.each([
    [drift(3600), DATED, /No clock drifts by 3600 s in 7200 s/],
    [drift(2, 'other'), DATED, /as ID=SECONDS/],
    [drift(2), 't,p\n0,1\n', /has no dates/],
    [{ recovered: '2026-01-06' }, DATED, /--recovered needs --clock-drift/],
  ])('is refused with the remedy (case %#)', async (flags, content, message) => {
    await expect(open(content, flags)).rejects.toThrow(message);
  });
});
