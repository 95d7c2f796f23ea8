import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startInflux } from '../../scripts/servers/influx.mjs';
import { startKafka } from '../../scripts/servers/kafka.mjs';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { freePorts } from '../../scripts/servers/server.mjs';
import { toPayloads } from '../../src/ingest/messages/to-payloads.ts';
import { Random } from '../../src/simulation/random.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { largest, range } from '../support/numbers.js';
import { ofType, samplesIn, slice } from '../support/pipeline.js';
import { Logger } from './logger.js';
import { followKafka, readInflux } from './read-back.js';
import { expectSameRecords, longRecord, undisturbed } from './undisturbed.js';

const available = inject('servers');
/** For each broker. docs/operations.md has the long form. */
const FAULTS = Number(process.env.FAULTS ?? 6);
const SECONDS_PER_FAULT = 100;
/** In ms, between one sensor's messages of a second each. */
const PACE = 8;

describe.skipIf(!(available.mosquitto && available.kafka && available.influx))('faults in the middle of a feed', () => {
  it.for(['Mosquitto', 'the embedded broker'])(
    `leave no mark, with %s`,
    { timeout: 60_000 * FAULTS },
    async (broker) => {
      const servers = await Promise.all([
        startKafka(),
        startInflux(),
        ...(broker === 'Mosquitto' ? [startMosquitto()] : []),
      ]);
      onTestFinished(() => Promise.all(servers.map((server) => server.remove())));
      const [kafka, influx, mosquitto] = servers;
      const mqtt = mosquitto ? { url: mosquitto.url } : { listen: `127.0.0.1:${(await freePorts(1))[0]}` };
      const sinks = { kafka: { brokers: [kafka.url] }, influx: { url: influx.url } };
      // The feed waits for each server to start again, which must not pass for a sensor's silence.
      const config = settingsFile({ mqtt, sinks });
      let service = await startService(config);
      await service.untilReady();

      const restartable = (signal) => ({
        stop: () => service.stop(signal),
        start: async () => {
          service = await startService(config);
        },
      });
      const killable = (server) => ({ stop: () => server.stop('SIGKILL'), start: () => server.start() });
      // Mosquitto is stopped in order: when it is killed, it loses what it has acknowledged and not yet saved.
      const victims = [
        restartable('SIGKILL'),
        killable(kafka),
        restartable('SIGKILL'),
        killable(influx),
        restartable('SIGTERM'),
        mosquitto ?? restartable('SIGKILL'),
      ];

      const feeds = {
        storm: longRecord('seas/storm', FAULTS * SECONDS_PER_FAULT),
        swell: longRecord('seas/steep-swell', FAULTS * SECONDS_PER_FAULT),
      };
      const logger = new Logger(service.mqtt);
      const sendPart = async (part) => {
        for (const second of range(SECONDS_PER_FAULT)) {
          const from = 4 * (part * SECONDS_PER_FAULT + second);
          for (const [sensor, feed] of Object.entries(feeds)) {
            const [{ payload }] = toPayloads(slice(feed, from, from + 4), Infinity);
            logger.send(`crestline/${sensor}/pressure`, JSON.stringify(payload));
          }
          await sleep(PACE);
        }
      };

      const random = new Random(Number(process.env.SEED ?? 1));
      let round = [];
      for (const part of range(FAULTS)) {
        if (round.length === 0) round = [...victims];
        const [victim] = round.splice(Math.floor(random.uniform() * round.length), 1);
        const sending = sendPart(part);
        await sleep(random.uniform() * SECONDS_PER_FAULT * PACE);
        await victim.stop();
        await sleep(500 * random.uniform());
        await Promise.all([victim.start(), sending]);
        // Half of the time, the next fault strikes a recovery. Otherwise it strikes the ordinary work.
        if (random.uniform() < 0.5) await sleep(2500);
      }
      await eventually(() => expect(logger.outbox.length).toBe(0));

      await service.untilReady();
      service.reload({ defaults: { silenceAfter: 5 } });
      const expected = undisturbed(feeds);
      await expectSameRecords(await followKafka(kafka.url, Object.keys(feeds)), expected);

      await eventually(async () => expect(await service.metric('sink_lag_records')).toBe(0));
      for (const sensor of Object.keys(feeds)) {
        const own = [...expected.values()].filter((record) => record.sensor === sensor);
        const [surface, waves] = await Promise.all(
          ['surface', 'wave'].map((name) => readInflux(influx.url, 'crestline', name, sensor)),
        );
        const samples = samplesIn(own);
        expect(surface.map(({ time }) => time)).toEqual(samples.map(({ time }) => time));
        expect(largest(surface.map(({ eta }, i) => eta - samples[i].eta))).toBeLessThan(1e-3);
        expect(waves.map(({ time }) => time)).toEqual(ofType(own, 'wave').map(({ peakTime }) => peakTime));
      }
    },
  );
});
