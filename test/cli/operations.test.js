import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { Store } from '../../src/store/store.ts';
import { changeSettings, crestline, eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { jsonLines, scratch } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';
import { connectSensor, storedIn, visit } from '../support/live.js';
import { range } from '../support/numbers.js';
import { ofType, runPipeline, START, sample, samplesIn, simulatedCase, slice } from '../support/pipeline.js';

const storm = simulatedCase('seas/storm').readings;
const TOPIC = 'crestline/test/pressure';

describe('bad messages', () => {
  it('by the thousand are acknowledged, listed and counted, while good ones flow and the log stays short', async () => {
    const config = settingsFile();
    const service = await startService(config);
    const { publish } = await connectSensor(service.mqtt);
    const bodies = [
      ...range(3000).map((i) => `bad\u001b[2J ${i}`),
      { time: 1000, pressure: 1 },
      { time: START, pressure: 1 },
    ];
    expect(new Set(await Promise.all(bodies.map((body) => publish(TOPIC, body))))).toEqual(new Set(['acknowledged']));

    expect([await service.metric('messages_rejected_total'), await service.metric('readings_total')]).toEqual([
      3001, 1,
    ]);
    const listed = await succeeds('rejected', '--config', config, '--limit', 2);
    expect(listed).toMatch(/could not be read: 3001\n.*clock is not set.*\n.*bad\\u001b\[2J 2999/);
    expect(jsonLines(await succeeds('rejected', '--config', config, '--json'))).toHaveLength(20);
    await service.stop('SIGTERM');
    expect(
      jsonLines(service.output.stderr)
        .filter(({ level }) => level === 'warn')
        .map(({ count }) => count),
    ).toEqual([1, 3000]);
  });

  it('beyond the size of any message cut the connection before they are read', async () => {
    const service = await startService(settingsFile());
    const { hostname, port } = new URL(service.mqtt);
    const socket = connect(port, hostname)
      .on('error', () => {})
      .resume();
    // A PUBLISH that announces 256 MB.
    socket.write(Buffer.of(0x30, 0xff, 0xff, 0xff, 0x7f));
    await service.untilLogged(/began a message of over/);
    await eventually(() => expect(socket.closed).toBe(true));
  });

  it('from a sensor beyond the limit on their number are set aside', async () => {
    const service = await startService(
      settingsFile({ feeds: [{ topic: 'many', fields: { sensor: 1, time: 2, pressure: 3 } }] }),
    );
    const { publish } = await connectSensor(service.mqtt);
    await publish(
      'many',
      range(10_001)
        .map((i) => `s${i},${START},1`)
        .join('\n'),
    );
    expect((await service.get('/api/rejected')).latest[0].reason).toMatch(/over 10000 sensors/);
  });
});

describe('a reload', () => {
  it('takes new feeds and sensors, and faulty settings leave the old ones in force', async () => {
    const service = await startService(settingsFile({ defaults: { silenceAfter: 1 } }));
    const reload = async (settings, message) => {
      service.reload(settings);
      await service.untilLogged(message);
    };
    const feeds = [{ topic: 'tele/{sensor}', unit: 'm', rate: 4, fields: { time: 't', pressure: 'p' } }];
    await reload(
      { feeds, sensors: { test: { sensorHeight: 2 } }, workers: 3 },
      /reloaded[\s\S]*workers wait for a restart/,
    );
    await reload(
      { sensors: { test: { sensorHeight: 'high' } } },
      /old settings stay in force.*sensors.test.sensorHeight/,
    );

    const { publish } = await connectSensor(service.mqtt);
    await publish('tele/test', { t: START, p: [5, 5, 5] });
    await eventually(async () => expect((await service.get('/api/sensors/test/surface'))[0]?.depth).toEqual([7, 7, 7]));
  });

  it('is followed by reprocess, which replaces the records with those of the corrected setting', async () => {
    const path = scratch();
    const config = settingsFile({ store: { path } });
    const service = await startService(config);
    const feed = slice(storm, 0, 1200);
    await (await connectSensor(service.mqtt)).send('test', feed, 500);
    await service.fallSilent();

    changeSettings(config, { sensors: { test: { sensorHeight: 1.5 } } });
    await succeeds('reprocess', '--config', config, '--sensor', 'test');
    await service.untilLogged(/test: its readings have been processed again/);
    const stored = storedIn(visit(path), 'test');
    const [{ time: revised, start, end }] = ofType(stored, 'revision');
    const expected = runPipeline(feed, { sensorHeight: 1.5 }).records;
    expect([start, end]).toEqual([feed.time[0], feed.time.at(-1)]);
    expect(stored.filter(({ type }) => type !== 'revision')).toEqual(
      expected.map((record) => (record.type === 'status' ? record : { ...record, revised })),
    );
    expect(await crestline('reprocess', '--config', config, '--sensor', 'other')).toMatchObject({ status: 2 });
  });
});

describe('the store', () => {
  it('is refused to a second process, and is free once the first is killed', async () => {
    const config = settingsFile();
    const first = await startService(config);
    expect(await crestline('run', '--config', config)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Another Crestline is using/),
    });
    await first.stop('SIGKILL');
    await (await startService(config)).untilReady();
  });

  it('that cannot grow stops the acknowledgements, says why, and recovers with nothing lost', async (context) => {
    const prlimit = programOrSkip(context, 'prlimit');
    const path = scratch();
    const service = await startService(settingsFile({ store: { path } }));
    const limitFiles = (bytes) => execFileSync(prlimit, [`--pid=${service.child.pid}`, `--fsize=${bytes}:`]);
    const { send } = await connectSensor(service.mqtt);
    await send('test', slice(storm, 0, 600));

    limitFiles(1);
    const sending = send('test', slice(storm, 600, 1200), 500);
    await eventually(async () => expect((await service.get('/ready')).problems.journal).toMatch(/disk/));
    await service.untilLogged(/not acknowledged/);
    expect(await service.metric('readings_total')).toBe(600);

    limitFiles('unlimited');
    expect(new Set(await sending)).toEqual(new Set(['acknowledged']));
    await service.untilReady();
    await service.fallSilent();
    expect(storedIn(visit(path), 'test')).toEqual(runPipeline(slice(storm, 0, 1200)).records);
  });

  it('stays within its size, and says loudly that a sink will miss what was dropped', async () => {
    const [path, [port]] = [scratch(), await freePorts(1)];
    const sinks = { influx: { url: `http://127.0.0.1:${port}` } };
    const nearlyFull = Store.openExclusive(path);
    nearlyFull.transaction(() => {
      const body = JSON.stringify({ padding: 'x'.repeat(3900) });
      for (const time of range(1850))
        nearlyFull.results.append({ id: `${time}`, sensor: 'old', type: 'wave', time, body }, 0);
    });
    nearlyFull.close();
    const service = await startService(settingsFile({ store: { path, maxSize: '10MB' }, sinks }));
    const feed = sample((seconds) => 2000 + Math.sin(seconds / 7000), { rate: 16, seconds: 20_000, noise: 0.001 });
    await (await connectSensor(service.mqtt)).send('test', feed, 100_000);

    const store = visit(path);
    await eventually(() =>
      expect(store.results.latest('test', 'surface')[0]?.time.at(-1)).toBeGreaterThan(START + 19_900_000),
    );
    expect(statSync(join(path, 'crestline.db')).size).toBeLessThanOrEqual(1e7);
    await service.untilLogged(/"error".*records that a sink had yet to get are LOST/);
    await eventually(async () => expect((await service.get('/ready')).problems.store).toMatch(/dropped records/));
    for (const name of ['records_dropped_total', 'sink_lag_records', 'sink_lag_seconds'])
      expect(await service.metric(name)).toBeGreaterThan(0);
  });
});

it('SIGTERM drains what has been acknowledged into the sinks, and exits with 0', async () => {
  const out = scratch();
  const service = await startService(settingsFile({ sinks: { files: { path: out } } }));
  const { send } = await connectSensor(service.mqtt);
  await send('test', slice(storm, 0, 400));
  await eventually(async () => expect(await service.metric('solves_total')).toBeGreaterThan(0));
  await send('test', slice(storm, 400, 800));
  expect(await service.stop('SIGTERM')).toBe(0);

  // All but the last windows, which the next start completes.
  const rows = readFileSync(join(out, 'test', 'surface.csv'), 'utf8')
    .trim()
    .split('\n');
  expect(rows.length - 1).toBe(
    samplesIn(runPipeline(slice(storm, 0, 800)).records).filter(({ time }) => time < START + 160_000).length,
  );
});
