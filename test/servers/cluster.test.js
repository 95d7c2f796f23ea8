import { describe, expect, inject, it } from 'vitest';
import { asAdmin, kafkaClient } from '../../src/kafka/client.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { jsonLines } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { range } from '../support/numbers.js';
import { sample, slice } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';
import { followKafka } from './read-back.js';
import { expectSameRecords, longRecord, undisturbed } from './undisturbed.js';

const { kafka } = inject('servers');
const PARTITIONS = 6;

describe.skipIf(!kafka)('the roles ingest and solve', () => {
  it('leave no mark when, of three solvers, one is killed, another joins and one leaves', {
    timeout: 400_000,
  }, async () => {
    const cluster = { topic: 'test.readings', group: 'test-solve', partitions: PARTITIONS };
    const start = (role) => {
      const config = settingsFile({
        cluster,
        workers: 1,
        sinks: { kafka: { brokers: [kafka] } },
      });
      return startService(config, 'run', '--role', role);
    };
    const [ingest, ...solvers] = await Promise.all(['ingest', 'solve', 'solve', 'solve'].map(start));
    const partitionsOf = ({ output }) =>
      jsonLines(output.stderr).findLast(({ partitions }) => partitions)?.partitions ?? [];
    const untilShared = () =>
      eventually(() =>
        expect(solvers.map((solver) => partitionsOf(solver).length)).toEqual(
          solvers.map(() => PARTITIONS / solvers.length),
        ),
      );
    await untilShared();

    // One record is longer than the history that a takeover reads.
    const feeds = {
      'cluster-long': longRecord('seas/calm', 4 * 3600, 1),
      ...Object.fromEntries(
        range(7).map((i) => [`cluster-${i}`, longRecord(i % 2 ? 'seas/storm' : 'seas/steep-swell', 600)]),
      ),
    };
    const { send } = await connectSensor(ingest.mqtt);
    const sendShare = (from, to) =>
      Promise.all(
        Object.entries(feeds).map(([sensor, feed]) =>
          send(sensor, slice(feed, from * feed.time.length, to * feed.time.length)),
        ),
      );

    await sendShare(0, 0.8);
    const admin = (work) => asAdmin(kafkaClient({ brokers: [kafka] }), work);
    const trailing = await eventually(async () => {
      const [{ partitions }] = await admin((client) =>
        client.fetchOffsets({ groupId: cluster.group, topics: [cluster.topic] }),
      );
      const found = partitions.find(({ offset, metadata }) => offset > 0 && JSON.parse(metadata).delivered > offset);
      expect(found).toBeDefined();
      return found.partition;
    });

    const sending = sendShare(0.8, 0.85);
    const [victim] = solvers.splice(
      solvers.findIndex((solver) => partitionsOf(solver).includes(trailing)),
      1,
    );
    await victim.stop('SIGKILL');
    await sending;
    await untilShared();
    await sendShare(0.85, 0.9);
    solvers.push(await start('solve'));
    await untilShared();
    await sendShare(0.9, 0.95);
    expect(await solvers.shift().stop('SIGTERM')).toBe(0);
    await sendShare(0.95, 1);
    await untilShared();

    for (const solver of solvers) solver.reload({ defaults: { silenceAfter: 5 } });
    await expectSameRecords(await followKafka(kafka, Object.keys(feeds)), undisturbed(feeds));
  });

  it('hand open alerts and cool-downs to the solver that takes over', { timeout: 200_000 }, async () => {
    const hook = await startWebhook();
    const cluster = { kafka: { brokers: [kafka] }, topic: 'handover.readings', group: 'handover-solve', partitions: 1 };
    const settings = {
      cluster,
      defaults: { seaStateSpan: 120, seaStateEvery: 60 },
      sensors: { absent: {} },
      alerts: [
        { name: 'rough', hm0: 0.8, sensors: ['pier'] },
        { name: 'big', waveHeight: 1, coolDown: 3600, sensors: ['pier'] },
        { name: 'quiet', silent: 1, sensors: ['absent'] },
      ],
      sinks: { webhooks: [{ url: hook.url }] },
    };
    const start = (role) => startService(settingsFile(settings), 'run', '--role', role);
    const [ingest, first] = await Promise.all(['ingest', 'solve'].map(start));
    const feed = sample((second) => 8 + (second < 900 ? 0.6 : 0.1) * Math.cos(0.6 * second), {
      seconds: 1300,
      noise: 0.001,
    });
    const told = () =>
      hook
        .notices()
        .map(({ alert }) => `${alert.rule} ${alert.state}`)
        .sort();
    const { send } = await connectSensor(ingest.mqtt);

    await send('pier', slice(feed, 0, 2000));
    await eventually(() =>
      expect(told()).toEqual(['big confirmed', 'big early', 'quiet confirmed', 'rough confirmed']),
    );
    expect(await first.stop()).toBe(0);
    const second = await start('solve');
    await send('pier', slice(feed, 2000));
    await eventually(async () =>
      expect((await second.get('/api/sensors')).map(({ sensor }) => sensor)).toEqual(['absent', 'pier']),
    );
    await send('absent', slice(feed, 0, 4));
    await eventually(() => expect(told()).toEqual(expect.arrayContaining(['quiet cleared', 'rough cleared'])));

    expect(told()).toEqual([
      'big confirmed',
      'big early',
      'quiet cleared',
      'quiet confirmed',
      'rough cleared',
      'rough confirmed',
    ]);
    const rough = hook.notices().filter(({ alert }) => alert.rule === 'rough');
    expect(rough[1].alert.alertId).toBe(rough[0].alert.alertId);
  });
});
