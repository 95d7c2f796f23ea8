import { connectAsync } from 'mqtt';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { MessageReader } from '../../src/ingest/messages/message-reader.ts';
import { Subscription } from '../../src/ingest/mqtt/subscription.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { connectSensor } from '../support/live.js';
import { startSlowLink } from '../support/slow-link.js';

/** Subscribes, and acknowledges only the messages that `accepts`. */
async function subscribe(url, accepts) {
  const seen = [];
  const receive = (_, payload) => {
    seen.push(String(payload));
    return accepts(String(payload)) ? Promise.resolve() : new Promise(() => {});
  };
  const subscription = new Subscription({
    url,
    clientId: 'crestline',
    statusTopic: 'crestline/status',
    reader: () => new MessageReader([]),
    receive,
    onChange: () => {},
    onRefusal: () => {},
    onUnknownTopic: () => {},
  });
  onTestFinished(() => subscription.close());
  await eventually(() => expect(subscription.problem).toBeUndefined());
  return { subscription, seen };
}

async function publish(url, ...payloads) {
  const client = await connectAsync(url);
  for (const payload of payloads) await client.publishAsync('crestline/a/pressure', payload, { qos: 1 });
  await client.endAsync();
}

async function ownBroker() {
  const broker = await startMosquitto();
  onTestFinished(() => broker.remove());
  return broker;
}

describe.skipIf(!inject('servers').mosquitto)('a subscription to Mosquitto', () => {
  it('reads on without acknowledging, and gets again just what it had not acknowledged', async () => {
    const { url } = await ownBroker();
    const first = await subscribe(url, (payload) => payload === 'stored');
    await publish(url, 'stored', 'held 1', 'held 2');
    await eventually(() => expect(first.seen).toEqual(['stored', 'held 1', 'held 2']));
    await first.subscription.close();

    await publish(url, 'while away');
    const second = await subscribe(url, () => true);
    await eventually(() => expect(second.seen).toEqual(['held 1', 'held 2', 'while away']));
  });

  it('is kept the readings of QoS 0 too, while it is away', async () => {
    const { url } = await ownBroker();
    await (await subscribe(url, () => true)).subscription.close();
    const sensor = await connectSensor(url);
    await sensor.client.publishAsync('crestline/a/pressure', 'QoS 0', { qos: 0 });
    await sensor.publish('crestline/a/pressure', 'QoS 1');
    const { seen } = await subscribe(url, () => true);
    await eventually(() => expect(seen).toContain('QoS 1'));
    expect(seen).toEqual(['QoS 0', 'QoS 1']);
  });

  it('takes a long message over a slow link, and meanwhile blames no sensor for its silence', async () => {
    const { url } = await ownBroker();
    const link = await startSlowLink(url, { down: 100_000 });
    const { subscription, seen } = await subscribe(link.url, () => true);
    await publish(url, 'x'.repeat(950_000), 'next');
    await eventually(() => expect([subscription.isListening, seen]).toEqual([false, []]));
    await eventually(() => expect(seen.map(({ length }) => length)).toEqual([950_000, 4]));
    expect([link.connections(), subscription.isListening]).toEqual([1, true]);
  });

  it('notices a broker that has stopped without a word', async () => {
    const broker = await ownBroker();
    const { subscription } = await subscribe(broker.url, () => true);
    broker.signal('SIGSTOP');
    await eventually(() => expect(subscription.problem).toBeDefined());
    broker.signal('SIGCONT');
    await eventually(() => expect(subscription.problem).toBeUndefined());
  });

  it('leaves a retained status, and a last will', async () => {
    const { url } = await ownBroker();
    const { subscription } = await subscribe(url, () => true);
    const watcher = await connectAsync(url);
    onTestFinished(() => watcher.endAsync(true));
    const heard = [];
    watcher.on('message', (_, payload, { retain }) => heard.push([JSON.parse(payload).state, retain]));
    await watcher.subscribeAsync('crestline/status');
    await eventually(() => expect(heard).toEqual([['online', true]]));
    await subscription.close();
    await eventually(() => expect(heard[1]?.[0]).toBe('offline'));
  });

  it('reports an outage, and misses nothing that is published after it', async () => {
    const broker = await ownBroker();
    const { subscription, seen } = await subscribe(broker.url, () => true);
    await broker.stop();
    await eventually(() => expect(subscription.problem).toBeDefined());

    await broker.start();
    await publish(broker.url, 'after');
    await eventually(() => expect([seen, subscription.problem]).toEqual([['after'], undefined]));
  });
});

it.skipIf(!inject('servers').mosquitto)(
  'a retained reading that comes again after a reload is no sign of life',
  async () => {
    const broker = await startMosquitto();
    onTestFinished(() => broker.remove());
    const feeds = [{ topic: 'retained/{sensor}' }];
    const alerts = [{ name: 'quiet', silent: 1, sensors: ['timed', 'untimed'] }];
    const service = await startService(settingsFile({ mqtt: { url: broker.url }, feeds, alerts }));
    await service.untilReady();
    const { client } = await connectSensor(broker.url);
    const retain = (sensor, body) =>
      client.publishAsync(`retained/${sensor}`, JSON.stringify(body), { qos: 1, retain: true });
    const statesOf = async (sensor) =>
      (await service.get(`/api/sensors/${sensor}/alerts?from=0`)).map(({ state }) => state).sort();
    const expectOpen = async () => {
      for (const sensor of ['timed', 'untimed'])
        expect(await statesOf(sensor)).toEqual(['cleared', 'confirmed', 'confirmed']);
    };
    await eventually(async () =>
      expect([await statesOf('timed'), await statesOf('untimed')]).toEqual([['confirmed'], ['confirmed']]),
    );
    await retain('timed', { time: Date.now(), pressure: 1 });
    await retain('untimed', { pressure: 1 });
    await eventually(expectOpen);

    service.reload({ defaults: { silenceAfter: 0.1 } });
    await service.untilLogged(/it was retained and has no time/);
    await retain('marker', { time: Date.now(), pressure: 1 });
    await service.untilLogged(/marker has gone silent/);
    await expectOpen();
  },
);
