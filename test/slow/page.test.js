import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { figure, inkOn, openPage, shows } from '../support/browser.js';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { connectSensor } from '../support/live.js';
import { simulatedCase, slice } from '../support/pipeline.js';

async function expectMoving(canvas) {
  await eventually(async () => expect((await canvas.evaluate(inkOn)).pixels).toBeGreaterThan(300));
  const before = await canvas.evaluate(inkOn);
  await eventually(async () => expect(await canvas.evaluate(inkOn)).not.toEqual(before));
}

it('follows readings from MQTT to the drawn page, and an alert to its wave, by keyboard and behind a token', async (context) => {
  const { page, errors } = await openPage(context);
  const token = 'a-token-for-this-test';
  const http = { listen: `127.0.0.1:${(await freePorts(1))[0]}`, token };
  const config = settingsFile({ http, alerts: [{ name: 'high', crest: 1.4 }] });
  const service = await startService(config);
  const requested = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto(`${service.page}/?token=${token}`);
  await shows(page.locator('#empty'), /No sensor has reported/);

  const storm = simulatedCase('seas/storm').readings;
  const feed = {
    ...storm,
    time: storm.time.map((time) => time - storm.time.at(-1) + 1000 * Math.floor(Date.now() / 1000)),
  };
  const { send } = await connectSensor(service.mqtt);
  await send('pier-1', feed);
  await send('stuck', slice({ ...feed, pressure: feed.pressure.map((value, i) => (i < 4000 ? value : 70_000)) }, 3600));
  const tile = (sensor) => page.locator('.tile', { hasText: sensor });
  await shows(figure(tile('stuck'), 'unarmed'), /^Unarmed: high\. .*stuck at one value/);
  await shows(page.locator('#arming'), /^1 of 2 rules is unarmed, at stuck/);
  await shows(figure(tile('pier-1'), 'health'), /live/);
  await expectMoving(tile('pier-1').locator('canvas'));
  expect(await page.locator('#simulated').isVisible()).toBe(false);

  const link = page.locator('#overview [data-state=confirmed] a', { hasText: 'pier-1' }).first();
  const crest = Number(/a crest of ([\d.]+) m/.exec(await link.innerText())[1]);
  await link.press('Enter');
  const detail = page.locator('#detail');
  await shows(figure(detail, 'moment'), /^The surface at [^:]+:\d\d:\d\d[^:]*$/);
  await eventually(async () => expect(await detail.locator('.flow .arrow').count()).toBeGreaterThan(50));
  expect(Number.parseFloat(await figure(detail, 'height').innerText())).toBeGreaterThan(crest);
  expect((await detail.locator('.surface canvas').evaluate(inkOn)).pixels).toBeGreaterThan(500);
  expect(await page.evaluate(() => document.activeElement.textContent)).toBe('pier-1');

  const at = page.url();
  await page.getByText('Earlier').press('Enter');
  await eventually(() => expect(page.url() < at).toBe(true));
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'waves', exact: true }).click(),
  ]);
  const heights = readFileSync(await download.path(), 'utf8')
    .split('\n')
    .slice(1, -1)
    .map((line) => Number(line.split(',')[2]));
  expect(heights.some((value) => Math.abs(value - crest) < 0.006)).toBe(true);
  await page.getByText('Back to live').click();
  await expectMoving(detail.locator('.surface canvas'));

  await page.setViewportSize({ width: 360, height: 700 });
  await eventually(async () => expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360));
  expect([errors, requested.filter((url) => !url.startsWith(service.page))]).toEqual([[], []]);

  await service.stop('SIGTERM');
  await shows(page.locator('#notice'), /does not answer.*stale since/);
  await startService(config);
  await shows(page.locator('#notice'), /^$/);
});

it('the demo is marked as simulated, counts down to a large wave, and shows its array, its line and B_s', async (context) => {
  const { page, errors } = await openPage(context);
  const started = Date.now();
  const service = await startService(settingsFile(), 'demo');
  await page.goto(service.page);
  await shows(page.locator('#simulated'), /Simulated/);
  await shows(figure(page.locator('.map'), 'direction'), /W(SW)? 2[56]\d°/);
  await shows(page.locator('.transect tbody'), /sim-outer\s+0 m.*sim-inner\s+230 m/s);

  const banner = page.locator('.banner a', { hasText: 'sim-inner' }).first();
  // A busy machine may still be taking the past when the first wave is due, and then warns of the second.
  await page.locator('.banner.warning').first().waitFor({ timeout: 200_000 });
  await shows(banner, /^Expected in \d+ s · sim-inner: a crest of about/);
  await banner.click();
  await shows(figure(page.locator('#detail'), 'detail'), /forecast from sim-outer has a skill of 0\.[789]/);
  await shows(banner, /^Expected in [1-3] s/);
  await shows(banner, /^Alert · sim-inner/);
  expect(Number((await banner.getAttribute('href')).split('/').at(-1))).toBeGreaterThan(started);

  await page.getByText('Acknowledge all').click();
  await eventually(async () => expect(await page.locator('.banner', { hasText: /min ago/ }).count()).toBe(0));

  await page.goto(`${service.page}/#/sim-outer`);
  await eventually(async () => expect(await page.locator('.directions polygon').count()).toBeGreaterThan(10));
  await page.getByText('All sensors').click();
  await page.setViewportSize({ width: 360, height: 700 });
  await eventually(async () => expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360));
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.locator('.tile', { hasText: 'sim-steep-swell' }).click();
  await shows(figure(page.locator('#detail'), 'bernoulli'), /^(63\.9|64\.0)\d m²\/s²$/);
  await shows(figure(page.locator('#detail'), 'height'), /^2.80 m$/);
  // The demo's sea states fill only a quarter of the history's half hour.
  for (const [part, pixels] of Object.entries({ spectrum: 200, history: 50 })) {
    await eventually(async () =>
      expect((await page.locator(`.${part} canvas`).evaluate(inkOn)).pixels).toBeGreaterThan(pixels),
    );
  }
  // A page that outlived its service would report failed requests.
  await page.close();
  expect(errors).toEqual([]);
  expect(await service.stop('SIGINT')).toBe(0);
}, 400_000);
