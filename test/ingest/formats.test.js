import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import Libsql from 'libsql';
import { describe, expect, it } from 'vitest';
import { meanPressure } from '../../src/batch/inspection.ts';
import { Recording } from '../../src/ingest/files/recording.ts';
import { siteFrom } from '../../src/model/site.ts';
import { damaged, expectReadOrRefused } from '../support/damage.js';
import { fileWith, publicRecord, scratch, simulated } from '../support/files.js';
import { read, readAll } from '../support/recordings.js';

const NOON = Date.UTC(2026, 0, 15, 12);

function database(sql) {
  const path = join(scratch(), 'logger.rsk');
  const file = new Libsql(path);
  file.exec(`PRAGMA page_size = 512; ${sql}`);
  file.close();
  return readFileSync(path);
}

function fixture(name) {
  const content = readFileSync(simulated(`formats/${name}`));
  return name.endsWith('.sql') ? database(content) : content;
}

const FIXTURES = [
  ['owhl.csv', 'Open Wave Height Logger', 'mbar', 'absolute', [0, 250, 500], [1500.1, 1502.5, 1504]],
  ['hobo.csv', 'Onset HOBO', 'psi', 'absolute', [0, 1000, 2000], [20.101, 20.152, 20.203]],
  ['toa5.dat', 'Campbell TOA5', 'kPa', undefined, [0, 500, 1000], [40.5, Number.NaN, 41.25]],
  ['solinst.csv', 'Solinst CSV', 'ftH2O', undefined, [0, 125, 250], [6.5, 6.6, 6.7]],
  ['solinst.xle', 'Solinst .xle', 'cmH2O', undefined, [0, 500, 1000], [200.5, 201.5, 202.5]],
  ['solinst.lev', 'Solinst .lev', 'mH2O', undefined, [0, 60_000, 120_000], [2.01, 2.02, 2.03]],
  ['diver.mon', 'Van Essen Diver', 'cmH2O', 'absolute', [0, 60_000, 120_000], [1201.5, 1202.5, 1203.5]],
  ['diver.csv', 'Van Essen Diver', 'cmH2O', 'absolute', [0, 60_000, 120_000], [1201.5, 1202.5, 1203.5]],
  ['dart.txt', 'NDBC DART', 'm', 'gauge', [0, 60_000, 120_000], [4000.11, 4000.12, 4000.125]],
  ['sea-bird.log', 'Sea-Bird SBE 26plus', 'psi', 'absolute', [0, 1002, 2000], [30.1, 30.2, 30.3]],
  ['sea-bird.cap', 'Sea-Bird SBE 26plus', 'psi', 'absolute', [0, 250, 500], [30.1, 30.2, 30.3]],
  ['rbr.sql', 'RBR .rsk', 'dbar', 'absolute', [0, 167, 333], [15.1, Number.NaN, 15.3]],
];

describe.each(FIXTURES)('%s', (name, format, unit, reference, times, pressure) => {
  it('is known by its content, and read', async () => {
    const expected = {
      format,
      unit,
      reference,
      time: times.map((time) => NOON + time),
      pressure,
      unreadable: undefined,
    };
    expect(await read([fixture(name)])).toMatchObject(expected);
    if (format === 'RBR .rsk') return;
    expect(await read([gzipSync(fixture(name))])).toMatchObject(expected);
    if (/\.(csv|dat)$/.test(name)) expect(await read(`Pier survey\n\n${fixture(name)}`)).toMatchObject(expected);
  });

  it('ends in readings or a named error, however it is damaged', async () => {
    await expectReadOrRefused(damaged(fixture(name)), { numRuns: 200 });
  });
});

describe('an RBR file', () => {
  const BASE = `
    CREATE TABLE channels (channelID INTEGER PRIMARY KEY, longName TEXT, units TEXT);
    INSERT INTO channels VALUES (1, 'Pressure', 'dbar'), (2, 'Sea pressure', 'dbar'), (3, 'Depth', 'm');
    CREATE TABLE data (tstamp long, channel01 DOUBLE, channel02 DOUBLE, channel03 DOUBLE);
    INSERT INTO data VALUES (${NOON}, 18.5, 8.5, 8.4);`;
  const setTo = (table, hours) =>
    database(`${BASE} CREATE TABLE ${table} (key, value); INSERT INTO ${table} VALUES ('OFFSET_FROM_UTC', '${hours}')`);

  it('gives the measured pressure, with the air that the logger took off', async () => {
    expect(await read([database(BASE)])).toMatchObject({ pressure: [18.5], reference: 'absolute', barometer: 100_000 });
    expect(await read([database(BASE)], { column: 'Sea pressure' })).toMatchObject({
      pressure: [8.5],
      reference: 'gauge',
    });
  });

  it.each([
    ['parameterKeys', '-5.0', 5],
    ['setting', '5.5', -5.5],
    ['parameterKeys', 'NaN', 0],
  ])('has its clock put to UTC by %s of %s', async (table, offset, hours) => {
    expect((await read([setTo(table, offset)])).time).toEqual([NOON + hours * 3_600_000]);
  });

  it('takes the zone that the user gives, and says what that overrules', async () => {
    expect(await read([setTo('parameterKeys', -5)], { timeZone: 'UTC+1' })).toMatchObject({
      time: [NOON - 3_600_000],
      notes: ['says UTC-5, but --time-zone UTC+1 overrules it'],
    });
  });
});

it('leaves nothing beside an RBR file', async () => {
  const path = fileWith(fixture('rbr.sql'), 'a b?.rsk');
  await readAll(await Recording.open([path], {}));
  expect(readdirSync(dirname(path))).toEqual(['a b?.rsk']);
});

// The values are those that the samples' own notes give. Times are as written, where the file names no zone.
it.for([
  ['formats/solinst-levelogger/solinst.xle', 1000, '2017-05-04T12:45', '2017-05-14T22:30', 108_522.2],
  ['formats/solinst-levelogger/JDM1_20060130_CST_SL0652.lev', 4163, '2005-12-18T08:00', '2006-01-30T16:30', 17_481.2],
  ['formats/solinst-levelogger/0812NU08.csv', 2967, '2012-08-21T11:00', '2012-09-21T08:30', 11_158.4],
  ['formats/vanessen-diver/VEI_X2427_220223095229_X2427.MON', 14_273, '2021-11-15T19:00', '2022-02-22T21:40', 111_363],
  ['formats/vanessen-diver/Cera-Diver.csv', 5874, '2015-08-18T08:15:48', '2015-10-06T06:51:48', 102_187.6],
  ['formats/rbr-rsk/060130_20150904_1159.rsk', 9121, '2015-09-04T15:32:12', '2015-09-04T15:57:32', 1_777_152.4],
  [
    'formats/seabird-sbe26plus/20131013.presf.log',
    3072,
    '2013-10-13T00:00:24.290',
    '2013-10-13T18:17:29.188',
    102_431.9,
  ],
  [
    'formats/seabird-sbe26plus/20140105.presf.log',
    480,
    '2014-01-05T00:05:25.669',
    '2014-01-05T23:05:45.520',
    1_439_608.6,
  ],
  [
    'formats/campbell-toa5/COMPASS_GCW_TR_432_WaterLevel600B_20251231235903.dat',
    3871,
    '2025-11-21T13:45',
    '2025-12-31T23:45',
    5480.6,
  ],
  [
    'formats/onset-hobo/Pressure_011721_876_profiling.csv',
    20_765,
    '2021-01-17T19:00',
    '2021-01-18T00:46:04',
    103_370.6,
  ],
  ['formats/onset-hobo/Depth_012221_877_wRAD.csv', 451, '2021-01-22T22:00', '2021-01-23T05:30', 102_412.8],
  ['formats/nortek-wad/test_data.wad', 999, '2008-01-17T15:01:01', '2008-01-17T15:17:39', 134_557.7],
  ['formats/ossi-wave-gauge/ossi-2-bursts.csv', 70_798, '2014-07-14T09:00', '2014-07-14T10:58:59.900', -526.5],
  ['formats/rbr-text/RBR_RSK_Test.txt', 14, '2014-05-13T10:45', '2014-05-13T10:45:03.250', 233_044.4],
  ['formats/rbr-text/RBR-01.dat', 179, '2008-10-06T07:30', '2008-10-06T08:59', 102_720.5],
  ['formats/trublue/trueblu.csv', 172, '2015-04-20T11:00', '2015-04-20T11:00:35.930', 101_540.1],
  ['formats/netcdf4/water.csv.nc', 149, '2015-04-20T11:18:51', '2015-04-20T11:21:19', 101_542.64],
  ['formats/netcdf4/atmpres.cdf', 7497, '2016-08-03T17:01', '2016-10-20T19:01', 101_626.68, { unit: 'dbar' }],
  ['field/owhl-marguerite/20160819_1820_00.csv', 9596, '2016-08-19T18:20', '2016-08-19T18:59:59.750', 150_527.1],
  ['field/owhl-marguerite/20160819_1900_00.csv', 4792, '2016-08-19T19:00', '2016-08-19T19:19:59.750', 208_988.6],
  ['field/oceanwaves-wavedata/wavedata.csv', 7200, '2016-08-19T19:15', '2016-08-19T19:44:59.750', 105_264.9],
  ['field/dart-tohoku/21418.txt', 2952, '2011-03-11T00:00', '2011-03-14T23:45', 5662.549 * 1025 * 9.81],
])('%s has its rows, times and mean pressure', async ([name, rows, first, last, mean, options = {}], { skip }) => {
  const recording = await Recording.open(
    [publicRecord(name) ?? skip('CRESTLINE_PUBLIC_DATA does not have it')],
    options,
  );
  const { time, unreadable } = await readAll(recording);
  expect([time.length, time[0], time.at(-1), unreadable]).toEqual([
    rows,
    Date.parse(`${first}Z`),
    Date.parse(`${last}Z`),
    undefined,
  ]);
  expect(Math.abs(meanPressure(recording.files[0], siteFrom()) - mean)).toBeLessThan(0.05 + 1e-7 * mean);
});
