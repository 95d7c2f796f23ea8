import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startInflux } from '../../scripts/servers/influx.mjs';
import { startKafka } from '../../scripts/servers/kafka.mjs';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { createMissingTopics, kafkaClient } from '../../src/kafka/client.ts';
import { newCertificate } from '../support/certificate.js';
import { changeSettings, crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { fileWith } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { ofType, runPipeline, START, samplesIn, simulatedCase, slice } from '../support/pipeline.js';
import { followKafka, readInflux } from './read-back.js';

const available = inject('servers');
const PASSWORD = 'right p@ssword';
const feed = slice(simulatedCase('seas/storm').readings, 0, 1200);

async function startSecuredServers({ cert, key }) {
  const passwords = fileWith('', 'passwords');
  execFileSync('mosquitto_passwd', ['-b', passwords, 'me', PASSWORD]);
  const keyStore = fileWith(readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'), 'both.pem');
  const servers = await Promise.all([
    startMosquitto(`certfile ${cert}\nkeyfile ${key}\npassword_file ${passwords}\nallow_anonymous false\n`),
    startInflux({ INFLUXDB_HTTP_AUTH_ENABLED: 'true' }),
    startKafka(`listener.security.protocol.map=HOST:SASL_SSL,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      ssl.keystore.type=PEM
      ssl.keystore.location=${keyStore}
      sasl.enabled.mechanisms=PLAIN
      listener.name.host.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_me="${PASSWORD}";`),
  ]);
  onTestFinished(() => Promise.all(servers.map((server) => server.remove())));
  const [mosquitto, influx, kafka] = servers.map(({ url }) => url);
  const q = `CREATE USER me WITH PASSWORD '${PASSWORD}' WITH ALL PRIVILEGES`;
  await fetch(`${influx}/query`, { method: 'POST', body: new URLSearchParams({ q }) });
  return { mosquitto: mosquitto.replace('mqtt', 'mqtts'), influx, kafka };
}

describe.skipIf(!(available.mosquitto && available.kafka && available.influx))('servers with TLS and passwords', () => {
  it('refuse wrong ones, work with the right ones, and have a refused record set aside', {
    timeout: 300_000,
  }, async (context) => {
    const certificate = newCertificate(context);
    const [tls, ca] = [{ ca: certificate.cert }, readFileSync(certificate.cert, 'utf8')];
    const { mosquitto, influx, kafka } = await startSecuredServers(certificate);
    const saslWith = (password) => ({ mechanism: 'plain', username: 'me', password });
    const settingsWith = (password, influxLogin = { password }) =>
      settingsFile({
        defaults: { silenceAfter: 2 },
        mqtt: { url: mosquitto, username: 'me', password, tls },
        sinks: {
          kafka: { brokers: [kafka], tls, sasl: saslWith(password) },
          influx: { url: influx, username: 'me', ...influxLogin },
        },
      });

    const wrong = settingsWith('wrong p@ssword');
    const { stdout, stderr } = await crestline('check', '--config', wrong);
    expect(stderr).toContain('Not ready: mqtt, kafka, influx.');
    const refused = await startService(wrong);
    await eventually(async () =>
      expect((await refused.get('/ready')).problems).toEqual({
        mqtt: expect.stringMatching(/Not authorized/),
        kafka: expect.stringMatching(/Authentication failed/i),
        influx: expect.stringMatching(/401/),
      }),
    );
    await refused.stop('SIGTERM');
    expect(stdout + stderr + refused.output.stderr).not.toMatch(/wrong.{1,3}p(@|%40)ssword/);
    // InfluxDB 2 and 3 take a token where 1 takes the password.
    await succeeds('check', '--config', settingsWith(PASSWORD, { token: PASSWORD }));

    // Kafka will find a sea state too long, and InfluxDB has the waves' heights as text.
    const connection = { brokers: [kafka], tls: { ca }, sasl: saslWith(PASSWORD) };
    const configEntries = [{ name: 'max.message.bytes', value: '200' }];
    await createMissingTopics(kafkaClient(connection), [{ topic: 'crestline.sea-state', configEntries }]);
    const service = await startService(settingsWith(PASSWORD));
    await service.untilReady();
    const login = { u: 'me', p: PASSWORD };
    const query = new URLSearchParams({ ...login, db: 'crestline', precision: 'ms' });
    await fetch(`${influx}/write?${query}`, { method: 'POST', body: `wave,sensor=other height="high" ${START}` });

    await (await connectSensor(mosquitto, { username: 'me', password: PASSWORD, ca })).send('a', feed);
    const expected = runPipeline(feed);
    const records = await followKafka(kafka, 'a', { ssl: { ca }, sasl: connection.sasl });
    await eventually(() =>
      expect(new Set(samplesIn(records).map(({ time }) => time)).size, service.output.stderr).toBe(1200),
    );
    await eventually(async () => expect(await service.metric('sink_lag_records')).toBe(0));
    expect(await readInflux(influx, 'crestline', 'surface', 'a', login)).toHaveLength(1200);

    const { latest } = await service.get('/api/refused');
    const refusedBy = (name) =>
      latest.filter(({ sink }) => sink === name).map(({ body, reason }) => ({ ...JSON.parse(body), reason }));
    expect(refusedBy('kafka')).toMatchObject([{ type: 'sea-state', reason: expect.stringMatching(/larger than/) }]);
    expect(refusedBy('influx')).toMatchObject(
      expected.waves.map(() => ({ type: 'wave', reason: expect.stringMatching(/type conflict/) })),
    );
    await service.untilReady();

    const drop = new URLSearchParams({ q: 'DROP MEASUREMENT wave' });
    await fetch(`${influx}/query?${query}`, { method: 'POST', body: drop });
    const resent = await crestline('resend', '--config', service.config);
    expect(resent.stdout).toMatch(/FAIL {2}kafka: 1 failed again.*larger than[\s\S]*ok {4}influx/);
    expect(await readInflux(influx, 'crestline', 'wave', 'a', login)).toHaveLength(expected.waves.length);
    expect((await service.get('/api/refused')).latest).toMatchObject([{ sink: 'kafka' }]);
  });
});

it.skipIf(!available.influx)("reprocess replaces a sensor's points in InfluxDB", async () => {
  const config = settingsFile({
    defaults: { silenceAfter: 1 },
    sinks: { influx: { url: available.influx, database: 'revised' } },
  });
  const service = await startService(config);
  const expectWaves = (facts) =>
    eventually(async () =>
      expect(await readInflux(available.influx, 'revised', 'wave', 'a')).toMatchObject(
        ofType(runPipeline(feed, facts).records, 'wave').map(({ peakTime, height }) => ({ time: peakTime, height })),
      ),
    );
  await (await connectSensor(service.mqtt)).send('a', feed, 500);
  await expectWaves({});

  const corrected = { clockOffset: -7, gain: 1.1 };
  changeSettings(config, { sensors: { a: corrected } });
  await succeeds('reprocess', '--config', config, '--sensor', 'a');
  await expectWaves(corrected);
});
