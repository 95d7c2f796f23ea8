import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { TimeAxis } from '../../src/batch/report/time-axis.ts';
import { openPage } from '../support/browser.js';
import { succeeds } from '../support/cli.js';
import { fileWith, readCsv, readJson, readJsonLines, scratch, simulated } from '../support/files.js';
import { range } from '../support/numbers.js';

/** Processes some files, and opens the report at the top of the results. */
async function reportOf(context, files, settings, ...flags) {
  const out = scratch();
  const config = fileWith(JSON.stringify(settings));
  await succeeds('process', ...files, '--out', out, '--reference', 'gauge', '--config', config, ...flags);
  const { page, errors } = await openPage(context);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(join(out, 'report.html')).href);
  expect(await page.content()).not.toMatch(/NaN|undefined|Infinity|null/);
  expect([requests.length, errors]).toEqual([1, []]);
  const section = (title) => page.locator('section', { has: page.locator('h2', { hasText: title }) });
  const rowsOf = async (title) =>
    (await section(title).locator('tr:has(td)').allInnerTexts()).map((row) => row.split('\t'));
  return { out, page, section, rowsOf };
}

const confirmedIn = (folder) =>
  readJsonLines(join(folder, 'alerts.jsonl')).filter(({ state }) => state === 'confirmed');

it("a sensor's report has its charts on dates, its largest waves and each of its alerts", async (context) => {
  const alerts = [{ name: 'high', crest: 1.3 }];
  const flags = ['--sea-state-span', 600, '--start', '2026-01-05T23:50Z'];
  const storm = simulated('seas/storm/pressure.csv');
  const { out, page, section, rowsOf } = await reportOf(context, [storm], { alerts }, ...flags);

  expect(await page.locator('h2').allInnerTexts()).toEqual([
    'Surface',
    'Sea state',
    'Spectrum',
    'Largest waves',
    'Alerts',
    'Quality of the data',
  ]);
  expect(await page.locator('section > svg').count()).toBe(4);
  expect(await section('Surface').locator('text').allTextContents()).toEqual(
    expect.arrayContaining(['23:55', '6 Jan', '00:05', 'Time (UTC), 5 Jan 2026 to 6 Jan 2026']),
  );
  const highest = Math.max(...readCsv(join(out, 'waves.csv')).map((row) => row.height_m));
  expect((await rowsOf('Largest waves'))[0][1]).toBe(highest.toPrecision(3));
  expect(confirmedIn(out).length).toBeGreaterThan(1);
  expect(await rowsOf('Alerts')).toEqual(
    confirmedIn(out).map(({ time, value }) => [
      expect.stringContaining(new Date(time).toISOString().slice(11, 19)),
      'high',
      expect.stringContaining(`a crest of ${Number(value.toPrecision(3))} m (threshold 1.3 m)`),
    ]),
  );
});

it('no line of a report crosses a dry spell', async (context) => {
  const [wet, dry] = [1800, 2400];
  const rows = range(2 * (2 * wet + dry)).map((i) => {
    const second = i / 2;
    const isDry = second >= wet && second < wet + dry;
    const head = 3 + 0.2 * Math.sin(0.8 * second) + 0.1 * Math.sin(0.61 * second);
    return `${second},${(isDry ? 0 : 10_055 * head) + 3 * Math.sin(i * i)}\n`;
  });
  const file = fileWith(`time_s,pressure_Pa\n${rows.join('')}`);
  const { page } = await reportOf(context, [file], {}, '--sea-state-span', 600);

  // The middle of each chart against time is the middle of the dry spell.
  const lines = await page.locator('section:nth-of-type(-n+2) svg svg path').evaluateAll((paths) =>
    paths.map((path) => {
      const middle = path.ownerSVGElement.width.baseVal.value / 2;
      const steps = [...path.getAttribute('d').matchAll(/([ML])([\d.-]+)/g)];
      const crosses = steps.some(([, pen, x], i) => pen === 'L' && steps[i - 1][2] < middle && x > middle);
      return { crosses, isOnBothSides: steps[0]?.[2] < middle && steps.at(-1)[2] > middle };
    }),
  );
  expect(lines.filter(({ isOnBothSides }) => isOnBothSides).length).toBeGreaterThanOrEqual(6);
  expect(lines.filter(({ crosses }) => crosses)).toEqual([]);
});

it('an array has one report for the whole, with its line, all of its alerts and a link to each sensor', async (context) => {
  const { gauges } = readJson(simulated('beaches/storm-surf/case.json'));
  const readings = readCsv(simulated('beaches/storm-surf/pressure.csv')).slice(0, 2000);
  const ids = Object.keys(gauges);
  const files = ids.map(
    (id) => `${id}=${fileWith(`time_s,pressure_Pa\n${readings.map((row) => `${row.time_s},${row[id]}\n`).join('')}`)}`,
  );
  const sensors = Object.fromEntries(
    ids.map((id) => [id, { position: { x: gauges[id].x, y: 0 }, sensorHeight: gauges[id].sensorHeight }]),
  );
  const alerts = [
    { name: 'high', waveHeight: 1.5 },
    { name: 'tsunami', longWave: 0.3 },
  ];
  const { out, page, rowsOf } = await reportOf(context, files, { sensors, alerts });

  const last = (id) => readCsv(join(out, id, 'sea-state.csv')).at(-1);
  const figuresOf = (id) => [last(id).depth_m, last(id).hm0_m].map((value) => String(Number(value.toPrecision(3))));
  expect((await rowsOf('Sensors')).map((row) => row.slice(0, 3))).toEqual(
    ids.map((id) => [`● ${id}`, ...figuresOf(id)]),
  );
  expect((await rowsOf('Along the line')).map((row) => row.slice(0, 2))).toEqual(
    ids.map((id) => [id, gauges[id].x.toFixed(0)]),
  );
  const confirmed = ids.flatMap((id) => confirmedIn(join(out, id))).sort((a, b) => a.time - b.time);
  expect(new Set(confirmed.map(({ sensor }) => sensor)).size).toBeGreaterThan(1);
  expect((await rowsOf('Alerts')).map(([sensor]) => sensor)).toEqual(confirmed.map(({ sensor }) => sensor));

  expect(await page.locator('body').innerText()).toContain(`At ${ids[2]}, tsunami was unarmed for 100 % of the time.`);

  await page.getByRole('link', { name: ids[1], exact: true }).click();
  expect(await page.locator('h1').innerText()).toBe(`Waves at ${ids[1]}`);
});

it.each([
  ['2026-01-05T12:00:00Z', '2026-01-05T12:01:30Z', '12:00:15'],
  ['2026-01-05T12:00Z', '2026-01-12T00:00Z', '8 Jan'],
  ['2026-01-05T12:00Z', '2027-01-05T00:00Z', 'Jul 2026'],
])('the axis from %s to %s has the label %s', (first, last, label) => {
  const { xTicks } = new TimeAxis(Date.parse(first), Date.parse(last), true).axes;
  expect(xTicks.map((tick) => tick.label)).toContain(label);
  expect(xTicks.length).toBeLessThan(12);
});
