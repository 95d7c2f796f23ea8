import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { describe, expect, it } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { Store } from '../../src/store/store.ts';
import { crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { fileWith, scratch, simulated } from '../support/files.js';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';

const SEA = simulated('seas/short-crested/pressure.csv');

describe('run, with the embedded broker', () => {
  it('writes the files that process writes, and exits with 0 on SIGTERM', async () => {
    const [live, recorded] = [scratch(), scratch()];
    const config = settingsFile({
      defaults: { reference: 'gauge' },
      sinks: { files: { path: live } },
    });
    const service = await startService(config);
    const flags = [SEA, '--sensor', 'pier-1', '--start', '2026-01-05T12:00Z'];
    await succeeds('process', ...flags, '--config', config, '--out', recorded);
    expect(await succeeds('replay', ...flags, '--url', service.mqtt, '--speed', 'max')).toMatch(/2400 readings/);

    await service.fallSilent();
    expect(await service.stop('SIGTERM')).toBe(0);
    for (const name of ['surface.csv', 'segments.jsonl', 'waves.csv', 'sea-state.csv']) {
      expect(readFileSync(join(live, 'pier-1', name), 'utf8')).toBe(readFileSync(join(recorded, name), 'utf8'));
    }
  });

  it('keeps results in its store when it has no sink, and stamps a file without dates with the present', async () => {
    const service = await startService(settingsFile());
    const before = Date.now();
    await succeeds('replay', SEA, '--sensor', 'a', '--reference', 'gauge', '--url', service.mqtt, '--speed', 'max');
    await service.fallSilent();

    const last = (await service.get('/api/sensors/a/surface')).at(-1).time.at(-1);
    expect(last).toBeGreaterThanOrEqual(before);
    expect(last).toBeLessThanOrEqual(Date.now());
  });

  it('has every acknowledged reading on disk after kill -9, and every bad message with its reason', async () => {
    const path = scratch();
    const service = await startService(settingsFile({ store: { path } }));
    const client = await connectAsync(service.mqtt, { reconnectPeriod: 0 });
    client.on('error', () => {});
    const publish = (body) => client.publishAsync('crestline/a/pressure', body, { qos: 1 });

    await publish('{"time": 5, "pressure": 1}');
    expect(await service.get('/api/rejected')).toMatchObject({
      count: 1,
      latest: [{ payload: '{"time": 5, "pressure": 1}', reason: expect.stringMatching(/^time: /) }],
    });

    const sent = range(2000).map((i) => publish(JSON.stringify({ time: START + 250 * i, pressure: 50_000 })));
    const acknowledged = [];
    for (const [i, message] of sent.entries()) message.then(() => acknowledged.push(START + 250 * i)).catch(() => {});
    await sent[500];
    await service.stop('SIGKILL');
    await client.endAsync(true);

    const journalled = new Set(
      Store.openShared(path)
        .journal.after('a', 0, 1e4)
        .map(({ time }) => time[0]),
    );
    expect(acknowledged.length).toBeGreaterThan(500);
    expect(acknowledged.filter((time) => !journalled.has(time))).toEqual([]);
  });

  it('is alive but not ready while a sink is down, and names it', async () => {
    const [port] = await freePorts(1);
    const service = await startService(settingsFile({ sinks: { influx: { url: `http://127.0.0.1:${port}` } } }));
    await eventually(async () =>
      expect((await service.get('/ready')).problems).toEqual({ influx: expect.stringMatching(/REFUSED/) }),
    );
    const statusOf = async (path) => (await fetch(service.page + path)).status;
    expect(await Promise.all(['/health', '/ready', '/absent.js', '/..%2fserver.js'].map(statusOf))).toEqual([
      200, 503, 404, 404,
    ]);
  });

  it('names the setting to change when its port is taken', async () => {
    const first = await startService(settingsFile());
    const { status, stderr } = await crestline(
      'run',
      '--config',
      settingsFile({ mqtt: { listen: new URL(first.mqtt).host } }),
    );
    expect(status).toBe(2);
    expect(stderr).toMatch(/another program has that port. Set mqtt.listen/);
  });
});

describe('check', () => {
  it('exits with 2 on faulty settings', async () => {
    const { status, stderr } = await crestline('check', '--config', fileWith('sinks: { kafak: {} }\nhttp: 80'));
    expect(status).toBe(2);
    expect(stderr).toMatch(/http: expected object[\s\S]*sinks.kafak: unknown key/);
  });

  it('exits with 1 and names each server that is down, but no password', async () => {
    const [address] = (await freePorts(1)).map((port) => `127.0.0.1:${port}`);
    const sinks = {
      kafka: { brokers: [address] },
      influx: { url: `http://me:hunter2@${address}` },
      files: { path: scratch() },
    };
    const config = settingsFile({ mqtt: { url: `mqtt://me:hunter2@${address}` }, sinks });
    const { status, stdout, stderr } = await crestline('check', '--config', config);
    expect(status).toBe(1);
    expect(stdout).toContain('ok    files');
    expect(stderr).toContain('Not ready: mqtt, kafka, influx.');
    expect(stdout + stderr).not.toContain('hunter2');
  });
});

it.each([
  'run',
  'demo',
  'process',
  'replay',
  'recover',
  'wave',
  'check',
  'inspect',
  'rejected',
  'reprocess',
  'salvage',
  'test-alert',
])('%s has help', async (command) => {
  expect(await succeeds(command, '--help')).toContain(`Usage: crestline ${command}`);
});
