import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readVariables } from '../../src/ingest/files/containers/variable-table.ts';
import { overwritten } from '../support/damage.js';
import { simulated } from '../support/files.js';
import { range } from '../support/numbers.js';
import { read } from '../support/recordings.js';
import { zipOf } from '../support/zip.js';

const NOON = Date.UTC(2026, 0, 15, 12);
const fixture = (name) => readFileSync(simulated(`formats/${name}`));
const CSV = 'time_s,p_dbar\n0,8.5\n1,8.75\n';

const SERIES = { time: [NOON, NOON + 250, NOON + 500], pressure: [8.5, Number.NaN, 8.75], unit: 'dbar' };
const CF_SERIES = { ...SERIES, reference: 'gauge', velocityEast: [0.5, 0.5, 0.5], velocityNorth: [0.25, 0.25, 0.25] };
const BURSTS = {
  time: range(80).map((i) => NOON + 3_600_000 * Math.floor(i / 40) + 500 * (i % 40)),
  pressure: range(80).map((i) => 18 + i / 8),
  reference: 'absolute',
};

describe.each(
  Object.entries({
    'series-classic.nc': CF_SERIES,
    'series-4.nc': CF_SERIES,
    'bursts-classic.nc': BURSTS,
    'bursts-4.nc': BURSTS,
    'structure.mat': SERIES,
    'structure-7.3.mat': SERIES,
    'matrix.mat': { ...SERIES, unit: undefined },
    'rate.mat': { time: [0, 250, 500], pressure: [85, 86, 87] },
    'indexed.parquet': SERIES,
    'elapsed.parquet': { ...SERIES, time: [0, 250, 500] },
    'workbook.xlsx': SERIES,
  }),
)('%s', (name, expected) => {
  it('is known by its content, and read', async () => {
    expect(await read([fixture(name)], { decimalMark: 'comma' })).toMatchObject({ ...expected, unreadable: undefined });
  });
});

describe('variables', () => {
  const SINCE = { units: 'seconds since 2026-01-15 12:00' };
  const variable = (name, values, attributes = {}, shape = [values.length]) => ({
    ...{ name, shape, attributes },
    read: async (from, to) => values.slice(from, to),
  });
  const TIME = variable('time', [0, 1], SINCE);
  async function readingsOf(variables, options = {}) {
    const layout = await readVariables(variables, {}, options);
    const batches = [];
    for await (const batch of layout.read()) batches.push(batch);
    return { ...layout, time: batches.flatMap(({ time }) => time), value: batches.flatMap(({ value }) => value) };
  }

  it('are chosen by their standard names, and bring their own barometer', async () => {
    const found = await readingsOf([
      variable('a', [980, 981], { standard_name: 'air_pressure', units: 'hPa' }),
      variable('pressure_case', [1, 1], { units: 'bar' }),
      variable('b', [18, 19], { standard_name: 'sea_water_pressure', units: 'decibars' }),
      TIME,
    ]);
    expect(found).toMatchObject({
      value: [18, 19],
      unit: 'dbar',
      reference: 'absolute',
      barometer: 'a (air pressure, hPa)',
    });
  });

  it.each([
    [{ missing_value: [1, 2] }, [1, 3]],
    [{ valid_range: [2, 4] }, [5, 3]],
    [{ valid_min: 2 }, [1, 3]],
    [{}, [9.969209968386869e36, 3]],
  ])('have no value where their attributes say so (case %#)', async (attributes, values) => {
    expect((await readingsOf([TIME, variable('p', values, attributes)])).value).toEqual([Number.NaN, 3]);
  });

  it('may be bursts with a time for each reading, or for each burst and each place in it', async () => {
    const bursts = variable('p', range(80), {}, [2, 40]);
    const times = range(80).map((i) => 100 * Math.floor(i / 40) + (i % 40) / 2);
    const [starts, places] = [
      variable('time', [0, 100], SINCE),
      variable('sample', times.slice(0, 40), { units: 's' }),
    ];
    const expected = { time: times.map((time) => NOON + 1000 * time), value: range(80) };
    expect(await readingsOf([bursts, variable('time', times, SINCE, [2, 40])])).toMatchObject(expected);
    expect(await readingsOf([bursts, starts, places])).toMatchObject(expected);
    expect(await readingsOf([bursts, starts], { rate: 2 })).toMatchObject(expected);
    const datenums = variable('time', [739_997.5, 739_998.5]);
    expect((await readingsOf([bursts, datenums], { rate: 2 })).time[41]).toBe(NOON + 86_400_500);
    await expect(readingsOf([bursts, starts])).rejects.toThrow(/only for each burst. Give the rate/);
  });

  it('of several sensors are columns to choose from', async () => {
    const variables = [variable('time', [0, 1, 2], SINCE), variable('p', [10, 5000, 11, 5001, 12, 5002], {}, [3, 2])];
    await expect(readingsOf(variables)).rejects.toThrow(/p\[1\], p\[2\]. Choose one with --column/);
    for (const column of ['2', 'p[2]'])
      expect((await readingsOf(variables, { column })).value).toEqual([5000, 5001, 5002]);
  });

  it.each([
    [[TIME, variable('p', [1, 2], { units: '1e4 Pa' })], {}, /unit of p \(1e4 Pa\) is not known. Give --unit/],
    [[variable('time', [0, 1], { ...SINCE, calendar: 'noleap' }), variable('p', [1, 2])], {}, /calendar noleap/],
    [[TIME, variable('p', [1, 2]), variable('pressure', [1, 2, 3])], {}, /p, pressure. Choose one with --column/],
    [[TIME, variable('p', [1, 2])], { column: 'q' }, /no variable "q". Its series are time, p/],
    [[TIME, variable('eta', [1, 2], { units: 'm' })], {}, /none of its series is named as a pressure: time, eta/],
    [[variable('p', [], {}, [1e9])], {}, /over 500000000 readings/],
    [[variable('p', [], {}, [4, 4, 4])], {}, /3 dimensions/],
  ])('are refused with the remedy (case %#)', async (variables, options, message) => {
    await expect(readingsOf(variables, options)).rejects.toThrow(message);
  });
});

describe('a workbook', () => {
  const row = (cells) =>
    `<row>${cells.map((cell) => (typeof cell === 'number' ? `<c><v>${cell}</v></c>` : `<c t="inlineStr"><is><t>${cell}</t></is></c>`)).join('')}</row>`;
  function workbook(sheets, properties = '') {
    const names = Object.keys(sheets);
    return zipOf({
      'xl/workbook.xml': `<workbook>${properties}${names.map((name) => `<sheet name="${name}" r:id="${name}"/>`).join('')}</workbook>`,
      'xl/_rels/workbook.xml.rels': `<all>${names.map((name) => `<one Id="${name}" Target="/xl/${name}.xml"/>`).join('')}</all>`,
      ...Object.fromEntries(
        names.map((name) => [`xl/${name}.xml`, `<sheetData>${sheets[name].map(row).join('')}</sheetData>`]),
      ),
    });
  }
  const record = (pressure) => [
    ['time', 'p'],
    [46_037.5, pressure],
    [46_037.51, pressure],
  ];

  it('asks which of several records is meant', async () => {
    const two = workbook({ North: record(1), Empty: [], South: record(2) });
    await expect(read([two])).rejects.toThrow(/North, South. Choose one with --sheet/);
    for (const sheet of ['south', '3']) expect((await read([two], { sheet })).pressure).toEqual([2, 2]);
    await expect(read([two], { sheet: 'East' })).rejects.toThrow(/Its sheets are North, Empty, South/);
  });

  it('counts bare serial dates from its own origin', async () => {
    expect((await read([workbook({ A: record(1) })])).time[0]).toBe(NOON);
    expect((await read([workbook({ A: record(1) }, '<workbookPr date1904="1"/>')])).time[0]).toBe(
      Date.UTC(2030, 0, 16, 12),
    );
  });

  it("may hold an instrument's export", async () => {
    const rows = fixture('ruskin.txt')
      .toString()
      .split('\n')
      .map((line) => line.split(','));
    expect(await read([workbook({ Data: rows })])).toMatchObject({
      unit: 'dbar',
      format: 'RBR Ruskin text, sheet Data of a workbook',
    });
  });
});

describe('a zip', () => {
  it('gives its one record', async () => {
    const zip = zipOf({ 'a/README.txt': 'Notes', '__MACOSX/a/._b.csv': 'x', 'a/b.csv': CSV });
    expect(await read([zip])).toMatchObject({ pressure: [8.5, 8.75], format: 'delimited text, from b.csv in a zip' });
  });

  it.each([
    [() => zipOf({ 'a.csv': CSV, 'b.csv': CSV }), /several files: a.csv, b.csv. Unpack it/],
    [() => zipOf({ 'a.csv': CSV, 'b.csv': CSV }, 3e9), /unpacks to 5.6 GiB, over the limit of 4 GiB/],
    [() => zipOf({ 'a.csv': '\n'.repeat(20 << 20) }), /unpacks to 20 MiB, over 200 times its size/],
    [() => zipOf({ 'a.csv': CSV.repeat(1000) }, 100), /damaged.*too many bytes/],
    [() => zipOf({ 'a.zip': zipOf({ 'a.csv': CSV }) }), /in a.zip, its format cannot be read while it is packed/],
    [() => zipOf({ 'content.xml': '<a/>' }), /OpenDocument workbook. Save it as .xlsx/],
  ])('is refused with the remedy (case %#)', async (zip, message) => {
    await expect(read([zip()])).rejects.toThrow(message);
  });

  it('gives its true readings or none, however it is damaged', async () => {
    await fc.assert(
      fc.asyncProperty(overwritten(zipOf({ 'a.csv': CSV })), async (content) => {
        const outcome = await read([content]).catch((error) => error);
        expect(outcome).toMatchObject(outcome instanceof Error ? { name: 'InputError' } : { pressure: [8.5, 8.75] });
      }),
      { numRuns: 100 },
    );
  });
});

it.each([
  ['\xa5\x05\x18\x00VEC', /Nortek instrument's binary file. Convert it to ASCII/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /\.xls workbook/],
  ['CDF\x05\0\0', /CDF-5/],
  ['%PDF-1.7\n1 2', /PDF/],
  ['*Sea-Bird SBE 26plus Data File:\n*END*\n000000000000000000\n', /\.hex upload/],
  ['\x01\x02\n\x03\x04'.repeat(100), /not a text file/],
  [gzipSync(fixture('series-4.nc')).toString('latin1'), /Unpack it first/],
])('a file that is not read is named for what it is (case %#)', async (bytes, message) => {
  await expect(read([Buffer.from(bytes, 'latin1')])).rejects.toThrow(message);
});
