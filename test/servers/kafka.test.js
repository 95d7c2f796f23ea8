import { createHook } from 'node:async_hooks';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startKafka } from '../../scripts/servers/kafka.mjs';
import { asAdmin, createMissingTopics, kafkaClient, newProducer } from '../../src/kafka/client.ts';
import { GroupMember } from '../../src/kafka/group-member.ts';
import { decodeReadings, ReadingsProducer } from '../../src/kafka/readings-topic.ts';
import { newCertificate } from '../support/certificate.js';
import { crestline, eventually, settingsFile, startService } from '../support/cli.js';
import { fileWith } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';
import { connectSensor } from '../support/live.js';
import { samplesIn, simulatedCase, slice } from '../support/pipeline.js';
import { followKafka, TOPICS } from './read-back.js';

const { kafka: broker } = inject('servers');
const { readings } = simulatedCase('seas/calm');

describe.skipIf(!broker)('Kafka', () => {
  const kafka = kafkaClient({ brokers: [broker ?? ''] });

  function follow(topic, onBatch) {
    const events = { onAssigned: () => new Map(), onBatch, onChange: () => {} };
    const member = new GroupMember({ kafka, topic, partitions: 1, group: topic }, events);
    onTestFinished(() => member.stop());
    return member;
  }

  it.for(['gzip', 'snappy', 'lz4', 'zstd'])(
    'gives readings that it, or their producer, compressed with %s',
    async (codec, context) => {
      const topic = `compressed.${codec}`;
      await createMissingTopics(kafka, [
        { topic, numPartitions: 1, configEntries: [{ name: 'compression.type', value: codec }] },
      ]);
      const producer = new ReadingsProducer({ kafka, topic, partitions: 1 }, (sensor) => sensor);
      onTestFinished(() => producer.close());
      await producer.send([{ sensor: 'a', time: readings.time, pressure: readings.pressure }]);
      const input = JSON.stringify({ sensor: 'b', time: [...readings.time], pressure: [...readings.pressure] });
      execFileSync(programOrSkip(context, 'kcat'), ['-P', '-b', broker, '-t', topic, '-z', codec], { input });

      const taken = [];
      follow(topic, ({ messages }) => taken.push(...messages.map(({ value }) => decodeReadings(value))));
      await eventually(() => expect(taken).toHaveLength(2));
      expect(taken.map(({ pressure }) => pressure)).toEqual([readings.pressure, readings.pressure]);
    },
  );

  it('leaves a member that cannot keep what it reads at fault, each time that it joins again', async () => {
    const producer = new ReadingsProducer({ kafka, topic: 'unkept', partitions: 1 }, (sensor) => sensor);
    onTestFinished(() => producer.close());
    await producer.send([{ sensor: 'a', ...slice(readings, 0, 10) }]);
    const problems = [];
    const member = follow('unkept', () => {
      problems.push(member.problem);
      throw new Error('the disk is full');
    });
    await eventually(() => expect(problems.length).toBeGreaterThan(5));
    expect(problems).not.toContain(undefined);
  });

  it('has a client that sets no timers while it is idle', async () => {
    await createMissingTopics(kafka, [{ topic: 'idle' }]);
    const producer = await newProducer(kafka);
    onTestFinished(() => producer.disconnect());
    await producer.send({ topic: 'idle', messages: [{ value: 'one' }] });
    let timers = 0;
    const hook = createHook({ init: (_, type) => (timers += Number(type === 'Timeout')) }).enable();
    await sleep(500);
    hook.disable();
    expect(timers).toBeLessThan(10);
  });
});

it.skipIf(!broker)(
  'with SCRAM, a client certificate and ACLs, check names each right that run lacks',
  { timeout: 300_000 },
  async (context) => {
    const { cert, key } = newCertificate(context);
    const pem = { ca: readFileSync(cert, 'utf8'), cert: readFileSync(cert, 'utf8'), key: readFileSync(key, 'utf8') };
    const server = await startKafka(
      `listener.security.protocol.map=HOST:SASL_SSL,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
    ssl.keystore.type=PEM
    ssl.keystore.location=${fileWith(pem.key + pem.cert, 'both.pem')}
    ssl.truststore.type=PEM
    ssl.truststore.location=${cert}
    listener.name.host.ssl.client.auth=required
    sasl.enabled.mechanisms=SCRAM-SHA-256,SCRAM-SHA-512
    listener.name.host.scram-sha-256.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
    listener.name.host.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
    authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
    super.users=User:ANONYMOUS;User:admin`,
      [
        '--add-scram',
        'SCRAM-SHA-256=[name=admin,password=a-password]',
        '--add-scram',
        'SCRAM-SHA-512=[name=me,password=a-password]',
      ],
    );
    onTestFinished(() => server.remove());
    const brokers = [server.url];
    const adminLogin = { mechanism: 'scram-sha-256', username: 'admin', password: 'a-password' };
    const admin = kafkaClient({ brokers, tls: pem, sasl: adminLogin });
    const { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } = kafkajs;
    const allow = (operation, names, type = 'TOPIC') => {
      const acl = names.map((resourceName) => ({
        resourceType: AclResourceTypes[type],
        resourceName,
        resourcePatternType: ResourcePatternTypes.LITERAL,
        principal: 'User:me',
        host: '*',
        operation: AclOperationTypes[operation],
        permissionType: AclPermissionTypes.ALLOW,
      }));
      return asAdmin(admin, (client) => client.createAcls({ acl }));
    };
    const sasl = { mechanism: 'scram-sha-512', username: 'me', password: 'a-password' };
    const settingsWith = (more) =>
      settingsFile({ sinks: { kafka: { brokers, tls: { ca: cert, cert, key }, sasl, ...more } } });
    const config = settingsWith();
    const expectCheck = (pattern, settings = config, ...flags) =>
      eventually(async () =>
        expect((await crestline('check', '--config', settings, ...flags)).stdout).toMatch(pattern),
      );

    await expectCheck(/FAIL {2}kafka: .*certificate/, settingsWith({ tls: { ca: cert } }));
    await expectCheck(/Authentication failed.*Check the sasl/i, settingsWith({ sasl: { ...sasl, password: 'wrong' } }));
    await expectCheck(/needs the ACL Write on crestline\.surface;.*\n +Kafka 4\.1 or later/);
    const released = [...TOPICS, 'crestline.alerts', 'crestline.revisions'];
    await allow('WRITE', released);
    await expectCheck(/crestline\.surface is missing, and this user needs the ACL Create/);
    const service = await startService(config);
    await eventually(async () =>
      expect((await service.get('/ready')).problems.kafka).toMatch(
        /Topic authorization failed.*crestline\.surface.*ACL/,
      ),
    );

    // These rights cover neither previews nor forecasts.
    await allow('CREATE', released);
    await expectCheck(/ok {4}kafka\n.*\n +Nothing is published on crestline\.previews/);
    await service.untilReady();
    const recent = slice(readings, 0, 600);
    const shift = Date.now() - recent.time.at(-1);
    await (await connectSensor(service.mqtt)).send('a', { ...recent, time: recent.time.map((time) => time + shift) });
    await service.fallSilent();
    const records = await followKafka(server.url, 'a', { ssl: pem, sasl: adminLogin });
    await eventually(() => expect(samplesIn(records)).toHaveLength(600));
    await service.untilReady();
    expect(service.output.stderr.match(/Nothing is published on crestline\.previews/g)).toHaveLength(1);

    const solving = [config, '--role', 'solve'];
    await expectCheck(/cluster: .*ACL Read on crestline\.readings; .*Read on the group crestline-solve/, ...solving);
    await createMissingTopics(admin, [{ topic: 'crestline.readings' }]);
    await allow('READ', ['crestline.readings']);
    await allow('READ', ['crestline-solve'], 'GROUP');
    await expectCheck(/ok {4}cluster/, ...solving);
    await expectCheck(/cluster: this user needs the ACL Write on crestline\.readings/, config, '--role', 'ingest');
    await (await startService(settingsWith(), 'run', '--role', 'solve')).untilReady();
  },
);
