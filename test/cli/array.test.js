import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { ArraySamples } from '../../src/pipeline/array/array-samples.ts';
import { ArrayView } from '../../src/pipeline/array/array-view.ts';
import { checkQuality } from '../../src/pipeline/quality/check-quality.ts';
import { membersAround } from '../../src/settings/arrays.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';
import { succeeds } from '../support/cli.js';
import { fileWith, publicRecord, readCsv, readJson, readJsonLines, scratch, simulated } from '../support/files.js';
import { between, expectWithin, range } from '../support/numbers.js';
import { START, sample, through } from '../support/pipeline.js';

const site = siteFrom();
const TRIANGLE = { a: { x: 0, y: 0 }, b: { x: 12, y: 2 }, c: { x: 4, y: 11 } };
/** Of a wave of 8 s in 12 m, and in 10 m. */
const LINEAR_CELERITY = { 12: 9.482, 10: 8.862 };

/** What the first sensor makes of a result, with the others' clocks ahead by `skews` seconds. */
function seenBy(places, seaState, { skews = {}, positions = places } = {}) {
  const sea = irregularSea({ depth: 10, significantHeight: 1, peakPeriod: 8, ...seaState }, site, new Random(7));
  const samplesOf = (sensor) => {
    const start = START + 1000 * (skews[sensor] ?? 0);
    const feed = sample(sea.at(places[sensor].x, places[sensor].y).headAt, {
      rate: 2,
      seconds: 1200,
      noise: 0.002,
      start,
    });
    return through(
      checkQuality(site, () => {}),
      [feed],
    ).flat();
  };
  const sensors = Object.fromEntries(Object.entries(positions).map(([sensor, position]) => [sensor, { position }]));
  const samples = new ArraySamples();
  for (const sensor of Object.keys(places)) {
    samples.open(sensor, site);
    samples.add(sensor, samplesOf(sensor));
  }
  const { complete } = new ArrayView(
    { sensor: 'a', site, members: membersAround(settingsSchema.parse({ sensors }), 'a') },
    samples,
  );
  const frequency = range(128).map((bin) => bin / 256);
  const spectrum = { frequency, density: frequency.map((hertz) => Math.exp(-(((hertz - 1 / 8) / 0.02) ** 2))) };
  const state = {
    type: 'sea-state',
    tp: 8,
    direction: null,
    depth: 10,
    start: START,
    time: START + 1_200_000,
    spectrum,
  };
  return { ...complete(state), complete };
}
const angleBetween = (a, b) => Math.abs(((a - b + 540) % 360) - 180);

describe('a simulated triangle', () => {
  it('gives any direction within 5°, and the celerity within 5 %', () => {
    fc.assert(
      fc.property(between(0, 360), fc.constantFrom(0, 10), (direction, spread) => {
        const found = seenBy(TRIANGLE, { direction, spread });
        expect(angleBetween(found.direction, direction)).toBeLessThan(5);
        expect(Math.abs(found.spread - spread)).toBeLessThan(5);
        expectWithin(found.measuredCelerity, LINEAR_CELERITY[10], 0.05);
        expectWithin(found.modelCelerity, LINEAR_CELERITY[10], 0.02);
      }),
      { numRuns: 12, examples: [[0, 0]] },
    );
  });

  it('may be placed by latitude and longitude', () => {
    const toDegrees = ({ x, y }) => ({ latitude: 60 + y / 111_195, longitude: 179.9999 + x / 55_597 });
    const positions = Object.fromEntries(Object.entries(TRIANGLE).map(([sensor, place]) => [sensor, toDegrees(place)]));
    expect(angleBetween(seenBy(TRIANGLE, { direction: 200 }, { positions }).direction, 200)).toBeLessThan(1);
  });

  it('gives an alert its arrival at the sensors down-wave alone', () => {
    const { complete } = seenBy({ ...TRIANGLE, up: { x: -15, y: 0 }, far: { x: 177, y: 30 } }, { direction: 270 });
    const time = START + 900_000;
    const { arrivals } = complete({ type: 'alert', kind: 'crest', time, peakTime: time });
    expect(arrivals.map(({ sensor }) => sensor)).toEqual(['c', 'b', 'far']);
    for (const [i, east] of [4, 12, 177].entries())
      expectWithin((arrivals[i].time - time) / 1000, east / LINEAR_CELERITY[10], 0.05);
  });

  it.each([
    ['too wide', { a: TRIANGLE.a, b: { x: 60, y: 0 }, c: { x: 0, y: 60 } }, {}, /b is too far away/],
    ['too small', { a: TRIANGLE.a, b: { x: 0.3, y: 0 }, c: { x: 0, y: 0.3 } }, {}, /b is too near/],
    ['with a clock 1 s ahead', TRIANGLE, { b: 1 }, /b lags by more than any wave could/],
    ['with a clock 0.7 s behind', TRIANGLE, { b: -0.7 }, /check the sensors' clocks/],
    ['with a clock a minute ahead', TRIANGLE, { b: 64 }, /b does not see the same waves/],
  ])('that is %s gives no direction and no celerity, and says why', (_, places, skews, note) => {
    expect(seenBy(places, { direction: 270 }, { skews })).toMatchObject({
      direction: null,
      measuredCelerity: null,
      arrayNote: expect.stringMatching(note),
    });
  });
});

it("gauges at 0, 4 and 10 m give the peak's celerity within 5 % of linear theory's", async () => {
  const sensors = Object.fromEntries([0, 4, 10].map((x) => [`at-${x}`, { position: { x, y: 0 } }]));
  const files = ['', '-4m', '-10m'].map(
    (suffix, i) => `${Object.keys(sensors)[i]}=${simulated(`seas/calm/pressure${suffix}.csv`)}`,
  );
  const out = scratch();
  const config = fileWith(JSON.stringify({ sensors, alerts: [{ name: 'high', crest: 0.35, sensors: ['at-0'] }] }));
  expect(await succeeds('process', ...files, '--reference', 'gauge', '--config', config, '--out', out)).toMatch(
    /lie in a line[\s\S]*Alerts +\d+ high/,
  );
  for (const sensor of Object.keys(sensors)) {
    const [state] = readCsv(join(out, sensor, 'sea-state.csv'));
    expectWithin(state.measured_celerity_m_per_s, LINEAR_CELERITY[12], 0.05);
    expect(state.direction_deg).toBe('');
  }
  const { time, arrivals } = readJsonLines(join(out, 'at-0', 'alerts.jsonl')).findLast(
    ({ state }) => state === 'confirmed',
  );
  expectWithin((arrivals[1].time - time) / 1000, 10 / LINEAR_CELERITY[12], 0.05);
  expect(readJsonLines(join(out, 'at-4', 'alerts.jsonl'))).toEqual([]);
});

it('a line across the surf has a transect, which shows the energy lost to breaking', async () => {
  const { gauges } = readJson(simulated('beaches/storm-surf/case.json'));
  const rows = readCsv(simulated('beaches/storm-surf/pressure.csv')).slice(0, 2000);
  const ids = Object.keys(gauges);
  const files = ids.map(
    (id) => `${id}=${fileWith(`time_s,pressure_Pa\n${rows.map((row) => `${row.time_s},${row[id]}\n`).join('')}`)}`,
  );
  const factsOf = ({ x, depth, sensorHeight }) => ({
    position: { x, y: 0 },
    sensorHeight,
    elevation: sensorHeight - depth,
  });
  const config = fileWith(JSON.stringify({ sensors: Object.fromEntries(ids.map((id) => [id, factsOf(gauges[id])])) }));
  const out = scratch();
  await succeeds('process', ...files, '--reference', 'gauge', '--config', config, '--out', out);

  const [outer, middle, inner] = readCsv(join(out, 'transect.csv')).slice(-3);
  expect([outer, middle, inner].map((row) => row.distance_m)).toEqual(ids.map((id) => gauges[id].x));
  expect(inner.hm0_m).toBe(readCsv(join(out, 'e', 'sea-state.csv')).at(-1).hm0_m);
  expect([outer.flux_loss_w_per_m2, outer.breaking_share]).toEqual(['', 0]);
  expect(inner.flux_loss_w_per_m2).toBeGreaterThan(2 * Math.abs(middle.flux_loss_w_per_m2));
  expect(inner.breaking_share).toBeGreaterThan(0.3);
  expect(Math.abs(inner.level_m)).toBeLessThan(0.2);
});

it('the Tohoku tsunami raises a long-wave alert with its crest, and the tide raises none', async ({ skip }) => {
  const path = publicRecord('field/dart-tohoku/21418.txt') ?? skip('CRESTLINE_PUBLIC_DATA does not have it');
  const out = scratch();
  await succeeds('process', path, '--config', fileWith('alerts: [{ name: tsunami, longWave: 0.1 }]'), '--out', out);
  const alerts = readJsonLines(join(out, 'alerts.jsonl'));
  const highest = alerts.filter(({ state }) => state === 'confirmed').reduce((a, b) => (b.value > a.value ? b : a));
  expectWithin(highest.value, 1.87, 0.1);
  expect(highest.time).toBe(Date.parse('2011-03-11T06:19Z'));
  // From the earthquake, for as long as the ocean rang.
  expect(
    alerts.filter(({ time }) => time < Date.parse('2011-03-11T05:46Z') || time > Date.parse('2011-03-12T00:00Z')),
  ).toEqual([]);
});
