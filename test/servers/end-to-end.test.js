import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, inject, it } from 'vitest';
import { eventually, settingsFile, startService, succeeds } from '../support/cli.js';
import { jsonLines, publicRecord, readCsv, readJsonLines, scratch, simulated } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';
import { visit } from '../support/live.js';
import { ofType, samplesIn } from '../support/pipeline.js';
import { followKafka, readInflux, TOPICS } from './read-back.js';

const { mosquitto, kafka, influx } = inject('servers');

const topics = [...TOPICS, 'crestline.alerts'];
const byId = (records) => records.toSorted((a, b) => a.id.localeCompare(b.id));

const CASES = [
  {
    sensor: 'marguerite-reef',
    path: publicRecord('field/oceanwaves-wavedata/wavedata.csv'),
    fileFlags: ['--column', 'swPressure.mbar', '--reference', 'gauge'],
    site: { sensorHeight: 0.1, density: 1026.7 },
    waveHeight: 0.7,
  },
  {
    sensor: 'egmond',
    path: publicRecord('surf/egmond/pressure.csv'),
    fileFlags: ['--start', '2026-01-05T12:00Z'],
    site: { sensorHeight: 1.45 },
    waveHeight: 2.8,
  },
  {
    sensor: 'simulated-surf',
    path: simulated('surf/storm-d/pressure.csv'),
    fileFlags: ['--start', '2026-01-05T12:00Z'],
    site: { sensorHeight: 1.45 },
    waveHeight: 2.6,
  },
  {
    sensor: 'simulated-train',
    path: simulated('trains/sheared-train/pressure.csv'),
    fileFlags: ['--start', '2026-01-05T12:00Z'],
    site: { sensorHeight: 0.3, vorticity: 0.9805 },
    waveHeight: 0.1,
  },
];

describe.skipIf(!(mosquitto && kafka && influx))('from Mosquitto to Kafka and InfluxDB', () => {
  it.for(CASES)('replay of $sensor gives what process gives', async (record, context) => {
    const { sensor, path, fileFlags, site, waveHeight } = record;
    if (!path) context.skip('CRESTLINE_PUBLIC_DATA does not have it');
    const kcat = programOrSkip(context, 'kcat');
    const store = scratch();
    const config = settingsFile({
      mqtt: { url: mosquitto, clientId: sensor },
      store: { path: store },
      sensors: { [sensor]: site },
      alerts: [{ name: 'large', waveHeight }],
      sinks: { kafka: { brokers: [kafka] }, influx: { url: influx, database: sensor } },
    });

    const out = scratch();
    await succeeds('process', path, '--sensor', sensor, ...fileFlags, '--config', config, '--out', out);
    const segments = readJsonLines(join(out, 'segments.jsonl'));
    const surface = readCsv(join(out, 'surface.csv')).map(({ time, eta_m, depth_m, method, quality }) => ({
      time: Date.parse(time),
      eta: eta_m,
      depth: depth_m,
      method,
      quality,
    }));
    const heights = readCsv(join(out, 'waves.csv')).map(({ height_m, quality, breaking }) => ({
      quality,
      height: height_m,
      breaking: breaking === 'true',
    }));
    const seaStates = readCsv(join(out, 'sea-state.csv')).map(({ hm0_m, tp_s, scope }) => ({
      hm0: hm0_m,
      tp: tp_s,
      scope,
    }));
    const alerts = readJsonLines(join(out, 'alerts.jsonl'));
    const largest = Math.max(...heights.slice(3, -3).map(({ height }) => height));
    expect([heights.length > 50, seaStates.length > 0]).toEqual([true, true]);
    expect(alerts).toContainEqual(expect.objectContaining({ state: 'confirmed', value: largest }));
    expect(segments.filter(({ bernoulliSurface }) => bernoulliSurface > 0).length).toBeGreaterThan(50);

    await succeeds('check', '--config', config);
    const service = await startService(config);
    await service.untilReady();
    await succeeds('replay', path, '--sensor', sensor, ...fileFlags, '--url', mosquitto, '--speed', 'max');
    const { journal } = visit(store);
    await eventually(() => expect(journal.newestTime(sensor, Infinity)).toBe(surface.at(-1).time));
    service.reload({ defaults: { silenceAfter: 0.1 } });

    const consumed = await followKafka(kafka, sensor, { topics });
    const counts = () =>
      [samplesIn(consumed), ...['segment', 'wave', 'sea-state', 'alert'].map((type) => ofType(consumed, type))].map(
        ({ length }) => length,
      );
    await eventually(() =>
      expect(counts()).toEqual([surface, segments, heights, seaStates, alerts].map(({ length }) => length)),
    );
    expect(await service.stop('SIGTERM')).toBe(0);

    const withKcat = (topic) =>
      jsonLines(
        execFileSync(kcat, ['-C', '-b', kafka, '-t', topic, '-e', '-q'], { encoding: 'utf8', maxBuffer: 1 << 26 }),
      );
    const printed = topics.flatMap(withKcat).filter((record) => record.sensor === sensor);
    for (const records of [consumed, printed]) {
      expect(samplesIn(records)).toEqual(surface);
      expect(ofType(records, 'segment')).toEqual(segments);
      expect(ofType(records, 'wave')).toMatchObject(heights);
      expect(ofType(records, 'sea-state')).toMatchObject(seaStates);
      expect(byId(ofType(records, 'alert'))).toMatchObject(byId(alerts));
    }

    expect(await readInflux(influx, sensor, 'alert', sensor)).toHaveLength(alerts.length);
    expect(await readInflux(influx, sensor, 'wave', sensor)).toMatchObject(heights);
    expect(await readInflux(influx, sensor, 'sea_state', sensor)).toMatchObject(seaStates);
    expect(await readInflux(influx, sensor, 'surface', sensor)).toMatchObject(surface);
    expect(await readInflux(influx, sensor, 'segment', sensor)).toMatchObject(
      segments.map(({ peakTime, height, bernoulliSurface, steady }) => ({
        time: peakTime,
        height,
        bernoulli_surface: bernoulliSurface,
        steady,
      })),
    );
  });
});
