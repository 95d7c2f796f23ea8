import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openBarometer } from '../../src/ingest/files/barometer.ts';
import { Recording } from '../../src/ingest/files/recording.ts';
import { InputError } from '../../src/records/errors.ts';
import { fileWith } from '../support/files.js';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';

async function readAll(recording) {
  const batches = [];
  for await (const batch of recording.read()) batches.push(batch);
  const column = (name) => batches.flatMap(({ readings }) => [...readings[name]]);
  const { unit, reference } = recording.files[0];
  const unreadable = batches.flatMap((batch) => batch.unreadable);
  return { time: column('time'), pressure: column('pressure'), unit, reference, unreadable, dated: recording.dated };
}

const read = async (contents, options = {}) =>
  readAll(
    await Recording.open(
      [contents].flat().map((content) => fileWith(content)),
      options,
    ),
  );

const CLEAN =
  'time,pressure_kPa\n2026-01-05T12:00:00Z,50.5\n2026-01-05T12:00:00.25Z,51.25\n2026-01-05T12:00:00.5Z,52\n';
const EXPECTED = { time: [START, START + 250, START + 500], pressure: [50.5, 51.25, 52], unit: 'kPa', unreadable: [] };

describe('a CSV file', () => {
  it.each([
    ['as it is', CLEAN],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR alone', CLEAN.replaceAll('\n', '\r')],
    ['without a last line end', CLEAN.trim()],
    ['with a byte order mark', `\uFEFF${CLEAN}`],
    ['in UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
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

  it('can be given a date, if it has none', async () => {
    const recording = await Recording.open([fileWith('time_ms,p\n40,1\n290,2')], {});
    expect((await readAll(recording.startingAt(START))).time).toEqual([START, START + 250]);
  });

  it('joins others in order of time', async () => {
    expect((await read(['t,p\n2,3\n3,4', 't,p\n0,1\n1,2'])).pressure).toEqual([1, 2, 3, 4]);
  });

  it('keeps empty values as missing, and reports a bad row by its line', async () => {
    const { pressure, unreadable } = await read('t,p\n0,1\n1,\n2,NaN\n3,oops\n4,5');
    expect(pressure).toEqual([1, Number.NaN, Number.NaN, 5]);
    expect(unreadable).toEqual([expect.stringMatching(/record.csv, line 5: "oops" is not a number/)]);
  });

  it('reports a damaged first row, and does not take it for the header', async () => {
    expect(await read('t,p\nn/a,1\n1,2\n2,3')).toMatchObject({
      pressure: [2, 3],
      unreadable: [expect.stringMatching(/line 2/)],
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
    ['t,p1_Pa,p2_Pa\n0,1,2', {}, /p1_Pa, p2_Pa. Choose one with --column/],
    [CLEAN, { column: 'depth' }, /no column "depth". Its columns are time, pressure_kPa/],
    ['t,pressure_inHg\n0,1', {}, /--unit/],
    ['t,pressure at 5 m\n0,1', {}, /--unit/],
    ['time,p\n05/01/2026 12:00,1', {}, /line 2: "05\/01\/2026 12:00" is not a time/],
    ['time,p\n46027.5,1\n46027.500003,2\n46027.500006,3', {}, /hardly advance/],
    ['p\n7,5\n8,5', { rate: 4 }, /2 cells where 1/],
    [CLEAN, { timeZone: 'Atlantis' }, /not a time zone/],
    ['1'.repeat(70_000), {}, /line of over 65536/],
  ])('is refused with the remedy (case %#)', async (content, options, message) => {
    await expect(read(content, options)).rejects.toThrow(message);
  });

  it('ends in readings or a named error, however it is damaged', async () => {
    const path = fileWith('');
    const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(6), fc.string({ maxLength: 3 })), { maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const damage = (text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut);
        writeFileSync(path, changes.reduce(damage, CLEAN));
        await Recording.open([path], {})
          .then(readAll)
          .then(
            ({ time }) => expect(time.every(Number.isFinite)).toBe(true),
            (error) => expect(error).toBeInstanceOf(InputError),
          );
      }),
      { numRuns: 300 },
    );
  });
});

describe('a barometer', () => {
  it.each(['101320', '1013.2hPa', '101.32 kPa'])('may be the value %s', async (value) => {
    expect((await openBarometer(value))(START)).toBeCloseTo(101_320, 6);
  });

  it('is refused if it is no air pressure', async () => {
    await expect(openBarometer('1013.2')).rejects.toThrow(/Name its unit/);
  });

  it('may be a file, which is interpolated, and holds for an hour beyond its ends', async () => {
    const at = await openBarometer(fileWith('time,pressure_hPa\n2026-01-05 12:00,1000\n2026-01-05 13:00,1002'));
    const hours = [0.5, -0.5, 1.5, 2.5].map((hour) => at(START + hour * 3_600_000));
    expect(hours).toEqual([100_100, 100_000, 100_200, Number.NaN]);
  });
});
