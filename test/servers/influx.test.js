import { networkInterfaces } from 'node:os';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startInflux } from '../../scripts/servers/influx.mjs';
import { readTls } from '../../src/service/connections.ts';
import { InfluxClient } from '../../src/sinks/influx-client.ts';
import { newCertificate } from '../support/certificate.js';
import { crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { connectSensor } from '../support/live.js';
import { simulatedCase, slice } from '../support/pipeline.js';
import { startSlowLink } from '../support/slow-link.js';
import { startWebhook } from '../support/webhook.js';
import { readInflux } from './read-back.js';

const { influx } = inject('servers');
const feed = slice(simulatedCase('seas/calm').readings, 0, 600);

const settingsFor = (sink) => settingsFile({ sinks: { influx: sink } });
const check = async (sink) => (await crestline('check', '--config', settingsFor(sink))).stdout;

async function runFeed(sink) {
  const service = await startService(settingsFor(sink));
  await (await connectSensor(service.mqtt)).send('a', feed);
  await service.fallSilent();
  return service;
}

async function expectDelivered(service) {
  await eventually(async () => expect(await service.metric('sink_lag_records')).toBe(0));
  await service.untilReady();
  expect((await service.get('/api/refused')).count).toBe(0);
}

async function expectSurfaceIn(database, url = influx, login = {}) {
  const points = await readInflux(url, database, 'surface', 'a', login);
  expect(points.map(({ time }) => time)).toEqual([...feed.time]);
}

describe.skipIf(!influx)('InfluxDB 1', () => {
  it('loses nothing behind a proxy that answers 400 to everything for a while', async () => {
    let isBroken = true;
    const proxy = await startWebhook(async ({ url, body }) => {
      if (isBroken) return { status: 400, body: '<h1>Bad Request</h1>' };
      const reply = await fetch(influx + url, { method: 'POST', body });
      return { status: reply.status, body: await reply.text() };
    }, '');
    const service = await runFeed({ url: proxy.url, database: 'proxied' });
    await eventually(async () =>
      expect((await service.get('/ready')).problems.influx).toMatch(/400: Bad Request.*nothing is set aside/),
    );
    isBroken = false;
    await expectDelivered(service);
    await expectSurfaceIn('proxied');
  });

  const hasIpv6 = Object.values(networkInterfaces())
    .flat()
    .some(({ address }) => address === '::1');
  it.skipIf(!hasIpv6)('is reached at an IPv6 address', async () => {
    const { url } = await startSlowLink(influx, { host: '::1' });
    await expectDelivered(await runFeed({ url, database: 'six' }));
    await expectSurfaceIn('six');
  });

  it('works over TLS, and check names each wrong setting and each missing right', async (context) => {
    const { cert, key } = newCertificate(context);
    const server = await startInflux({
      INFLUXDB_HTTP_AUTH_ENABLED: 'true',
      INFLUXDB_HTTP_HTTPS_ENABLED: 'true',
      INFLUXDB_HTTP_HTTPS_CERTIFICATE: cert,
      INFLUXDB_HTTP_HTTPS_PRIVATE_KEY: key,
    });
    onTestFinished(() => server.remove());
    const as = (username, more) => ({ url: server.url, username, password: 'a-password', tls: { ca: cert }, ...more });
    const admin = new InfluxClient({ ...as('admin'), database: 'crestline', tls: readTls({ ca: cert }) });
    const ask = (query) => admin.request((client) => client.query(query, { method: 'POST' }));
    await ask("CREATE USER admin WITH PASSWORD 'a-password' WITH ALL PRIVILEGES");
    await ask("CREATE USER writer WITH PASSWORD 'a-password'");

    expect(await check(as('admin'))).toMatch(
      /ok {4}influx\n +InfluxDB 1\.\d.*\n +The database crestline will be created/,
    );
    expect(await check(as('admin', { tls: undefined }))).toMatch(
      /influx: self.signed certificate\. Check sinks.influx.tls/,
    );
    expect(await check(as('admin', { url: server.url.replace('https', 'http') }))).toMatch(/url with https/);
    expect(await check(as('writer'))).toMatch(/FAIL {2}influx: it answered 403.*Create the database/);
    await ask('CREATE DATABASE crestline');
    await ask('GRANT READ ON crestline TO writer');
    expect(await check(as('writer'))).toMatch(/403: "writer" user is not authorized to write.*the right to write/);

    await ask('GRANT WRITE ON crestline TO writer');
    await succeeds('check', '--config', settingsFor(as('writer')));
    await expectDelivered(await runFeed(as('writer')));
    expect((await ask('SELECT count(quality) FROM surface'))[0].count).toBe(feed.time.length);
  });
});

// Debian has no InfluxDB 2, so this runs only against one of your own. See docs/development.md.
it.runIf(process.env.INFLUX2_URL)('InfluxDB 2 has the right times, and takes a revision', async () => {
  const { INFLUX2_URL: url, INFLUX2_TOKEN: token, INFLUX2_BUCKET: database } = process.env;
  expect(await check({ url, token, database: 'no-such-bucket' })).toMatch(/Create a bucket named no-such-bucket/);
  expect(await check({ url, token: 'a-wrong-token', database })).toMatch(/FAIL {2}influx: it answered 401/);
  expect(await check({ url, token, database })).toMatch(/ok {4}influx\n +InfluxDB 2\./);

  const service = await runFeed({ url, token, database });
  await expectDelivered(service);
  await expectSurfaceIn(database, url, { u: 'any', p: token });

  service.reload({ sensors: { a: { clockOffset: -0.125 } } });
  await succeeds('reprocess', '--config', service.config, '--sensor', 'a');
  await eventually(async () => {
    const points = await readInflux(url, database, 'surface', 'a', { u: 'any', p: token });
    expect(points.map(({ time }) => time + 125)).toEqual([...feed.time]);
  });
  await expectDelivered(service);
});
