import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { newCertificate } from '../support/certificate.js';
import { crestline, eventually, settingsFile, startService } from '../support/cli.js';
import { readJson, scratch } from '../support/files.js';
import { missing } from '../support/installed.js';
import { connectSensor } from '../support/live.js';

const LOGIN = { username: 'me', password: 'a-password' };
const UPLINKS = { topic: 'v3/app/devices/{sensor}/up' };

async function started(config) {
  const broker = await startMosquitto(config);
  onTestFinished(() => broker.remove());
  return broker.url;
}

/** Like The Things Stack, it refuses each filter but its own, and lets the user publish only there. */
function startStrictBroker(context) {
  const folders = ['/usr/lib', '/usr/lib64', ...readdirSync('/usr/lib').map((name) => join('/usr/lib', name))];
  const plugin = folders.map((folder) => join(folder, 'mosquitto_dynamic_security.so')).find(existsSync);
  if (!plugin) missing(context, "Mosquitto's dynamic security plugin is not installed.");
  const path = join(scratch(), 'rights.json');
  execFileSync('mosquitto_ctrl', ['dynsec', 'init', path, LOGIN.username, LOGIN.password], { stdio: 'ignore' });
  const rights = readJson(path);
  const types = ['subscribePattern', 'publishClientSend', 'publishClientReceive'];
  rights.roles[0].acls = types.map((acltype) => ({ acltype, topic: 'v3/#', allow: true }));
  writeFileSync(path, JSON.stringify(rights));
  return started(`allow_anonymous false\nplugin ${plugin}\nplugin_opt_config_file ${path}\n`);
}

describe.skipIf(!inject('servers').mosquitto)("a broker of the user's own", () => {
  it('that refuses the built-in topics still serves the feeds, and one refused feed spoils no other', async (context) => {
    const url = await startStrictBroker(context);
    const alerts = [{ name: 'quiet', silent: 1 }];
    const config = settingsFile({ mqtt: { url, ...LOGIN }, feeds: [UPLINKS], alerts });
    const { status, stdout } = await crestline('check', '--config', config);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/up: granted.*\n +crestline\/\+\/pressure: refused/)]);

    const service = await startService(config);
    await service.untilLogged(/refuses a subscription to crestline\/\+\/current/);
    await service.untilReady();
    expect(await service.metric('subscriptions_refused_total')).toBeGreaterThanOrEqual(2);
    service.reload({ feeds: [{ topic: 'other/{sensor}' }, UPLINKS] });
    const refusal = /the broker refuses a subscription to other\/\+\. Allow it/;
    await eventually(async () => expect((await service.get('/ready')).problems.mqtt).toMatch(refusal));
    expect((await crestline('check', '--config', config)).stdout).toMatch(refusal);

    await (await connectSensor(url, LOGIN)).publish('v3/app/devices/a/up', { time: Date.now(), pressure: 50_000 });
    await service.untilLogged(/quiet at a, confirmed/);
  });

  it('that hangs up at each message of ours still gives the readings', async () => {
    // The embedded broker does that, as AWS IoT does, to a user who publishes where it may not.
    const users = { me: { password: LOGIN.password, subscribe: true, sensors: 'all' } };
    const strict = await startService(settingsFile({ mqtt: { listen: '127.0.0.1:0', users } }));
    const service = await startService(settingsFile({ mqtt: { url: strict.mqtt, ...LOGIN } }));
    await service.untilLogged(/hangs up at a message to crestline\/status.*statusTopic: false/);
    const { stdout } = await crestline('test-alert', '--config', service.config);
    expect(stdout).toMatch(/FAIL {2}mqtt alerts: .*(publishAlerts: false|connection was lost)/);

    const { publish } = await connectSensor(strict.mqtt, LOGIN);
    await publish('crestline/a/pressure', { time: Date.now(), pressure: 50_000 });
    await eventually(async () => expect(await service.metric('readings_total')).toBeGreaterThan(0));
  });

  it('is asked for nothing of Crestline, and told nothing, if that is turned off', async () => {
    const url = await started();
    const watcher = await connectSensor(url);
    const heard = [];
    watcher.client.on('message', (topic) => heard.push(topic));
    await watcher.client.subscribeAsync('#');
    const mqtt = { url, builtInTopics: false, statusTopic: false, publishAlerts: false };
    const service = await startService(settingsFile({ mqtt, feeds: [UPLINKS] }));
    await service.untilReady();
    expect((await crestline('test-alert', '--config', service.config)).status).toBe(0);

    const topics = ['crestline/b/pressure', 'v3/app/devices/a/up'];
    for (const topic of topics) await watcher.publish(topic, { time: Date.now(), pressure: 50_000 });
    await eventually(async () => expect(await service.get('/api/sensors')).toMatchObject([{ sensor: 'a' }]));
    expect(heard).toEqual(topics);
  });

  it('that asks for a client certificate is shown one, and names its version', async (context) => {
    const { cert, key } = newCertificate(context);
    const plain = await started(`cafile ${cert}\ncertfile ${cert}\nkeyfile ${key}\nrequire_certificate true\n`);
    const url = plain.replace('mqtt', 'mqtts');
    const check = async (tls) => (await crestline('check', '--config', settingsFile({ mqtt: { url, tls } }))).stdout;
    expect(await check({ ca: cert })).toMatch(/FAIL {2}mqtt: .*certificate required.*Check mqtt\.tls/s);
    expect(await check({ ca: cert, cert, key })).toMatch(/ok {4}mqtt\n +mosquitto version 2/);

    const service = await startService(settingsFile({ mqtt: { url, tls: { ca: cert, cert, key } } }));
    await service.untilReady();
    const pem = { ca: readFileSync(cert), cert: readFileSync(cert), key: readFileSync(key) };
    await (await connectSensor(url, pem)).publish('crestline/a/pressure', { time: Date.now(), pressure: 50_000 });
    await eventually(async () => expect(await service.metric('readings_total')).toBe(1));
  });
});
