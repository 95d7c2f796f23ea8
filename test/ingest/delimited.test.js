import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Recording } from '../../src/ingest/files/recording.ts';
import { parseAirPressure, readSeriesFile } from '../../src/ingest/files/series-file.ts';
import { damaged, expectReadOrRefused } from '../support/damage.js';
import { fileWith } from '../support/files.js';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';
import { read, readAll } from '../support/recordings.js';

const CLEAN =
  'time,pressure_kPa\n2026-01-05T12:00:00Z,50.5\n2026-01-05T12:00:00.25Z,51.25\n2026-01-05T12:00:00.5Z,52\n';
const EXPECTED = {
  time: [START, START + 250, START + 500],
  pressure: [50.5, 51.25, 52],
  unit: 'kPa',
  unreadable: undefined,
};
const DAY = 86_400_000;
const timesOf = async (header, rows, options) =>
  (await read(`${header},p\n${rows.map((row) => `${row},1\n`).join('')}`, options)).time;

describe('delimited text', () => {
  it.each([
    ['as it is', CLEAN],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR alone', CLEAN.replaceAll('\n', '\r')],
    ['without a last line end', CLEAN.trim()],
    ['with a byte order mark', `\uFEFF${CLEAN}`],
    ['in UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['in UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['in Latin-1', Buffer.from(`Température\n${CLEAN.replace('pressure_kPa', 'Presión (kPa)')}`, 'latin1')],
    ['through gzip', gzipSync(CLEAN)],
    ['with spaces', CLEAN.replaceAll(',', '   ').replaceAll('5T', '5 ')],
    ['with spaces and decimal commas', 'time p (kPa)\n1767614400 50,5\n1767614400,25 51,25\n1767614400,5 52'],
    ['with its header as a comment', `# ${CLEAN.replaceAll(',', ' ')}`],
    ['with notes that hold values', `Serial,12345\nExported,2026-02-01\n\n${CLEAN}`],
    ['with its newest row first', CLEAN.replace(/(2026.*\n)(.*\n)(.*\n)/, '$3$2$1')],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['with quotes', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['with a title, a comment and empty rows', `Pier survey\n\n${CLEAN.replace('\n', '\n# calm\n,\n')}`],
    ['with a row of units', CLEAN.replace('_kPa', '\nUTC,kPa')],
    ['in capitals', CLEAN.toUpperCase()],
    ['with the date and time apart', CLEAN.replace('time', 'Date,Time').replaceAll('5T', '5,')],
    ['with Unix times', 'time,p (kPa)\n1767614400,50.5\n1767614400.25,51.25\n1767614400.5,52'],
    ['with other columns', CLEAN.replace(/^(?=.)/gm, '7,').replace('7,', 'T,')],
  ])('is read %s', async (_, content) => {
    expect(await read(content)).toMatchObject({ ...EXPECTED, dated: true });
  });

  it.each([
    ['swPressure.mbar', 'mbar', undefined],
    ['absPressure.mbar', 'mbar', 'absolute'],
    ['Gauge pressure [dbar]', 'dbar', 'gauge'],
    ['Pressure K Pa', 'kPa', undefined],
    ['pressure_mBar', 'mbar', undefined],
    ['psia', 'psi', 'absolute'],
    ['swDepth.m', 'm', 'gauge'],
    ['pressure', undefined, undefined],
    ['Pressure [MPa]', 'MPa', undefined],
    ['Pressure [db]', 'dbar', undefined],
    ['Pressure (µbar)', 'ubar', undefined],
    ['Pressure (deciBars)', 'dbar', undefined],
    ['Pressure (milliBar)', 'mbar', undefined],
    ['Pressure (kilo Pascal)', 'kPa', undefined],
    ['Pressure (N/m2)', 'Pa', undefined],
    ['Pressure (kN/m²)', 'kPa', undefined],
  ])('takes what it can from the name %s', async (name, unit, reference) => {
    expect(await read(`time_s,${name}\n0,1\n1,2`)).toMatchObject({ unit, reference, time: [0, 1000], dated: false });
  });

  it('may have no header', async () => {
    expect(await read('0,7\n0.5,8')).toMatchObject({ time: [0, 500], pressure: [7, 8] });
    expect(await read(['7\n8', '9'], { rate: 10 })).toMatchObject({ time: [0, 100, 200], pressure: [7, 8, 9] });
  });

  it('has its dates read in the zone that is given, unless they name one', async () => {
    const local = CLEAN.replaceAll('T12', ' 13').replaceAll('Z', '');
    expect((await read(local, { timeZone: 'Europe/Paris' })).time).toEqual(EXPECTED.time);
    expect((await read(CLEAN, { timeZone: 'Europe/Paris' })).time).toEqual(EXPECTED.time);
  });

  it.each([
    ['time', ['2026-1-5 12:0:0', '2026-1-5 12:0:1']],
    ['time', ['5 Jan 2026 12:00:00', '05-Jan-26 12:00:01']],
    ['time', ['"January 5, 2026 12:00:00 PM"', '"Jan 5, 2026 12:00:01 pm"']],
    ['time', ['05.01.26 12:00:00', '05.01.26 12:00:01']],
    ['time', ['20260105120000', '20260105T120001']],
    ['Time (GMT-10:00)', ['2026-01-05 2:00:00 AM', '2026-01-05 2:00:01 AM']],
    ['time_CET', ['2026-01-05 13:00:00', '2026-01-05 13:00:01']],
    ['time (Europe/Paris)', ['2026-01-05 13:00:00', '2026-01-05 13:00:01']],
    ['Year,Month,Day,Hour,Minute,Second', ['2026,1,5,12,0,0', '2026,1,5,12,0,1.0']],
    ['YY,MM,DD,hh,mm,ss', ['26,01,05,12,00,00', '26,01,05,12,00,01']],
    ['Datum', ['2026/01/05 12:00:00', '2026/01/05 12:00:01']],
    ['time', ['46027.5', '46027.500011574']],
    ['datenum', ['739987.5', '739987.500011574']],
    ['time', ['1767614400000000000', '1767614401000000000']],
  ])('has its dates read under %s as %j', async (header, rows) => {
    expect(await timesOf(header, rows)).toEqual([START, START + 1000]);
  });

  it('has day-first or month-first settled from the whole file, or the whole record', async () => {
    const early = range(5000).map((i) => `05/01/2026 12:00:00.${String(i).padStart(4, '0')}`);
    expect((await timesOf('time', [...early, '13/01/2026 12:00:00']))[0]).toBe(START);
    expect(await timesOf('time', ['1/5/26 12:00', '1/6/26 12:00'])).toEqual([START, START + DAY]);
    expect(await timesOf('time', ['5/1/26 12:00', '6/1/26 12:00'])).toEqual([START, START + DAY]);
    expect(await timesOf('time', ['5/1/26 12:00'], { dateOrder: 'dmy' })).toEqual([START]);
    const { time } = await read(['time,p\n01/05/2026 12:00,1', 'time,p\n01/15/2026 12:00,1']);
    expect(time).toEqual([START, START + 10 * DAY]);
  });

  it('runs on through the hour that comes twice, and past midnight', async () => {
    const local = ['02:30', '02:59', '02:00', '02:30', '03:00'].map((time) => `2026-10-25 ${time}`);
    const minutes = (await timesOf('time', local, { timeZone: 'Europe/Paris' })).map(
      (time, _, [first]) => (time - first) / 60_000,
    );
    expect(minutes).toEqual([0, 29, 30, 60, 90]);
    expect(await timesOf('time', ['23:59:59', '00:00:00'])).toEqual([DAY - 1000, DAY]);
  });

  it('says that its times name no zone', async () => {
    expect((await read(CLEAN.replaceAll('Z', ''))).zone).toBeUndefined();
    expect((await read(CLEAN)).zone).toBeDefined();
  });

  it.each([
    ['t,p\n0,"105,264.5"\n1,"105,301"', {}],
    ['t;p\n0;105.264,5\n1;105.301', {}],
    ['t;p\n0;105\u00a0264,5\n1;105\u00a0301', {}],
    ['t,p\n0,"105264,5"\n1,105301', {}],
    ['p\n105264,5\n105301,0', { rate: 1 }],
  ])('has its thousands and decimals told apart: %j', async (content, options) => {
    expect((await read(content, options)).pressure).toEqual([105_264.5, 105_301]);
  });

  it.each(['2,10', '2,105', '2', '2026-01'])('sets aside a last line that is cut off at %j', async (end) => {
    const { pressure, unreadable } = await read(`t,p\n0,1050.5\n1,1051.5\n${end}`);
    expect([pressure, unreadable]).toEqual([[1050.5, 1051.5], 'line 4: the file is cut off here']);
  });

  it('takes either of two columns that agree, and the gauge one where they differ by the air', async () => {
    expect(await read('t,p_kPa,p_mbar\n0,50,500\n1,51,510')).toMatchObject({ pressure: [50, 51], unit: 'kPa' });
    const both = 't,abs_p_mbar,p_mbar\n0,2014,1000\n1,2024,1010';
    expect(await read(both)).toMatchObject({ pressure: [1000, 1010], reference: 'gauge' });
    expect(await read(both, { reference: 'absolute' })).toMatchObject({ pressure: [2014, 2024] });
    const parting = range(1000).map((i) => `${i},50000,${i < 900 ? 50_000 : 60_000}\n`);
    await expect(read(`t,p1,p2\n${parting.join('')}`)).rejects.toThrow(/p1, p2. Choose one with --column/);
  });

  it('can be given a date, if it has none', async () => {
    const recording = await Recording.open([fileWith('time_ms,p\n40,1\n290,2')], {});
    expect((await readAll(recording.startingAt(START))).time).toEqual([START, START + 250]);
  });

  it('joins others in order of time', async () => {
    expect((await read(['t,p\n2,3\n3,4', 't,p\n0,1\n1,2'])).pressure).toEqual([1, 2, 3, 4]);
  });

  it('is sorted with the others where they overlap, each in its own unit', async () => {
    const recording = await Recording.open([fileWith('t,p_kPa\n0,1\n2,\n4,5'), fileWith('t,p_Pa\n3,4\n1,2')], {});
    const found = [];
    for await (const { time, pressure, unit } of recording.read()) found.push([...time, ...pressure, unit]);
    expect(found).toEqual([
      [0, 1, 'kPa'],
      [1000, 2, 'Pa'],
      [2000, Number.NaN, 'kPa'],
      [3000, 4, 'Pa'],
      [4000, 5, 'kPa'],
    ]);
  });

  it('keeps empty values as missing, and reports a bad row by its line', async () => {
    const { pressure, unreadable } = await read('t,p\n0,1\n1,\n2,NaN\n3,oops\n4,5');
    expect(pressure).toEqual([1, Number.NaN, Number.NaN, 5]);
    expect(unreadable).toBe('line 5: "oops" is not a number');
  });

  it('reports a damaged first row, and does not take it for the header', async () => {
    expect(await read('t,p\nn/a,1\n1,2\n2,3')).toMatchObject({
      pressure: [2, 3],
      unreadable: expect.stringMatching(/line 2/),
    });
  });

  it('loses no row where it is cut into chunks', async () => {
    const rows = range(30_000).map((i) => `${i},${i % 997}\r\n`);
    const { pressure } = await read(`t,p\r\n${rows.join('')}`);
    expect(pressure.join()).toBe(rows.map((_, i) => i % 997).join());
  });

  it.each([
    ['', {}, /no rows of numbers/],
    ['\0\0\0', {}, /not a text file/],
    ['7\n8', {}, /--rate/],
    [CLEAN, { rate: 4 }, /Leave out --rate/],
    ['t,p1_Pa,p2_Pa\n0,1000,2000', {}, /p1_Pa, p2_Pa. Choose one with --column/],
    [CLEAN, { column: 'depth' }, /no column "depth". Its columns are time, pressure_kPa/],
    ['t,pressure_atm\n0,1', {}, /--unit/],
    ['t,Pressure (0.1 kPa)\n0,1', {}, /--unit/],
    ['t,Pressure [10^4 Pa]\n0,1', {}, /--unit/],
    ['t,Pressure (mPa)\n0,1', {}, /--unit/],
    ['t,Pressure (kg/cm2)\n0,1', {}, /--unit/],
    ['t,pressure at 5 m\n0,1', {}, /--unit/],
    ['time,p\n05/01/2026 12:00,1', {}, /could be day first or month first. Give --date-order/],
    [`time,p\n${'2026-01-05 12:00,1\n'.repeat(240)}2026-01-05 12:01,1`, {}, /hardly advance/],
    ['t,p\n0,"105,264"\n1,"105,301"', {}, /decimals or thousands. Give --decimal-mark/],
    [gzipSync(CLEAN).subarray(0, 50), {}, /gzip data is damaged/],
    ['PK\x03\x04', {}, /zip file or a workbook, but damaged/],
    [CLEAN, { timeZone: 'Atlantis' }, /not a time zone/],
    ['1'.repeat(70_000), {}, /line of over 65536/],
  ])('is refused with the remedy (case %#)', async (content, options, message) => {
    await expect(read(content, options)).rejects.toThrow(message);
  });

  it('ends in readings or a named error, however it is damaged', async () => {
    await expectReadOrRefused(fc.oneof(damaged(CLEAN), damaged(gzipSync(CLEAN))), { numRuns: 300 });
  });
});

describe('a barometer', () => {
  it.each(['101320', '1013.2hPa', '101.32 kPa'])('may be the value %s', (value) => {
    expect(parseAirPressure(value)).toBeCloseTo(101_320, 6);
  });

  it('is refused if it is no air pressure', () => {
    expect(() => parseAirPressure('1013.2')).toThrow(/Name its unit/);
  });

  it.each([
    ['baro', 980, 98_000],
    ['atmpres', 9.8, 98_000],
    ['pressure', 98_000, 98_000],
  ])('that is called %s shows its unit by its size, %d', async (name, value, pascals) => {
    const { at } = await readSeriesFile(fileWith(`time,${name}\n2026-01-05 12:00,${value}\n`), 'barometer', {});
    expect(at(START)).toBeCloseTo(pascals, 6);
  });

  it("keeps its own zone, and takes the record's only if it has none", async () => {
    const firstTime = async (name) => {
      const file = fileWith(`${name},baro_hPa\n2026-01-05 12:00,980\n`);
      return (await readSeriesFile(file, 'barometer', { timeZone: 'UTC+1' })).points[0].time;
    };
    expect([await firstTime('time (UTC)'), await firstTime('time')]).toEqual([START, START - 3_600_000]);
  });

  it('may be a file, which is interpolated, and reaches an hour before its start and a week beyond its end', async () => {
    const file = fileWith(
      'time,water_pressure_hPa,air_pressure_hPa\n2026-01-05 12:00,2000,1000\n2026-01-05 13:00,2000,1002',
    );
    const { at, isHeldAt } = await readSeriesFile(file, 'barometer', {});
    const times = [-1.5, -0.5, 0.5, 1.5, 2.5, 170].map((hour) => START + hour * 3_600_000);
    expect(times.map(at)).toEqual([Number.NaN, 100_000, 100_100, 100_200, 100_200, Number.NaN]);
    expect(times.map(isHeldAt)).toEqual([false, false, false, false, true, true]);
  });
});

it('a file of currents must be in m/s', async () => {
  const fileOf = (name) => fileWith(`time,${name}\n2026-01-05 12:00,0.5\n2026-01-05 13:00,-0.5`);
  expect((await readSeriesFile(fileOf('current (m/s)'), 'current', {})).at(START + 900_000)).toBe(0.25);
  await expect(readSeriesFile(fileOf('current (knots)'), 'current', {})).rejects.toThrow(/not in m\/s/);
});
