// Crestline's own faults: each must be named, and none may leave `/ready` true.
import { execFileSync } from 'node:child_process';
import { closeSync, copyFileSync, openSync, readdirSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { fileWith, scratch } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';
import { connectSensor, storedIn, visit } from '../support/live.js';
import { samplesIn, simulatedCase, slice } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';

const storm = simulatedCase('seas/storm').readings;
const problemsOf = async (service) => (await service.get('/ready')).problems;
const told = (hook) => hook.notices().map(({ alert }) => `${alert.rule} ${alert.state}`);

describe('the list of sensors', () => {
  it('has one that never reports, whose silence is alerted, and warns of a rule that names an unknown one', async () => {
    const alerts = [
      { name: 'quiet', silent: 1 },
      { name: 'big', waveHeight: 2, sensors: ['pier', 'peir'] },
    ];
    const service = await startService(settingsFile({ sensors: { pier: {} }, alerts }));
    await service.untilLogged(/The rule big names peir, which is not under sensors/);
    await service.untilLogged(/quiet at pier, confirmed.*has never reported/);
    await eventually(async () =>
      expect((await service.get('/api/sensors')).find(({ sensor }) => sensor === 'pier')).toMatchObject({
        silent: true,
        rules: [{ armed: true }, { rule: 'big', armed: false, reason: 'silent' }],
      }),
    );
  });

  it('says in the API and the metrics which rules are armed', async () => {
    const alerts = [
      { name: 'big', waveHeight: 2 },
      { name: 'tsunami', longWave: 0.3 },
    ];
    const service = await startService(settingsFile({ alerts }));
    await (await connectSensor(service.mqtt)).send('pier', slice(storm, 0, 800));
    await eventually(async () =>
      expect(await service.get('/api/sensors')).toMatchObject([
        { rules: [{ armed: true }, { armed: false, reason: 'learning-tide' }] },
      ]),
    );
    const metrics = await (await fetch(`${service.page}/metrics`)).text();
    expect(metrics.match(/^crestline_rule_armed.*/gm)).toEqual([
      'crestline_rule_armed{sensor="pier",rule="big",reason=""} 1',
      'crestline_rule_armed{sensor="pier",rule="tsunami",reason="learning-tide"} 0',
    ]);
  });

  it('names the clock of one whose messages are set aside for their times', async () => {
    const service = await startService(settingsFile());
    await (await connectSensor(service.mqtt)).publish('crestline/pier/pressure', {
      time: Date.now() + 3_600_000,
      pressure: 1,
    });
    expect(await service.get('/api/sensors')).toMatchObject([{ sensor: 'pier', status: { state: 'clock-wrong' } }]);
  });
});

describe('an alert about Crestline itself', () => {
  const health = { alertAfter: 0.5 };

  it('is raised for a sink that is down, and cleared after a restart without it', async () => {
    const [hook, [port], store] = [await startWebhook(), await freePorts(1), { path: scratch() }];
    const webhooks = [{ url: hook.url }];
    const first = await startService(
      settingsFile({ store, health, sinks: { webhooks, influx: { url: `http://127.0.0.1:${port}` } } }),
    );
    await eventually(() =>
      expect(hook.notices()).toMatchObject([{ text: expect.stringMatching(/has a fault: influx: /) }]),
    );
    await first.stop();
    await startService(settingsFile({ store, health, sinks: { webhooks } }));
    await eventually(() =>
      expect(told(hook).filter((text) => text.includes('influx'))).toEqual([
        'crestline:influx confirmed',
        'crestline:influx cleared',
      ]),
    );
  });

  it('reaches a webhook although the disk is full, and the heartbeat stops meanwhile', async (context) => {
    const prlimit = programOrSkip(context, 'prlimit');
    const [hook, watcher] = [await startWebhook(), await startWebhook()];
    const heartbeat = { url: watcher.url, every: 1 };
    const service = await startService(
      settingsFile({ health: { ...health, heartbeat }, sinks: { webhooks: [{ url: hook.url }] } }),
    );
    const limitFiles = (bytes) => execFileSync(prlimit, [`--pid=${service.child.pid}`, `--fsize=${bytes}:`]);
    await eventually(() => expect(watcher.requests.length).toBeGreaterThan(0));

    limitFiles(1);
    const sending = (await connectSensor(service.mqtt)).send('pier', slice(storm, 0, 40));
    await eventually(() => expect(told(hook)).toContain('crestline:journal confirmed'));
    const beats = watcher.requests.length;
    // One beat may still be on its way, and three would be due.
    await sleep(3000);
    expect(watcher.requests.length).toBeLessThanOrEqual(beats + 1);

    limitFiles('unlimited');
    await sending;
    await eventually(() => expect(told(hook)).toContain('crestline:journal cleared'));
    await eventually(() => expect(watcher.requests.length).toBeGreaterThan(beats + 1));
  });
});

it("a barometer's file that is removed is named by /ready, and every sensor goes on", async () => {
  const file = fileWith('time,pressure_hPa\n2026-01-05 11:00,1000\n2026-01-05 14:00,1000\n');
  const path = scratch();
  const service = await startService(settingsFile({ store: { path }, sensors: { deep: { barometer: { file } } } }));
  rmSync(file);
  const { send } = await connectSensor(service.mqtt);
  const feed = slice(storm, 0, 400);
  await send('other', feed);
  await send('deep', { ...feed, pressure: feed.pressure.map((value) => value + 100_000), reference: 'absolute' });

  expect(await problemsOf(service)).toEqual({ settings: expect.stringContaining(`${file} has gone`) });
  const store = visit(path);
  for (const sensor of ['other', 'deep'])
    await eventually(() => expect(samplesIn(storedIn(store, sensor)).length).toBeGreaterThan(100));
  expect(await service.metric('worker_deaths_total')).toBe(0);
});

describe('the store', () => {
  async function stoppedStore() {
    const path = scratch();
    const service = await startService(settingsFile({ store: { path } }));
    await (await connectSensor(service.mqtt)).send('pier', slice(storm, 0, 4000), 1000);
    await service.fallSilent();
    const waves = await service.get('/api/sensors/pier/waves?from=0&limit=1000');
    expect(await service.stop()).toBe(0);
    return { path, file: join(path, 'crestline.db'), waves };
  }

  function zero(file, from) {
    const handle = openSync(file, 'r+');
    writeSync(handle, Buffer.alloc(65_536), 0, 65_536, from);
    closeSync(handle);
  }

  it('is whole in crestline.db alone after a clean stop', async () => {
    const { file, waves } = await stoppedStore();
    const path = scratch();
    copyFileSync(file, join(path, 'crestline.db'));
    const service = await startService(settingsFile({ store: { path } }));
    expect(await service.get('/api/sensors/pier/waves?from=0&limit=1000')).toEqual(waves);
    expect(visit(path).journal.lastSeq()).toBe(1000);
  });

  it.each([0.2, 0.6])('with 64 kB zeroed at %d of its length is named, and salvage lets it go on', async (share) => {
    const { path, file, waves } = await stoppedStore();
    zero(file, 4096 * Math.round((share * statSync(file).size) / 4096));
    const config = settingsFile({ store: { path } });
    const damaged = await startService(config).catch((error) => error);
    const said = damaged instanceof Error ? damaged.message : (await problemsOf(damaged)).database;
    expect(said).toMatch(/is damaged.*run crestline salvage/);
    await damaged.stop?.();

    expect(await succeeds('salvage', '--config', config)).toMatch(/and others that are lost/);
    expect(readdirSync(path).filter((name) => name.startsWith('damaged-'))).toHaveLength(1);
    const service = await startService(config);
    await service.untilReady();
    const kept = await service.get('/api/sensors/pier/waves?from=0&limit=1000');
    expect(kept.length).toBeGreaterThan(waves.length / 2);
    expect(waves).toEqual(expect.arrayContaining(kept));

    await (await connectSensor(service.mqtt)).send('pier', slice(storm, 4000), 1000);
    await service.fallSilent();
    expect(await service.get('/api/sensors')).toMatchObject([{ newest: storm.time.at(-1) }]);
  });

  it('whose first pages are zeroed is named at the start, and salvage begins an empty one', async () => {
    const { path, file } = await stoppedStore();
    zero(file, 0);
    const config = settingsFile({ store: { path } });
    expect(await crestline('run', '--config', config)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is damaged/),
    });
    expect(await succeeds('salvage', '--config', config)).toMatch(/Nothing could be read/);
    await (await startService(config)).untilReady();
  });
});
