import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { simulated } from '../support/files.js';
import { range } from '../support/numbers.js';
import { read, readBeside } from '../support/recordings.js';
import { zipOf } from '../support/zip.js';

const NOON = Date.UTC(2026, 0, 15, 12);
const HOUR = 3_600_000;
const fixture = (name) => readFileSync(simulated(`formats/${name}`), 'utf8');
const after = (times) => times.map((time) => NOON + time);

const NORTEK = { format: 'Nortek ASCII', unit: 'dbar', reference: 'gauge', pressure: [8.701, 8.602, 8.443] };
const RBR = { unit: 'dbar', reference: 'absolute', pressure: [18.841, 18.799, 18.738] };
const PSIA = { unit: 'psi', reference: 'absolute' };
const FOUR_HERTZ = after([0, 250, 500]);

const FIXTURES = Object.entries({
  'nortek-awac.wad': { ...NORTEK, time: after([0, 500, 1000]), velocityEast: [] },
  'nortek-profiler.sen': { ...NORTEK, time: after([0, 1000, 2000]) },
  'nortek-vector.dat': { ...NORTEK, time: [0, 250, 500], burstStarts: [0, 500], velocityEast: [] },
  'ruskin.txt': { ...RBR, format: 'RBR Ruskin text', time: FOUR_HERTZ, barometer: 101_325 },
  'ruskin-bursts.txt': { ...RBR, format: 'RBR Ruskin text', time: after([0, 250, HOUR]) },
  'ruskin-engineering.txt': { ...RBR, format: 'RBR engineering text', time: FOUR_HERTZ, barometer: 101_325 },
  'rbr-r-text.dat': { ...RBR, format: 'RBR engineering text', time: after([0, 1000, 2000]) },
  'sea-bird.wb': {
    ...PSIA,
    format: 'Sea-Bird .wb',
    time: after([...range(8).map((i) => 250 * i), ...range(4).map((i) => HOUR + 250 * i)]),
    pressure: [
      27.3271, 27.2652, 27.1783, 27.0664, 26.9365, 26.8046, 26.6707, 26.5358, 26.3921, 26.2672, 26.1313, 26.0174,
    ],
  },
  'sea-bird.tid': {
    ...PSIA,
    format: 'Sea-Bird .tid',
    time: after([0, 300_000, 600_000]),
    pressure: [27.3271, 27.2652, 27.1783],
  },
  'ossi.csv': {
    ...{ format: 'Ocean Sensor Systems', unit: 'bar', reference: 'gauge' },
    time: after([...range(14).map((i) => 100 * i), HOUR, HOUR + 100]),
    pressure: range(16).map((i) => (800 + i) / 1000),
  },
  'in-situ.csv': { ...PSIA, format: 'In-Situ Win-Situ', time: FOUR_HERTZ, pressure: [27.327, 27.266, 27.178] },
  'trublue.csv': { ...PSIA, format: 'TruBlue', time: FOUR_HERTZ, pressure: [27.327, 27.266, 27.178] },
  'ndbc-weather.txt': {
    format: 'NDBC weather',
    unit: 'hPa',
    time: after([0, HOUR, 2 * HOUR]),
    pressure: [980.5, Number.NaN, 982.5],
  },
});

/** As a spreadsheet saves a file: numbers lose their padding, and each row gets as many cells as the longest. */
function resaved(text, delimiter, decimalMark) {
  const rows = text.trimEnd().split('\n');
  const isSpaced = !text.includes(',') || text.startsWith('Model=');
  const cells = rows.map((row) => (isSpaced ? row.trim().split(/(?<!&|Date) +(?!\d\d:)/) : row.split(',')));
  const width = Math.max(...cells.map(({ length }) => length));
  const plain = (cell) => (/^ *[+-]?[\d.]+$/.test(cell) ? String(Number(cell)).replace('.', decimalMark) : cell);
  return cells
    .map(
      (row) =>
        `${range(width)
          .map((i) => plain(row[i] ?? ''))
          .join(delimiter)}\r\n`,
    )
    .join('');
}

describe.each(FIXTURES)('%s', (name, expected) => {
  const options = name === 'nortek-vector.dat' ? { rate: 4 } : {};
  const text = fixture(name);

  it.each([
    ['as it is', text],
    ['through gzip', gzipSync(text)],
    ['in UTF-16, with CRLF', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['with no last line end', text.trimEnd()],
    ['from a spreadsheet, with commas', resaved(text, ',', '.')],
    ['from a spreadsheet, with tabs', resaved(text, '\t', '.')],
    ['from a spreadsheet, with semicolons and decimal commas', resaved(text, ';', ',')],
  ])('is read %s', async (_, content) => {
    expect(await readBeside({ [name]: content }, options)).toMatchObject({ ...expected, unreadable: undefined });
  });
});

describe("Nortek's files", () => {
  const listed = (file, names) =>
    `[C:\\data\\${file}]\n${names.map((name, i) => `${String(i + 1).padStart(2)}   ${name}\n`).join('')}\n`;
  const VELOCITIES = [
    'Velocity (Beam1|X|East)  (m/s)',
    'Velocity (Beam2|Y|North)  (m/s)',
    'Velocity (Beam3|Z|Up)  (m/s)',
  ];
  const COUNTERS = ['Burst counter', 'Ensemble counter  (1-65536)'];
  const others = (count) => range(count).map((i) => `Amplitude (Beam${i})  (counts)`);
  const vectorHdr = (system) =>
    `Sampling rate                         8 Hz\nBurst interval                        1800 sec\nCoordinate system                     ${system}\n` +
    listed('pier.dat', [
      ...COUNTERS,
      ...VELOCITIES,
      ...others(9),
      'Pressure  (dbar)',
      ...others(2),
      'Checksum  (1=failed)',
    ]);
  const waveHdr = (names) =>
    `Wave - Sampling rate                  2 Hz\nCoordinate system                     ENU\n${listed('pier.wad', [...COUNTERS, 'Pressure  (dbar)', ...names])}`;
  const DAT = fixture('nortek-vector.dat');
  const STARTS = '01 15 2026 12 00 00 1 2 0 0\n01 15 2026 13 00 00 2 2 0 0\n';
  const WAD = ['1 1 8.701', '1 2 8.602', '2 1 8.443']
    .map((row) => `${row} 0 0 0.1 0.2 0.3 0.0 110 112 109 0\n`)
    .join('');

  it('take their rate, their dates and their directions from the files beside them', async () => {
    expect(await readBeside({ 'pier.dat': DAT, 'pier.hdr': vectorHdr('ENU'), 'pier.VHD': STARTS })).toMatchObject({
      ...NORTEK,
      time: after([0, 125, HOUR]),
      velocityEast: [0.101, 0.102, 0.103],
      velocityNorth: [-0.032, -0.033, -0.034],
    });
  });

  it.each(['XYZ', 'BEAM'])('give no east and north in %s', async (system) => {
    expect((await readBeside({ 'pier.dat': DAT, 'pier.hdr': vectorHdr(system) })).velocityEast).toEqual([]);
  });

  it("give an Aquadopp's velocities, but not an AWAC's, which are along its beams", async () => {
    const withColumn = (name) =>
      readBeside({
        'pier.wad': WAD,
        'pier.hdr': waveHdr([name, 'Analog input', ...VELOCITIES, ...others(5)]),
        'pier.whd': STARTS,
      });
    expect(await withColumn('Spare')).toMatchObject({
      ...NORTEK,
      time: after([0, 500, HOUR]),
      velocityEast: [0.1, 0.1, 0.1],
    });
    expect((await withColumn('AST Distance1 (Beam4)  (m)')).velocityEast).toEqual([]);
  });

  it("date a Vector's bursts from its first line of state, where it has no list of them", async () => {
    const state = '01 15 2026 12 00 00 00000000 00110000 13.4 1492.1 181.2 -1.1 0.4 11.2 0 0\n';
    const files = { 'pier.dat': DAT, 'pier.hdr': vectorHdr('XYZ'), 'pier.sen': state };
    expect((await readBeside(files)).time).toEqual(after([0, 125, HOUR / 2]));
    await expect(read(state)).rejects.toThrow(/no pressure. Give the .wad or .dat/);
  });

  it('space their bursts as the user says, and need a rate', async () => {
    expect((await readBeside({ 'pier.wad': WAD }, { rate: 2, burstEvery: 600 })).time).toEqual([0, 500, 600_000]);
    await expect(read(DAT)).rejects.toThrow(/\.hdr file beside it, or give its rate with --rate/);
  });

  it('keep their times through lost rows, a failed checksum and a counter that starts again', async () => {
    const row = (count, checksum = 0) =>
      DAT.split('\n')[0]
        .replace(/^ +1 +1/, `1 ${count}`)
        .replace(/0$/, checksum);
    const rows = [row(65_532), row(65_533, 1), row(65_534), row(65_535), row(2), row(3)];
    const { time, unreadable } = await read(`${rows.join('\n')}\n`, { rate: 1 });
    expect([time.map((at) => (at - time[0]) / 1000), unreadable]).toEqual([
      [0, 2, 3, 6, 7],
      'line 2: its checksum failed',
    ]);
  });

  it('set aside a burst whose start is not listed', async () => {
    expect(await readBeside({ 'pier.wad': WAD, 'pier.whd': STARTS.split('\n')[0] }, { rate: 2 })).toMatchObject({
      pressure: [8.701, 8.602],
      unreadable: 'line 3: pier.whd does not say when burst 2 began',
    });
  });

  it('are read from a zip, with the files beside them', async () => {
    const zip = zipOf({ 'a/pier.dat': DAT, 'a/pier.hdr': vectorHdr('ENU'), 'a/pier.vhd': STARTS, 'a/pier.sen': '1' });
    expect((await read([zip])).time).toEqual(after([0, 125, HOUR]));
  });
});

describe("Ruskin's export", () => {
  const metadata = JSON.stringify({ dataheader: [{ name: 'Pressure', units: 'kPa' }], offsetfromutc: -5 });

  it('takes its unit and its zone from its metadata', async () => {
    const files = { 'a_data.txt': 'Time,Pressure\n2026-01-15 07:00:00.000,188.4\n', 'a_metadata.txt': metadata };
    expect(await readBeside(files)).toMatchObject({ unit: 'kPa', reference: 'absolute', time: [NOON] });
  });

  it('shows its unit by the air between its two pressures', async () => {
    const withPressures = (cells) => read(`Time,Pressure,Sea pressure\n2026-01-15 12:00:00.000,${cells}\n`);
    expect(await withPressures('27.3,12.6')).toMatchObject({ unit: 'psi', pressure: [27.3] });
    await expect(withPressures('27.3,27.1')).rejects.toThrow(/Give --unit/);
  });

  it('is read from its bursts in a zip, and points to them otherwise', async () => {
    const files = {
      'a_data.txt': fixture('ruskin.txt'),
      'a_burst.txt': fixture('ruskin-bursts.txt'),
      'a_events.txt': 'Time,Type',
    };
    expect((await read([zipOf(files)])).time).toEqual(after([0, 250, HOUR]));
    expect((await readBeside(files)).notes).toEqual([
      expect.stringMatching(/only the means of the bursts in .*a_burst.txt/),
    ]);
  });
});

describe('a file of bursts', () => {
  it('keeps the times of the lines after a damaged one', async () => {
    const { time, pressure } = await read(
      fixture('sea-bird.wb').replace('27.327100 27.265200 27.178300 27.066400', '27.3#'),
    );
    expect([time[0], pressure[0]]).toEqual([NOON + 1000, 26.9365]);
  });

  it.each([
    ['sea-bird.wb', '* 1 821797200 0.25 4\n', '', 8],
    ['sea-bird.wb', '821797200', '82179#200', 8],
    ['ossi.csv', 'H13', 'H#3', 14],
  ])('does not run on into a burst whose start is lost (%s)', async (name, sound, broken, count) => {
    const { time, unreadable } = await read(fixture(name).replace(sound, broken));
    expect([time.length, unreadable]).toEqual([count, expect.stringMatching(/no sound line starts its burst/)]);
  });
});

it("an absolute TROLL's depth has the air in it, and a level against a mark is refused", async () => {
  const withOnly = (name) =>
    read(fixture('in-situ.csv').replace('Pressure (PSI)', 'Battery (%)').replace('Depth (ft)', name));
  expect(await withOnly('Depth (ft)')).toMatchObject({
    unit: 'ftH2O',
    reference: 'absolute',
    pressure: [63.1, 62.957, 62.756],
  });
  await expect(withOnly('Level Depth to Water (ft)')).rejects.toThrow(/only a level/);
});

it("NDBC's oldest files have years of two digits, and no minutes", async () => {
  const content = 'YY MM DD hh WD WSPD BAR ATMP\n98 01 15 12 210 8.1 980.5 9.1\n98 01 15 13 210 8.1 9999.0 9.1\n';
  const start = Date.UTC(1998, 0, 15, 12);
  expect(await read(content, { timeZone: 'UTC+2' })).toMatchObject({
    time: [start, start + HOUR],
    pressure: [980.5, Number.NaN],
  });
});
