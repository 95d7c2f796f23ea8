import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { fileWith, publicRecord, readCsv, readJsonLines, scratch, simulated } from '../support/files.js';
import { expectWithin, range } from '../support/numbers.js';
import { START, simulatedCase } from '../support/pipeline.js';

const ABSENT = 'CRESTLINE_PUBLIC_DATA does not have it';

/** A storm with whole-second stamps, a fill value, a spike, a stuck spell, a gap and a bad row. */
function dirtyFile() {
  const { time, pressure } = simulatedCase('seas/storm').readings;
  const valueAt = (i) => ({ 500: 9999, 900: 95_000, 1000: 'oops' })[i] ?? pressure[i >= 1500 && i < 1600 ? 1499 : i];
  const rows = [...time.keys()].filter((i) => i < 2400 && (i < 2000 || i >= 2080));
  return fileWith(
    `time,pressure_Pa\n${rows.map((i) => `${new Date(time[i]).toISOString().slice(0, 19)},${valueAt(i)}\n`).join('')}`,
  );
}

describe('inspect', () => {
  it('says what it understood and what it found', async () => {
    const said = await succeeds('inspect', dirtyFile(), '--reference', 'gauge');
    for (const line of [
      /Format +delimited text/,
      /Columns +pressure from pressure_Pa; time from time/,
      /Rows +2319, of which 1 have no value/,
      /times in UTC, as they name no zone/,
      /1 row could not be read.*line 1002/,
      /Rate +4 Hz/,
      /Gaps +1 too long to bridge: 2026-01-05T12:08:19/,
      /Depth +[78]\.\d+ m/,
      /100 readings were stuck/,
      /stood out as spikes/,
      /Needs +nothing more/,
    ]) {
      expect(said).toMatch(line);
    }
  });

  it('finds the rate under stamps in hundredths, and under tenths that many rows share', async () => {
    for (const [rate, decimals] of [
      [16, 2],
      [32, 1],
    ]) {
      const rows = range(60 * rate).map(
        (i) => `${(i / rate).toFixed(decimals)},${40_000 + 3000 * Math.cos(i / rate)}\n`,
      );
      const said = await succeeds('inspect', fileWith(`time_s,pressure_Pa\n${rows.join('')}`));
      expect(said).toMatch(new RegExp(`Rate +${rate} Hz\n.*Needs +nothing more`, 's'));
    }
  });

  it('and process say why a record gives no waves', async () => {
    const rows = range(400).map((i) => `${i / 4 + 60 * Math.floor(i / 20)},${40_000 + 3000 * Math.cos(i / 4)}\n`);
    const file = fileWith(`time_s,pressure_Pa\n${rows.join('')}`);
    expect(await succeeds('inspect', file)).toMatch(/Needs +other readings .* too short for waves/);
    const summary = await succeeds('process', file, '--out', scratch());
    expect(summary).toMatch(/100 % have no surface, they gave no waves\n +Waves +0, as 400 readings .* too short/);
    expect(summary).not.toMatch(/suspect/);
  });

  it.each([
    ['t,p\n0,100000\n1,100001', '--reference'],
    ['1\n2', '--rate'],
    ['time,p\n05/01/2026 12:00,1', '--date-order'],
    ['t,p1,p2\n0,100,900', '--column'],
  ])('names the flag that %j still needs', async (content, flag) => {
    expect(await succeeds('inspect', fileWith(content))).toMatch(new RegExp(`Needs .*${flag}`));
  });

  it('exits with 2 on a file that no flag can help', async () => {
    expect(await crestline('inspect', fileWith('no numbers'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no rows/),
    });
  });
});

it('a dirty record gives the same files live as from process', async () => {
  const [live, recorded] = [scratch(), scratch()];
  const config = settingsFile({ defaults: { reference: 'gauge', silenceAfter: 3 }, sinks: { files: { path: live } } });
  const flags = [dirtyFile(), '--sensor', 'a'];
  expect(await succeeds('process', ...flags, '--config', config, '--out', recorded)).toMatch(
    /bridged and flagged[\s\S]*stuck/,
  );

  const service = await startService(config);
  await succeeds('replay', ...flags, '--url', service.mqtt, '--speed', 'max');
  await eventually(async () =>
    expect(await service.get('/api/sensors')).toMatchObject([{ silent: true, status: { state: 'ok' } }]),
  );
  await service.stop('SIGTERM');
  for (const name of ['surface.csv', 'waves.csv', 'sea-state.csv', 'status.jsonl']) {
    expect(readFileSync(join(live, 'a', name), 'utf8')).toBe(readFileSync(join(recorded, name), 'utf8'));
  }
  expect(readCsv(join(recorded, 'surface.csv'))).toContainEqual(
    expect.objectContaining({ eta_m: '', quality: 4, method: 'none' }),
  );
});

it('unmarked bursts are cut, and placed, by their length', async () => {
  const { pressure } = simulatedCase('seas/storm').readings;
  const file = fileWith(pressure.map((value, i) => value + 1000 * Math.floor(i / 1600)).join('\n'));
  const out = scratch();
  const flags = '--rate 4 --reference gauge --start 2026-01-05T12:00Z --burst 400 --burst-every 3600 --elevation -9';
  expect(await succeeds('process', file, '--out', out, ...flags.split(' '))).toMatch(/Bursts +3, of 400 s/);
  const states = readCsv(join(out, 'sea-state.csv'));
  expect(states.map(({ start }) => (Date.parse(start) - START) / 3_600_000)).toEqual([0, 1, 2]);
  for (const [i, { level_m }] of states.entries()) expect(level_m).toBeCloseTo(-1 + 0.1 * i, 1);
});

it('a file of currents gives what a fixed current does', async () => {
  const currents = fileWith('time,current\n2026-01-05 12:00,0.4\n2026-01-05 12:30,0.4');
  const [fixed, varying] = await Promise.all(
    [0.4, currents].map(async (current) => {
      const out = scratch();
      const flags = ['--start', '2026-01-05T12:00Z', '--reference', 'gauge', '--current', current, '--out', out];
      await succeeds('process', simulated('trains/stokes-train/pressure.csv'), ...flags);
      return readJsonLines(join(out, 'segments.jsonl'));
    }),
  );
  expect(varying).toEqual(fixed);
});

describe('on public records', () => {
  it('a raw deployment shows its time in air, descent, dropouts and offset, and gives waves only from the bed', async ({
    skip,
  }) => {
    const folder = publicRecord('field/owhl-marguerite') ?? skip(ABSENT);
    const [first, second, air] = ['20160819_1820_00', '20160819_1900_00', '201608_airpressure'].map((name) =>
      join(folder, `${name}.csv`),
    );
    const flags = [second, first, '--barometer', air, '--sensor-height', 0.1];
    const out = scratch();
    for (const said of [await succeeds('inspect', ...flags), await succeeds('process', ...flags, '--out', out)]) {
      expect(said).toMatch(/In air .*18:20:00Z to \S+18:30/);
      expect(said).toMatch(/Descent .*18:30\S+ to \S+18:58/);
      expect(said).toMatch(/Dropouts +3, of 12 readings.*18:59:51Z.*19:08:32Z.*19:10:55Z/);
      expect(Math.round(/Offset +it reads ([\d.]+) mbar over/.exec(said)[1])).toBe(14);
    }
    const waves = readCsv(join(out, 'waves.csv'));
    expect([waves.length > 120, waves[0].time > '2016-08-19T18:58']).toEqual([true, true]);
    expect(Math.max(...waves.map(({ height_m }) => height_m))).toBeLessThan(1.3);
  });

  it("OCEANLYZ's five bursts give their published wave heights", async ({ skip }) => {
    const path = publicRecord('field/oceanlyz/waterpressure_5burst.csv') ?? skip(ABSENT);
    const out = scratch();
    await succeeds(
      'process',
      path,
      '--out',
      out,
      ...'--rate 10 --burst 1024 --sensor-height 0.05 --density 1024'.split(' '),
    );
    const states = readCsv(join(out, 'sea-state.csv'));
    expect(states).toHaveLength(5);
    for (const [i, hm0] of [0.32, 0.33, 0.35, 0.35, 0.36].entries()) expectWithin(states[i].hm0_m, hm0, 0.1);
  });

  it.for([
    ['formats/seabird-sbe26plus/20131013.presf.log', 'out-of-water'],
    ['formats/seabird-sbe26plus/20140105.presf.log', 'too-short'],
    ['formats/vanessen-diver/Cera-Diver.csv', 'out-of-water'],
    ['formats/solinst-levelogger/0812NU08.csv', 'too-slow'],
    ['field/dart-tohoku/21418.txt', 'too-slow'],
  ])('%s gives no waves, since it is %s', async ([name, state], { skip }) => {
    const out = scratch();
    await succeeds('process', publicRecord(name) ?? skip(ABSENT), '--out', out);
    expect([readJsonLines(join(out, 'status.jsonl'))[0].state, readCsv(join(out, 'waves.csv'))]).toEqual([state, []]);
  });
});
