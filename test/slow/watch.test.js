// The page as a harbour office uses it.
import { expect, it } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { figure, inkOn, openPage, shows } from '../support/browser.js';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { connectSensor } from '../support/live.js';
import { sample, slice } from '../support/pipeline.js';

const MINUTE = 60_000;
const swell = (second) => 8 + 0.2 * Math.sin(0.7 * second) + 0.1 * Math.sin(0.53 * second);

/** Readings at 2 Hz that end some minutes before now. */
function endingAt(minutesAgo, minutes, headAt = swell) {
  const start = 1000 * Math.floor((Date.now() - (minutesAgo + minutes) * MINUTE) / 1000);
  return sample(headAt, { rate: 2, seconds: 60 * minutes, noise: 0.001, start });
}

/** Sea states also come at every fifth minute of the clock. From such a minute, none falls soon after the first. */
function fromFifthMinute(minutesAgo, minutes) {
  return endingAt(minutesAgo + (Date.now() % (5 * MINUTE)) / MINUTE, minutes);
}

/** How many pixels of a canvas have the red of a threshold. */
function redOn(canvas) {
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  let pixels = 0;
  for (let i = 0; i < data.length; i += 4) if (data[i + 3] > 80 && data[i] > 160 && data[i + 1] < 50) pixels++;
  return pixels;
}

it('a card says how old its figures are, when the missing ones will come, and never "live" of the past', async (context) => {
  const { page } = await openPage(context, { timezoneId: 'UTC', locale: 'en-GB' });
  const service = await startService(settingsFile({ alerts: [{ name: 'quiet', silent: 2, sensors: ['hushed'] }] }));
  await page.goto(service.page);
  await shows(page.locator('#empty'), new RegExp(`own MQTT broker, at ${service.mqtt}.*crestline/\\+/pressure`, 's'));

  const { send, publish } = await connectSensor(service.mqtt);
  const example = await page.locator('.built-in pre').innerText();
  await publish('crestline/example/pressure', example);
  expect([await service.metric('readings_total'), await service.metric('messages_rejected_total')]).toEqual([4, 0]);

  const fresh = endingAt(0, 4);
  await Promise.all([send('old', fromFifthMinute(20, 10)), send('new', fresh), send('hushed', endingAt(0, 4), 1000)]);
  await send('back', endingAt(40, 10));
  await send('back', endingAt(0, 3));
  const tile = (sensor) => page.locator(`.tile[href="#/${sensor}"]`);

  await shows(figure(tile('old'), 'health'), /^stale$/);
  await shows(figure(tile('old'), 'hmax'), /^0\.\d+ m$/);
  await shows(tile('old').locator('.sea.old .age'), /^Over 8 min, ending 2\d min ago/);
  await shows(tile('old').locator('.water-now.old'), /Mean depth\s+(8\.0\d|7\.99) m\s+2\d min ago/);

  await shows(figure(tile('back'), 'health'), /^old figures$/);
  await shows(figure(tile('back'), 'seaAge'), /ending 4\d min ago.*The next comes at about \d\d:\d\d/);

  await shows(figure(tile('new'), 'health'), /^live$/);
  await shows(figure(tile('new'), 'seaAge'), /^The first sea state comes at about \d\d:\d\d\.$/);
  const { nextSeaState } = (await service.get('/api/sensors')).find(({ sensor }) => sensor === 'new');
  expect((nextSeaState - fresh.time[0]) / MINUTE).toBeCloseTo(9, 0);

  await shows(page.locator('.banner'), /hushed: the sensor is silent/);
  expect(await figure(tile('hushed'), 'health').innerText()).toBe('silent');

  await publish('crestline/new/pressure', '{"pressure": "<b>high</b>"}');
  await shows(
    page.locator('.letters'),
    /1 message could not be read.*pressure.*crestline\/new\/pressure.*<b>high<\/b>/s,
  );

  await service.stop();
  await shows(figure(tile('new'), 'health'), /^unknown$/);
});

it('a flood stays in view until it clears, and sounds until an acknowledgement, which outlives a restart', async (context) => {
  const { page, errors } = await openPage(context);
  await page.addInitScript(() => {
    const { start } = OscillatorNode.prototype;
    window.tones = 0;
    OscillatorNode.prototype.start = function (...times) {
      window.tones++;
      start.apply(this, times);
    };
  });
  const token = 'a-token-for-this-test';
  const config = settingsFile({
    http: { listen: `127.0.0.1:${(await freePorts(1))[0]}`, token },
    sensors: { quay: { elevation: -7 } },
    alerts: [{ name: 'flood', level: 1.8 }],
  });
  const first = await startService(config);
  await page.goto(`${first.page}/?token=${token}`);
  await page.getByText('Display').click();
  await page.getByLabel('Your name').fill('day watch');
  await page.getByText('Apply').click();
  await page.waitForURL(/name=day/);
  await page.getByText('Sound is off').click();
  await shows(page.locator('#sound'), /Sound is on/);

  // The water is over the threshold from the 15th minute to the 75th, far longer than a wave's alert is shown.
  const surge = (second) => swell(second) + 1.5 * Math.sin((Math.PI * Math.min(second, 5400)) / 5400);
  const readings = endingAt(0, 100, surge);
  const firstHour = 2 * 3600;
  await (await connectSensor(first.mqtt)).send('quay', slice(readings, 0, firstHour));
  const banner = page.locator('.banner');
  await shows(
    banner,
    /^Alert\s+· quay: the surface at .* on the datum \(threshold 1\.8 m\), since .*\([89]\d min ago\)/,
  );
  expect(await page.title()).toMatch(/^\(1\) Alert/);
  const tones = () => page.evaluate(() => window.tones);
  const before = await tones();
  await eventually(async () => expect(await tones()).toBeGreaterThan(before));

  await banner.getByRole('button', { name: 'Acknowledge' }).click();
  await shows(page.locator('.banner.acknowledged'), /acknowledged by day watch at/);
  expect([await page.title(), errors]).toEqual(['Crestline', []]);
  const whenAcknowledged = await tones();

  await first.stop('SIGKILL');
  await shows(page.locator('#notice'), /does not answer/);
  const second = await startService(config);
  await shows(page.locator('#notice'), /^$/);
  expect(await tones()).toBe(whenAcknowledged);
  await page.reload();
  await shows(page.locator('.banner.acknowledged'), /threshold 1\.8 m.*acknowledged by day watch at/);
  await shows(page.locator('#overview .alerts li'), /^open/);

  await banner.locator('a').click();
  const tide = page.locator('.tide');
  await shows(tide, /The tide, on the datum.*Mean level\s+2\.[34]\d m/s);
  await eventually(async () => expect(await tide.locator('canvas').evaluate(redOn)).toBeGreaterThan(300));
  expect((await tide.locator('canvas').evaluate(inkOn)).pixels).toBeGreaterThan(100);
  await shows(page.locator('.rules li'), /^armed flood: the surface at 1\.80 m on the datum/);

  await (await connectSensor(second.mqtt)).send('quay', slice(readings, firstHour));
  await shows(page.locator('#detail .alerts li').first(), /^cleared.*the water has fallen/s);
  await eventually(async () => expect(await banner.count()).toBe(0));
});

it('shows feet and another zone, a single sea state, and a history of a year', async (context) => {
  const { page, errors } = await openPage(context, { timezoneId: 'Europe/Paris', locale: 'en-GB' });
  const service = await startService(settingsFile({ alerts: [{ name: 'high', crest: 0.3048 }] }));
  const readings = endingAt(200 * 24 * 60, 7);
  await (await connectSensor(service.mqtt)).send('pier-1', readings, 1000);
  await service.fallSilent();
  const [{ hm0 }, ...others] = await service.get('/api/sensors/pier-1/sea-state');
  expect(others).toEqual([]);

  await page.goto(`${service.page}/?units=ft&zone=Asia/Kolkata`);
  await page.goto(`${service.page}/#/pier-1`);
  await shows(figure(page, 'clock'), /GMT\+5:30$/);
  await shows(figure(page.locator('.spectrum'), 'hm0'), `${(hm0 / 0.3048).toPrecision(3)} ft`);
  await shows(page.locator('#detail .alerts li').first(), /a crest of 1\.\d+ ft \(threshold 1 ft\)/);

  const history = page.locator('.history');
  await shows(history, /No sea state lies in this span/);
  expect((await history.locator('canvas').evaluate(inkOn)).pixels).toBe(0);
  await page.getByLabel('History').selectOption('1 year');
  await eventually(async () => expect((await history.locator('canvas').evaluate(inkOn)).pixels).toBeGreaterThan(15));

  const time = readings.time[240];
  await page
    .getByLabel('A time to go to')
    .fill(new Date(time + 330 * MINUTE).toISOString().slice(0, 19).replace(/:00$/, ''));
  await page.getByRole('button', { name: 'Go', exact: true }).click();
  await page.waitForURL(`**/#/pier-1/${time}`);
  expect(errors).toEqual([]);
});
