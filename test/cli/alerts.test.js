import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { readJsonLines, scratch, simulated } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { START, simulatedCase, slice } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';

const storm = simulatedCase('seas/storm').readings;
/** The same, ending now. */
const recent = (readings) => ({
  ...readings,
  time: readings.time.map((time) => time - storm.time.at(-1) + 1000 * Math.floor(Date.now() / 1000)),
});
const RULE = { name: 'high crest', crest: 1.3 };

describe('alerts', () => {
  it('reach MQTT, files and a webhook as process raises them, with a cool-down that a restart does not reset', async () => {
    const [hook, live, recorded] = [await startWebhook([503]), scratch(), scratch()];
    const sinks = { files: { path: live }, webhooks: [{ url: hook.url, secret: 'shared-secret' }] };
    const config = settingsFile({ defaults: { reference: 'gauge' }, alerts: [RULE], sinks });
    await succeeds(
      'process',
      simulated('seas/storm/pressure.csv'),
      '--sensor',
      'a',
      '--start',
      '2026-01-05T12:00Z',
      '--config',
      config,
      '--out',
      recorded,
    );
    const expected = readJsonLines(join(recorded, 'alerts.jsonl')).map((alert) => ({ ...alert, late: true }));
    const sorted = (alerts) => alerts.toSorted((a, b) => a.id.localeCompare(b.id));

    const first = await startService(config);
    const sensor = await connectSensor(first.mqtt);
    const heard = [];
    sensor.client.on('message', (topic, payload) => heard.push({ topic, ...JSON.parse(payload) }));
    await sensor.client.subscribeAsync('crestline/+/alerts', { qos: 1 });
    await sensor.send('a', slice(storm, 0, 2400), 500);
    await eventually(() => expect(hook.notices().length).toBeGreaterThan(1));
    await eventually(() =>
      expect(heard[0]).toMatchObject({
        topic: 'crestline/a/alerts',
        id: expected[0].id,
        text: expect.stringMatching(/^Late: high crest at a, early/),
      }),
    );
    await first.stop('SIGTERM');

    const second = await startService(config);
    await (await connectSensor(second.mqtt)).send('a', slice(storm, 2400), 500);
    await second.fallSilent();
    await eventually(() => expect(sorted(readJsonLines(join(live, 'a', 'alerts.jsonl')))).toEqual(sorted(expected)));
    await second.stop('SIGTERM');

    const notices = hook.notices();
    expect(new Set(notices.map(({ id }) => id)).size).toBe(notices.length);
    expect(notices.length).toBeLessThan(expected.length / 3);
    const [{ status }, { headers, body }] = hook.requests;
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
    expect([status, body]).toEqual([503, hook.requests[0].body]);
    expect(headers['webhook-signature']).toBe(
      `v1,${createHmac('sha256', 'shared-secret').update(signed).digest('base64')}`,
    );
    expect(first.output.stderr).toMatch(/it answered 503/);
    expect(first.output.stderr).not.toMatch(/a-secret-path|shared-secret/);
  });

  it('that a cool-down held back are told when it ends, and those of a backlog are late', async () => {
    const hook = await startWebhook();
    const service = await startService(
      settingsFile({
        defaults: { silenceAfter: 1 },
        alerts: [{ ...RULE, crest: 0.6, coolDown: 3 }],
        sinks: { webhooks: [{ url: hook.url }] },
      }),
    );
    const feed = recent(storm);
    const { send } = await connectSensor(service.mqtt);
    await send('a', slice(feed, 3800), 500);
    await send('a', slice(feed, 2800, 3800), 500);
    await eventually(() => {
      const digests = hook.notices().filter(({ count }) => count > 1);
      const kinds = digests.map(
        ({ alert }) => `${alert.late ? 'late' : 'live'} ${alert.time < feed.time[3800] ? 'backlog' : 'present'}`,
      );
      expect(new Set(kinds)).toEqual(new Set(['live present', 'late backlog']));
    });
  });

  it('tell of a silent sensor once, across a restart, and of its return; a muted one is let be', async () => {
    const hook = await startWebhook();
    const settings = {
      defaults: { silenceAfter: 0.2 },
      sensors: { muted: { muted: true } },
      alerts: [{ name: 'quiet', silent: 2, coolDown: 0 }],
    };
    const config = settingsFile({ ...settings, sinks: { webhooks: [{ url: hook.url }] } });
    const feed = recent(storm);
    const first = await startService(config);
    const { send } = await connectSensor(first.mqtt);
    for (const sensor of ['a', 'muted']) await send(sensor, slice(feed, 4700, 4720), 200);
    await eventually(() =>
      expect(hook.notices()).toMatchObject([{ text: expect.stringMatching(/quiet at a, confirmed.*silent/) }]),
    );
    await first.stop('SIGTERM');

    const second = await startService(config);
    const sensor = await connectSensor(second.mqtt);
    await sensor.send('b', slice(feed, 4700, 4720), 200);
    await eventually(() => expect(hook.notices()).toHaveLength(2));
    await sensor.send('a', slice(feed, 4720, 4740), 200);
    await eventually(() => expect(hook.notices().length).toBeGreaterThan(2));
    const said = hook.notices().map(({ alert }) => `${alert.sensor} ${alert.state}`);
    expect(said.slice(0, 3)).toEqual(['a confirmed', 'b confirmed', 'a cleared']);
  });

  it('follow rules that a reload brings', async () => {
    const service = await startService(settingsFile());
    const { send } = await connectSensor(service.mqtt);
    await send('a', slice(storm, 0, 1200));
    await eventually(async () => expect(await service.metric('solves_total')).toBeGreaterThan(25));
    service.reload({ alerts: [RULE] });
    await service.untilLogged(/reloaded/);
    await send('a', slice(storm, 1200));
    await eventually(async () => expect((await service.get('/api/alerts')).length).toBeGreaterThan(5));
    expect((await service.get('/api/alerts')).filter(({ time }) => time < START + 230_000)).toEqual([]);
  });
});

it('test-alert says which destinations took it, and needs the service', async () => {
  const [plain, refusing] = [await startWebhook(), await startWebhook(() => ({ status: 400, body: 'no_text' }))];
  const webhooks = [
    { url: plain.url, name: 'ntfy', format: 'text', token: 'a-token' },
    { url: refusing.url, name: 'other' },
  ];
  const config = settingsFile({ sinks: { webhooks, files: { path: scratch() } } });
  expect(await crestline('test-alert', '--config', config)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/No Crestline is running/),
  });

  await startService(config);
  const { status, stdout } = await crestline('test-alert', '--config', config);
  expect([status, stdout]).toEqual([
    1,
    'ok    mqtt alerts\nok    files\nok    webhook ntfy\nFAIL  webhook other: it answered 400: no_text. It has taken no other record since, so nothing is set aside\n',
  ]);
  expect(plain.requests).toMatchObject([
    { body: expect.stringMatching(/^test at test.*needs no action\.$/), headers: { authorization: 'Bearer a-token' } },
  ]);
});
