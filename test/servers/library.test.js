import { spawn } from 'node:child_process';
import { from, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { fromMqtt, recoverSea, toInflux, toKafka } from '../../src/index.ts';
import { eventually } from '../support/cli.js';
import { inRepository } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { ofType, START, samplesIn, simulatedCase, slice } from '../support/pipeline.js';
import { followKafka, readInflux } from './read-back.js';

const { mosquitto, kafka, influx } = inject('servers');
const storm = simulatedCase('seas/storm').readings;
const site = { reference: 'gauge' };

/** The shared broker carries other tests' sensors too. */
async function ownBroker() {
  const broker = await startMosquitto();
  onTestFinished(() => broker.remove());
  return broker;
}

describe.skipIf(!(mosquitto && kafka && influx))('the library', () => {
  it('in examples/live.mjs takes readings from Mosquitto to Kafka and InfluxDB', async () => {
    const { url } = await ownBroker();
    const env = { ...process.env, MQTT: url, KAFKA: kafka, INFLUX: influx };
    const example = spawn(process.execPath, [inRepository('examples/live.mjs')], { env });
    onTestFinished(() => example.kill());
    let printed = '';
    example.stdout.on('data', (text) => {
      printed += text;
    });
    await eventually(() => expect(printed).toContain('Listening.'));
    await (await connectSensor(url)).send('example', storm, 1000);

    const expected = await lastValueFrom(from([storm]).pipe(recoverSea({ sensor: 'example', site }), toArray()));
    const published = await followKafka(kafka, 'example');
    await eventually(() => expect(samplesIn(published)).toEqual(samplesIn(expected)));
    await eventually(async () => {
      const points = await readInflux(influx, 'crestline', 'segment', 'example');
      expect(points.map((point) => point.bernoulli_surface)).toEqual(
        ofType(expected, 'segment').map((segment) => segment.bernoulliSurface),
      );
    });
    await eventually(() => expect(printed).toContain('example large confirmed'));
  });

  it('completes only when both servers have every record', async () => {
    const sinks = [toKafka({ brokers: [kafka] }), toInflux({ url: influx, database: 'library' })];
    const recovered = from([slice(storm, 0, 1200)]).pipe(recoverSea({ sensor: 'recorded', site }));
    const records = await lastValueFrom(recovered.pipe(...sinks, toArray()));

    expect(await readInflux(influx, 'library', 'surface', 'recorded')).toHaveLength(1200);
    const published = await followKafka(kafka, 'recorded');
    await eventually(() => expect(ofType(published, 'wave')).toEqual(ofType(records, 'wave')));
  });

  it("reads the user's feeds, hands over a bad message, and follows the broker through a restart", async () => {
    const broker = await ownBroker();
    const [batches, onWarning, onSubscribed] = [[], vi.fn(), vi.fn()];
    const feeds = [{ topic: 'pier/{sensor}', fields: { pressure: 'p' }, unit: 'mbar' }];
    const subscription = fromMqtt({ url: broker.url, feeds, onWarning, onSubscribed }).subscribe((batch) =>
      batches.push(batch),
    );
    onTestFinished(() => subscription.unsubscribe());
    await eventually(() => expect(onSubscribed).toHaveBeenCalledTimes(1));
    await (await connectSensor(broker.url)).publish('pier/a', 'not a reading');
    await eventually(() =>
      expect(onWarning.mock.calls).toMatchObject([
        [{ kind: 'rejected', topic: 'pier/a', payload: Buffer.from('not a reading') }],
      ]),
    );

    await broker.stop();
    await eventually(() => expect(onWarning.mock.lastCall).toMatchObject([{ kind: 'unavailable' }]));
    await broker.start();
    await eventually(() => expect(onSubscribed).toHaveBeenCalledTimes(2));
    await (await connectSensor(broker.url)).publish('pier/a', { time: START, p: 800 });
    await eventually(() =>
      expect(batches).toMatchObject([
        { sensor: 'a', unit: 'mbar', time: Float64Array.of(START), pressure: Float64Array.of(800) },
      ]),
    );
  });
});
