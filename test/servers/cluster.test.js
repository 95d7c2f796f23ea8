import { describe, expect, inject, it } from 'vitest';
import { asAdmin, kafkaClient } from '../../src/kafka/client.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { jsonLines } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { range } from '../support/numbers.js';
import { slice } from '../support/pipeline.js';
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
});
