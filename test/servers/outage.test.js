import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startInflux } from '../../scripts/servers/influx.mjs';
import { startKafka } from '../../scripts/servers/kafka.mjs';
import { eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { simulated } from '../support/files.js';
import { samplesIn } from '../support/pipeline.js';
import { followKafka, readInflux } from './read-back.js';

const available = inject('servers');

describe.skipIf(!(available.kafka && available.influx))('sinks that go down, or accept and never answer', () => {
  it('catch up by themselves, each without waiting for the other', { timeout: 300_000 }, async () => {
    const [kafka, influx] = await Promise.all([startKafka(), startInflux()]);
    onTestFinished(() => Promise.all([kafka.remove(), influx.remove()]));
    const sinks = { kafka: { brokers: [kafka.url] }, influx: { url: influx.url } };
    const service = await startService(settingsFile({ sinks }));
    const problems = async () => Object.keys((await service.get('/ready')).problems);
    await service.untilReady();

    await kafka.stop();
    influx.signal('SIGSTOP');
    const file = simulated('trains/stokes-train/pressure.csv');
    await succeeds('replay', file, '--sensor', 'a', '--reference', 'gauge', '--url', service.mqtt, '--speed', 'max');
    await service.fallSilent();
    await eventually(async () => expect(await problems()).toEqual(['kafka', 'influx']));

    expect((await service.get('/ready')).problems.influx).toMatch(/timed out/);

    influx.signal('SIGCONT');
    await eventually(async () => expect((await readInflux(influx.url, 'crestline', 'surface', 'a')).length).toBe(2400));
    await eventually(async () => expect(await problems()).toEqual(['kafka']));

    await kafka.start();
    await service.untilReady();
    const records = await followKafka(kafka.url, 'a');
    await eventually(() => expect(new Set(samplesIn(records).map(({ time }) => time)).size).toBe(2400));
  });
});
