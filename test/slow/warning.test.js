import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { recoverSea } from '../../src/index.ts';
import { isShortLived } from '../../src/model/results.ts';
import { beach } from '../support/beaches.js';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { connectSensor, storedIn, visit } from '../support/live.js';
import { byType, ofType, slice, through } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';

/** In seconds of the record. Its sneaker wave passes the outer gauge at about 578, and the inner at 604. */
const [FIRST, LIVE_FROM, LAST] = [280, 572, 680];

it('a warning reaches a webhook before the inner sensor has the wave, and a crash then changes no final record', async () => {
  const { settings: line } = beach('sneaker-wave', 'e');
  const settings = { ...line, alerts: [{ name: 'sneaker', crest: 1.65, ahead: true, sensors: ['e'] }] };
  const [hook, path] = [await startWebhook(), scratch()];
  const config = settingsFile({ ...settings, store: { path }, sinks: { webhooks: [{ url: hook.url }] } });
  const first = await startService(config);
  const { send } = await connectSensor(first.mqtt);

  const start = 1000 * (Math.floor(Date.now() / 1000) - LIVE_FROM);
  const { readings, crests } = beach('sneaker-wave', 'e', start);
  const [outer, inner] = readings;
  const part = (one, from, to) => slice(one, 4 * from, 4 * to);
  await Promise.all([send('a', part(outer, FIRST, LIVE_FROM - 1)), send('e', part(inner, FIRST, LIVE_FROM))]);
  const crest = crests.reduce((a, b) => (b.crest > a.crest ? b : a));
  let second = LIVE_FROM;
  for (; hook.notices().length === 0 && start + 1000 * (second + 1) < crest.time; second++) {
    await sleep(start + 1000 * (second + 1) - Date.now());
    await Promise.all([send('e', part(inner, second, second + 1)), send('a', part(outer, second - 1, second))]);
  }
  expect(hook.notices()).toMatchObject([{ text: expect.stringMatching(/expected.*It arrives in 2\d s/) }]);

  await first.stop('SIGKILL');
  const again = await startService(config);
  const sensor = await connectSensor(again.mqtt);
  await sensor.send('a', part(outer, second - 1, LAST));
  await sensor.send('e', part(inner, second, LAST));
  await again.fallSilent();
  // A crash in the middle of a request may repeat it.
  const told = () => [...new Set(hook.notices().map(({ alert }) => alert.id))];
  const { alertId } = hook.notices()[0].alert;
  await eventually(() =>
    expect(told()).toEqual(['expected', 'early', 'confirmed'].map((state) => `${alertId}/${state}`)),
  );
  await again.stop();

  const recorded = through(
    recoverSea(settings),
    readings.map((one) => part(one, FIRST, LAST)),
  ).filter((one) => one.sensor === 'e');
  const isFinal = ({ type }) => !isShortLived(type) && type !== 'arming' && type !== 'alert';
  const store = visit(path);
  expect(storedIn(store, 'e')).toEqual(JSON.parse(JSON.stringify(byType(recorded.filter(isFinal)))));
  expect(store.results.alertsAfter(0, 100).map(({ item }) => item)).toEqual(ofType(recorded, 'alert'));
});
