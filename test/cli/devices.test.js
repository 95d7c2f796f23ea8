import { readFileSync } from 'node:fs';
import { connect } from 'mqtt';
import { describe, expect, it, onTestFinished } from 'vitest';
import { newCertificate } from '../support/certificate.js';
import { changeSettings, crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { readJson } from '../support/files.js';
import { connectSensor, visit } from '../support/live.js';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';
import { startSlowLink } from '../support/slow-link.js';

const READING = { time: START, pressure: 50_000 };
const LISTEN = { listen: '127.0.0.1:0' };
const users = {
  'pier-1': { password: 'pier-1-password' },
  'pier-2': { password: 'pier-2-password' },
  office: { password: 'office-password', sensors: 'all' },
};
const as = (username) => ({ username, password: users[username].password });

async function listen(device, ...filters) {
  const heard = [];
  device.client.on('message', (topic) => heard.push(topic));
  for (const filter of filters) await device.client.subscribeAsync(filter, { qos: 1 }).catch(() => undefined);
  return heard;
}

describe('the embedded broker', () => {
  it('lets a Tasmota announce itself, report, and hear its own commands and no more', async () => {
    const feeds = [{ topic: 'tele/{sensor}/SENSOR', fields: { time: 'Time', pressure: 'MS5837.Pressure' } }];
    const service = await startService(settingsFile({ mqtt: { ...LISTEN, users }, feeds }));
    const will = { topic: 'tele/pier-1/LWT', payload: 'Offline', retain: true };
    const [device, other, office] = await Promise.all([
      connectSensor(service.mqtt, { ...as('pier-1'), will }),
      connectSensor(service.mqtt, as('pier-2')),
      connectSensor(service.mqtt, as('office')),
    ]);
    const heard = await listen(
      device,
      'cmnd/pier-1/#',
      'cmnd/tasmotas/#',
      'tele/+/SENSOR/pier-1/#',
      'tele/pier-1/SENSOR',
    );
    for (const [topic, body] of [
      ['tele/pier-1/LWT', 'Online'],
      ['tasmota/discovery/A1B2C3/config', { dn: 'Tasmota' }],
      ['tele/pier-1/STATE', { Time: '2026-01-05T12:00:00', Heap: 25 }],
      ['tele/pier-1/SENSOR', { Time: '2026-01-05T12:00:00', MS5837: { Pressure: 50_000 } }],
    ]) {
      expect([topic, await device.publish(topic, body)]).toEqual([topic, 'acknowledged']);
    }
    await other.publish('cmnd/pier-1/pier-2/Restart', '');
    await office.publish('cmnd/pier-1/Status', '');

    await eventually(() => expect(heard).toEqual(['cmnd/pier-1/Status']));
    expect([await service.metric('readings_total'), (await service.get('/api/rejected')).count]).toEqual([1, 0]);
    await service.untilLogged(/pier-1.* may not subscribe to .*cmnd\/tasmotas/);
    await service.untilLogged(/pier-1.* may not publish to .*tasmota\/discovery/);
  });

  it('names a mistyped topic and a client of MQTT 5, and keeps the readings', async () => {
    const service = await startService(settingsFile());
    await expect(connectSensor(service.mqtt, { protocolVersion: 5 })).rejects.toThrow();
    await service.untilLogged(/speaks MQTT 5; set it to 3\.1\.1/);

    const topics = ['crestline/a/presure', 'crestlien/a/pressure'];
    const { publish } = await connectSensor(service.mqtt);
    for (const topic of topics) await publish(topic, READING);
    await service.untilLogged(/No feed has the topic .*crestlien/);
    expect(await service.metric('unknown_topic_messages_total')).toBe(2);
    expect((await service.get('/api/rejected')).latest.map(({ topic }) => topic)).toEqual(topics.toReversed());
  });

  it('keeps only so much for a subscriber that has left, and gives it that', async () => {
    const service = await startService(settingsFile());
    const session = { clientId: 'screen', clean: false };
    const screen = await connectSensor(service.mqtt, session);
    await listen(screen, 'photos');
    await screen.client.endAsync();
    const { publish } = await connectSensor(service.mqtt);
    for (const _ of range(20)) await publish('photos', 'x'.repeat(500_000));
    await eventually(async () => expect(await service.metric('broker_dropped_total')).toBe(12));

    const heard = [];
    const back = connect(service.mqtt, session).on('message', (topic) => heard.push(topic));
    onTestFinished(() => back.endAsync(true));
    await eventually(() => expect(heard).toHaveLength(8));
    await back.publishAsync('acknowledged', '', { qos: 1 });
    await publish('photos', 'x'.repeat(500_000));
    await eventually(() => expect(heard).toHaveLength(9));
  });

  it('cuts off a subscriber that reads nothing, and keeps no sensor waiting for it', async () => {
    const service = await startService(settingsFile());
    const screen = await connectSensor(service.mqtt);
    await listen(screen, '#');
    screen.client.stream.unpipe();
    const { publish } = await connectSensor(service.mqtt);
    for (const _ of range(40)) expect(await publish('photos', 'x'.repeat(1_000_000))).toBe('acknowledged');
    await service.untilLogged(/is too slow, and is cut off/);
  });

  it('waits for a long message on a slow link, beyond the keepalive', async () => {
    const service = await startService(settingsFile());
    const link = await startSlowLink(service.mqtt, { up: 100_000 });
    const { client, publish } = await connectSensor(link.url, { keepalive: 1 });
    // A small device sends no ping in the middle of a message, and expects no answer to one.
    client.keepaliveManager.destroy();
    expect(await publish('crestline/a/pressure', { ...READING, note: 'x'.repeat(300_000) })).toBe('acknowledged');
  });

  it('with an authority of its own, admits only a client that has a certificate from it', async (context) => {
    const { cert, key } = newCertificate(context);
    const service = await startService(settingsFile({ mqtt: { ...LISTEN, tls: { ca: cert, cert, key } } }));
    const pem = { ca: readFileSync(cert), cert: readFileSync(cert), key: readFileSync(key) };
    await expect(connectSensor(service.mqtt, { ca: pem.ca })).rejects.toThrow();
    await service.untilLogged(/a client failed at TLS/);
    expect(await (await connectSensor(service.mqtt, pem)).publish('crestline/a/pressure', READING)).toBe(
      'acknowledged',
    );
  });
});

describe('resend', () => {
  const hub = (pressure) => [{ topic: 'hub', fields: { sensor: 'id', pressure } }];

  it("reads rejected messages with a corrected feed, at their first arrival and with their senders' rights", async () => {
    const config = settingsFile({ mqtt: { ...LISTEN, users }, feeds: hub('wrong') });
    const service = await startService(config);
    const { publish } = await connectSensor(service.mqtt, as('pier-1'));
    await publish('hub', { id: 'pier-1', p: 50_000 });
    await publish('hub', { id: 'pier-2', p: 50_000 });
    const [, { received }] = (await service.get('/api/rejected')).latest;

    changeSettings(config, { feeds: hub('p') });
    const { status, stdout } = await crestline('resend', '--config', config);
    expect([status, stdout]).toEqual([
      1,
      'FAIL  messages: 1 failed again, the last with "this user may not publish for pier-2"\n      1 of 2 were taken.\n',
    ]);
    expect((await service.get('/api/rejected')).latest).toHaveLength(1);
    expect(visit(readJson(config).store.path).journal.latest('pier-1', 9)).toMatchObject([{ lastTime: received }]);
  });

  it('waits for the next start, and refuses a part that there is not', async () => {
    const config = settingsFile({ feeds: hub('wrong') });
    const first = await startService(config);
    await (await connectSensor(first.mqtt)).publish('hub', { id: 'a', time: START, p: 50_000 });
    await first.stop('SIGTERM');
    changeSettings(config, { feeds: hub('p') });
    expect(await succeeds('resend', '--config', config)).toContain('1 will be tried after the next start');
    expect(await crestline('resend', '--config', config, '--only', 'influx')).toMatchObject({ status: 2 });

    const second = await startService(config);
    await eventually(async () => expect(await second.metric('readings_total')).toBe(1));
  });
});
