import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';
import { read } from '../support/recordings.js';

const HOUR = 3_600_000;
const lines = (...rows) => `${rows.join('\n')}\n`;
const DATES = ['2026-01-05 12:00:00', '2026-01-05 12:00:01'];
const EXPECTED = { time: [START, START + 1000], pressure: [8.7, 8.6], unreadable: undefined };
const ALIGNED = [`${DATES[0]}      11.2       8.7`, `${DATES[1]}      11.3       8.6`];
const SPACED = [`${DATES[0]} 11.2 8.7`, `${DATES[1]} 11.3 8.6`];
const COMMAS = [`${DATES[0]},8.7,11.2`, `${DATES[1]},8.6,11.3`];

describe('names are matched to their cells', () => {
  it.each([
    ['with blanks in them', ['        Date & Time  Sea temp  Pressure', ...ALIGNED]],
    ['wider than their cells', ['   Time of sample   Water temp  Sea pressure', ...ALIGNED]],
    ['as many as the cells by chance', ['                     Sea temp      Pres', ...ALIGNED]],
    ['with none for the time', ['temp pressure', ...SPACED]],
    ['with none for the time, and commas', ['pressure,temp', ...COMMAS]],
    ['with an empty one for the time', [',pressure,temp', ...COMMAS]],
    ['with none for the last', ['Datum,Druck,', ...COMMAS]],
    ['two blanks apart', ['Sample time  Water temp  Water pressure', ...SPACED]],
    ['with two for the time', ['Datum Zeit Temp Druck', ...SPACED]],
    ['with two for the time, and commas', ['Date,Time,Pressure,Temp', ...COMMAS]],
    ['with doubled tabs', ['Time\t\tPressure\tTemp', ...COMMAS.map((row) => row.replaceAll(',', '\t'))]],
    ["under R's numbers for the rows", ['"time","pressure","temp"', ...COMMAS.map((row, i) => `"${i + 1}",${row}`)]],
    ['with one for a remark that no row has', ['time,pressure,temp,comment', ...COMMAS]],
    ['after a comment mark', ['% time temp pressure', ...SPACED]],
    ['above units that skip the time', ['time temp pressure', 'degC dbar', ...SPACED]],
    ['beside decibels and a mean velocity', ['time,pressure,SNR (dB),ubar', ...COMMAS.map((row) => `${row},0.1`)]],
  ])('%s', async (_, rows) => {
    expect(await read(lines(...rows))).toMatchObject(EXPECTED);
  });

  it.each([',kPa', ',kPa,', 'UTC,kPa,'])('with the units %j', async (units) => {
    expect(await read(lines('time,pressure,temp', units, ...COMMAS))).toMatchObject({ ...EXPECTED, unit: 'kPa' });
  });

  it('but not where a blank in one name makes up for a time with none', async () => {
    const rows = DATES.map((date) => `${date} 41.5 8.7 11.2`);
    await expect(read(lines('Cond Pressure Water temp', ...rows))).rejects.toThrow(/do not line up/);
  });

  it('with their units, where those are aligned', async () => {
    const header = ['time                     temp  pressure', '                                   dbar'];
    expect(await read(lines(...header, ...ALIGNED))).toMatchObject({ ...EXPECTED, unit: 'dbar' });
  });

  it.each([
    ['time of day water temp water pressure', SPACED],
    ['time pressure', SPACED],
    ['when,pressure', COMMAS],
    ['time,battery,pressure,temp', COMMAS],
    ['time_s,pressure', ['0,1,8.7', '1,2,8.6']],
  ])('or the file is refused: %s', async (header, rows) => {
    await expect(read(lines(header, ...rows))).rejects.toThrow(/line 1 has \d names over rows of 3 cells/);
  });

  it('in a row that leaves a cell blank, or the row is set aside', async () => {
    const aligned = ['time  pressure  temp', '   0       8.7  11.2', '   1            11.3', '   2       8.5  11.4'];
    expect((await read(lines(...aligned))).pressure).toEqual([8.7, Number.NaN, 8.5]);
    expect(await read(lines('time pressure temp', '0 8.7 11.2', '1 11.3', '2 8.5 11.4'))).toMatchObject({
      pressure: [8.7, 8.5],
      unreadable: 'line 3: it has 2 cells where 3 are expected',
    });
  });

  it('or refused, but never shifted, whatever their blanks and padding', async () => {
    const others = fc.shuffledSubarray(['Temp', 'Water temp', 'Battery volts now', 'Cond'], { maxLength: 3 });
    const shape = fc.record({
      others,
      place: fc.nat(3),
      name: fc.constantFrom('Pressure', 'Sea pressure', 'Abs pressure (dbar)'),
      time: fc.constantFrom('Time', 'Date & Time', 'Sample time', ''),
      width: fc.constantFrom(0, 20, 24),
      pad: fc.constantFrom('padStart', 'padEnd'),
    });
    await fc.assert(
      fc.asyncProperty(shape, async ({ others, place, name, time, width, pad }) => {
        const row = (first, value, rest) =>
          [first, ...rest.toSpliced(place, 0, value)].map((cell) => cell[pad](width)).join(' ');
        const body = DATES.map((date, i) =>
          row(
            date,
            String(EXPECTED.pressure[i]),
            others.map(() => '11.25'),
          ),
        );
        const outcome = await read(lines(row(time, name, others), ...body)).catch((error) => error);
        if (outcome instanceof Error) expect([width, outcome.name]).toEqual([0, 'InputError']);
        else expect(outcome).toMatchObject(EXPECTED);
      }),
      { numRuns: 200 },
    );
  });
});

describe('a header', () => {
  const BODY = ['time,pressure', ...DATES.map((date, i) => `${date},${EXPECTED.pressure[i]}`)];

  it.each([
    ['notes', (i) => `Calibration note number ${i}: nothing to report`],
    ['keys and values', (i) => `Event[${i}].time=05-Jan-2026 12:00:00`],
    ['pairs', (i) => `Setting,${i % 10}`],
    ['comments', (i) => `# ${i} 1.5 2.5`],
  ])('may be thousands of lines of %s', async (_, line) => {
    expect(await read(lines(...range(3000).map(line), ...BODY))).toMatchObject(EXPECTED);
  });

  it('may hold a table in the form of the rows', async () => {
    expect(await read(lines('Calibration', '1,2.5', '2,3.5', 'time_s,p_kPa', '0,8.7', '1,8.6'))).toMatchObject({
      pressure: [8.7, 8.6],
      unit: 'kPa',
    });
  });

  it.each([
    ['Time Zone: Eastern Daylight Time', 4],
    ['Time zone,GMT Daylight Time', -1],
    ['# timezone = Europe/Paris', -1],
    ['"Time zone";"UTC+05:30"', -5.5],
    ['UTC offset: -3.5', 3.5],
    ['Time Offset = -05:00:00', 5],
    ['All times are in UTC+2', -2],
    ['Time offset: 2', 0],
  ])('gives the zone: %s', async (note, hours) => {
    expect((await read(lines(note, ...BODY))).time[0]).toBe(START + hours * HOUR);
  });

  it.each([
    [['Time zone: CST', ...BODY]],
    [['UTC offset: -300', ...BODY]],
    [['Time zone: (UTC+01:00) Amsterdam, Berlin', ...BODY]],
    [['time (BST),pressure', ...BODY.slice(1)]],
  ])('asks for a zone that it names unclearly (case %#)', async (rows) => {
    await expect(read(lines(...rows))).rejects.toThrow(/cannot be told for sure. Give --time-zone/);
    expect((await read(lines(...rows), { timeZone: 'UTC-6' })).time[0]).toBe(START + 6 * HOUR);
  });

  it.each([
    ['Range 0 to 30 PSIA', { reference: 'absolute' }],
    ['Sensor type: vented', { reference: 'gauge' }],
    ['Range 30 PSIA\nBaro compensated', { reference: undefined }],
    ['Range,50 psi', { unit: undefined }],
    ['# Units: dbar', { unit: 'dbar' }],
  ])('says %j', async (note, expected) => {
    expect(await read(lines(note, ...BODY))).toMatchObject(expected);
  });

  it('gives way to a name, and to a flag with a note', async () => {
    const rows = ['Time zone: PST', 'Units: dbar', 'time (UTC),pressure_kPa', ...BODY.slice(1)];
    expect(await read(lines(...rows))).toMatchObject({ ...EXPECTED, unit: 'kPa', notes: [] });
    expect((await read(lines(...rows), { unit: 'bar' })).notes).toEqual(['says kPa, but --unit bar overrules it']);
  });

  it('gives the rate, and the origin of the times', async () => {
    expect((await read(lines('Sample rate: 4 Hz', 'pressure', 8.7, 8.6))).time).toEqual([0, 250]);
    expect(await read(lines('# time: seconds since 2026-01-05 12:00', 'time,p', '0,8.7', '1,8.6'))).toMatchObject(
      EXPECTED,
    );
  });

  it.each(['Started 2026-01-05', 'Exported 01/20/2026'])('settles the order of the dates by %j', async (note) => {
    expect((await read(lines(note, 'time,p', '01/05/2026 12:00:00,8.7'))).time).toEqual([START]);
  });
});

describe('times', () => {
  const under = (name, first, step) => lines(`${name},p`, `${first},8.7`, `${first + step},8.6`);

  it.each([
    ['time (seconds since 2000-01-01)', 820_929_600, 1],
    ['seconds_since_2026_01_05', 43_200, 1],
    ['ms since 1 Jan 2026', 388_800_000, 1000],
    ['days since 2026-1-1 0:0:0', 4.5, 1 / 86_400],
    ['time [hours since 2026-01-05T13:00+01:00]', 0, 1 / 3600],
    ['minutes since 2026-01-05 UTC', 720, 1 / 60],
    ['seconds since epoch', START / 1000, 1],
    ['s since 2000', 820_929_600, 1],
  ])('are counted as %s', async (name, first, step) => {
    expect(await read(under(name, first, step))).toMatchObject(EXPECTED);
  });

  it('are counted from an origin with blanks in it, and in the zone that is given', async () => {
    const content = lines('time (seconds since 2026-01-05 13:00:00) p', '0 8.7', '1 8.6');
    expect(await read(content, { timeZone: 'Europe/Paris' })).toMatchObject(EXPECTED);
  });

  it.each([
    ['days since start', 0, 1 / 86_400],
    ['time_ns', 0, 1e9],
    ['time (min) elapsed', 0, 1 / 60],
  ])('have no date under %s', async (name, first, step) => {
    expect(await read(under(name, first, step))).toMatchObject({ time: [0, 1000], dated: false });
  });

  it.each(['seconds since 05/01/2026', 'months since 2026-01-01', 'days since 0001-01-01'])(
    'are refused as %s',
    async (name) => {
      await expect(read(under(name, 0, 1))).rejects.toThrow(/no sure unit and origin/);
    },
  );

  it.each([
    ['2026 1 5 12 0 0 8.7', '2026 1 5 12 0 1 8.6', {}],
    ['01 05 2026 12 00 00.0 8.7', '01 05 2026 12 00 01.0 8.6', { dateOrder: 'mdy' }],
    ['05,01,2026,12,00,00,8.7', '05,01,2026,12,00,01,8.6', { dateOrder: 'dmy' }],
    [`'${DATES[0]},8.7`, `'${DATES[1]},8.6`, {}],
    [`'${DATES[0]} 8.7`, `'${DATES[1]} 8.6`, {}],
    [`="${DATES[0]}",8.7`, `="${DATES[1]}",8.6`, {}],
  ])('are read from %s', async (first, second, options) => {
    expect(await read(lines(first, second), options)).toMatchObject(EXPECTED);
  });

  it('in five columns do not take a value for their seconds', async () => {
    const content = lines('2026 1 5 12 0 8.7 11.2', '2026 1 5 12 1 8.6 11.3');
    await expect(read(content)).rejects.toThrow(/column 6, column 7/);
    expect((await read(content, { column: '6' })).time).toEqual([START, START + 60_000]);
  });

  it('may have no name, unless they only count the rows', async () => {
    expect((await read(lines(',pressure', '0.0,8.7', '0.25,8.6'))).time).toEqual([0, 250]);
    await expect(read(lines(',pressure', '0,8.7', '1,8.6'))).rejects.toThrow(/--rate/);
  });

  it('are sorted however they are shuffled, if their name is sure', async () => {
    const rows = range(100).map((i) => `${(37 * i) % 100},${(37 * i) % 100}`);
    expect((await read(lines('time_s,p', ...rows))).pressure).toEqual(range(100));
    await expect(read(lines('T,p', ...rows))).rejects.toThrow(/may not be the times/);
  });

  it('take their fractions from the elapsed time, also where a spreadsheet dropped the seconds', async () => {
    const rows = ['1/15/2026 12:00,0', '1/15/2026 12:00,59.75', '1/15/2026 12:01,60', '1/15/2026 15:00,0'];
    const { time } = await read(lines('Date,Elapsed (s),p', ...rows.map((row) => `${row},8.7`)));
    expect(time.map((at) => at - time[0])).toEqual([0, 59_750, 60_000, 3 * HOUR]);
  });
});

it('an absolute column is preferred to its gauge twin once there is a barometer', async () => {
  const both = lines('t,Pressure (dbar),Sea pressure (dbar)', '0,18.7,8.7', '1,18.6,8.6');
  expect(await read(both)).toMatchObject({ pressure: [8.7, 8.6], reference: 'gauge' });
  expect(await read(both, { hasBarometer: true })).toMatchObject({ pressure: [18.7, 18.6], reference: 'absolute' });
});

it('two sensors with no unit are not taken for one because their numbers are small', async () => {
  await expect(read(lines('t,p1,p2', '0,8.7,9.7', '1,8.6,9.1'))).rejects.toThrow(/Choose one with --column/);
});

it('the time of a reading is preferred to that of its arrival', async () => {
  expect(
    await read(lines('received_at,time,pressure,temp', ...COMMAS.map((row) => `2026-02-01 00:00:00,${row}`))),
  ).toMatchObject(EXPECTED);
});

it("a rule of stars is no start of Sea-Bird's bursts", async () => {
  expect(await read(lines('*****', '0.25,8.7', '0.75,8.6'))).toMatchObject({ time: [250, 750], pressure: [8.7, 8.6] });
});
