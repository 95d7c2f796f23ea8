import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { get as getSecurely } from 'node:https';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { newCertificate } from '../support/certificate.js';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { fileWith, inRepository } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { START } from '../support/pipeline.js';

const READING = { time: START, pressure: 1 };
const TOKEN = 'a-token-for-this-test';
const users = {
  'pier-1': { password: 'pier-1-password' },
  gateway: { password: 'gateway-password', sensors: ['a', 'b'] },
  screen: { password: 'screen-password', sensors: [], subscribe: true },
};
const as = (username) => ({ username, password: users[username].password });

describe('the embedded broker', () => {
  const feeds = [{ topic: 'hub', fields: { sensor: 'id' } }];
  const settings = () => settingsFile({ mqtt: { listen: '127.0.0.1:0', users }, feeds });

  it('refuses a wrong password and none, and logs neither', async () => {
    const service = await startService(settings());
    for (const login of [
      {},
      { username: 'pier-1', password: 'gateway-password' },
      { username: 'constructor', password: '' },
    ]) {
      await expect(connectSensor(service.mqtt, login)).rejects.toThrow(/Not authorized/);
    }
    expect(await service.metric('access_refused_total')).toBe(3);
    await service.untilLogged(/wrong user name or password/);
    await service.stop();
    expect(service.output.stderr).not.toMatch(/-password/);
  });

  it('lets a user publish only for its own sensors', async () => {
    const service = await startService(settings());
    const outcome = async (user, topic, body = READING) =>
      (await connectSensor(service.mqtt, as(user))).publish(topic, body);
    expect(await outcome('pier-1', 'crestline/pier-1/pressure')).toBe('acknowledged');
    expect(await outcome('gateway', 'hub', { ...READING, id: 'b' })).toBe('acknowledged');
    for (const topic of [
      'crestline/a/pressure',
      'crestline/a/current',
      'crestline/status',
      'crestline/pier-1/alerts',
    ]) {
      expect(await outcome('pier-1', topic)).toBe('closed');
    }
    await outcome('gateway', 'hub', { ...READING, id: 'pier-1' });
    expect((await service.get('/api/rejected')).latest).toMatchObject([
      { reason: 'this user may not publish for pier-1' },
    ]);
    expect(await service.metric('readings_total')).toBe(2);
  });

  it("lets only some subscribe, gives them its retained status, and keeps one user from taking another's session", async () => {
    const service = await startService(settings());
    const screen = await connectSensor(service.mqtt, { ...as('screen'), clientId: 'same' });
    const sensor = await connectSensor(service.mqtt, { ...as('pier-1'), clientId: 'same' });
    await expect(sensor.client.subscribeAsync('#')).rejects.toThrow(/Subscribe error/);

    const heard = [];
    screen.client.on('message', (_, payload) => heard.push(JSON.parse(payload).state));
    await screen.client.subscribeAsync('crestline/status');
    await eventually(() => expect(heard).toEqual(['online']));
    await service.stop('SIGTERM');
    await eventually(() => expect(heard).toEqual(['online', 'offline']));
  });

  it('cuts off a user that a reload removes, and is not opened by one that removes them all', async () => {
    const service = await startService(settings());
    const reloadWith = (some) => service.reload({ mqtt: { listen: '127.0.0.1:0', users: some } });
    const sensor = await connectSensor(service.mqtt, as('pier-1'));
    reloadWith({ gateway: users.gateway });
    await sensor.closed;
    reloadWith(undefined);
    await service.untilLogged(/mqtt wait for a restart/);
    await expect(connectSensor(service.mqtt)).rejects.toThrow(/Not authorized/);
  });

  it('speaks TLS, as the page does', async (context) => {
    const tls = newCertificate(context);
    const ca = readFileSync(tls.cert);
    const service = await startService(
      settingsFile({ mqtt: { listen: '127.0.0.1:0', tls }, http: { listen: '127.0.0.1:0', tls } }),
    );
    expect(await (await connectSensor(service.mqtt, { ca })).publish('crestline/a/pressure', READING)).toBe(
      'acknowledged',
    );
    await expect(connectSensor(service.mqtt)).rejects.toThrow(/self.signed/);
    const { statusCode } = await new Promise((resolve) => getSecurely(`${service.page}/health`, { ca }, resolve));
    expect([service.mqtt.split(':')[0], statusCode]).toEqual(['mqtts', 200]);
  });
});

describe('the page and its API', () => {
  const request = (url, headers) =>
    new Promise((resolve) => get(url, { headers }, (response) => resolve(response.resume())));
  const statusOf = async (url, headers) => (await request(url, headers)).statusCode;

  it('take a token from a file, as a bearer or once in the address, and refuse a missing or wrong one', async () => {
    const token = `\${file:${fileWith(`${TOKEN}\n`, 'token')}}`;
    const { page } = await startService(settingsFile({ http: { listen: '127.0.0.1:0', token } }));
    for (const path of ['/', '/api/sensors', '/api/rejected', '/metrics', '/?token=wrong']) {
      expect(await statusOf(page + path)).toBe(401);
      expect(await statusOf(page + path, { authorization: 'Bearer wrong' })).toBe(401);
      expect(await statusOf(page + path, { authorization: `Bearer ${TOKEN}` })).toBe(200);
    }
    const { headers } = await request(`${page}/?token=${TOKEN}`);
    expect(await statusOf(`${page}/api/sensors`, { cookie: headers['set-cookie'][0].split(';')[0] })).toBe(200);
    expect([await statusOf(`${page}/health`), await statusOf(`${page}/ready`)]).toEqual([200, 200]);
  });

  it("refuse another site's requests, and names that are not theirs", async () => {
    const { page } = await startService(settingsFile({ http: { listen: '127.0.0.1:0', hosts: ['pier.example'] } }));
    const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'document' };
    for (const [headers, status] of [
      [{ origin: 'https://other.example' }, 403],
      [{ 'sec-fetch-site': 'cross-site' }, 403],
      [{ ...link, 'sec-fetch-dest': 'iframe' }, 403],
      [{ host: 'other.example' }, 403],
      [link, 200],
      [{ origin: page }, 200],
      [{ host: 'pier.example:8080' }, 200],
    ]) {
      expect([headers, await statusOf(`${page}/api/sensors`, headers)]).toEqual([headers, status]);
    }
  });
});

it('the compose file publishes every port on loopback, whatever the environment says', () => {
  const { services } = parse(readFileSync(inRepository('docker-compose.yml'), 'utf8'), { merge: true });
  const ports = Object.values(services).flatMap((service) => service.ports);
  expect([ports.length, ports.filter((port) => !port.startsWith('127.0.0.1:'))]).toEqual([5, []]);
});
