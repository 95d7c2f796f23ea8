import { join } from 'node:path';
import fc from 'fast-check';
import { from, lastValueFrom, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { recoverSea } from '../../src/index.ts';
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';
import { settingsFile, startService, succeeds } from '../support/cli.js';
import { fileWith, readCsv, readJsonLines, scratch } from '../support/files.js';
import { connectSensor, visit } from '../support/live.js';
import { between, range } from '../support/numbers.js';
import { ofType, sample, samplesIn, slice } from '../support/pipeline.js';

const WEIGHT = 1025 * 9.81;
const RATE = 2;
const SECONDS = 900;

/** A sea that falls to a third midway, with a spike, a hole and a stuck spell in its record. */
function readingsOf({ seed, depth, significantHeight, peakPeriod, faultAt }) {
  const sea = irregularSea({ depth, significantHeight, peakPeriod }, siteFrom(), new Random(seed));
  const headAt = (second) => depth + (sea.headAt(second) - depth) / (second < SECONDS / 2 ? 1 : 3);
  const { time, pressure } = sample(headAt, { rate: RATE, seconds: SECONDS, noise: 0.002 });
  const pascals = pressure.map((head) => Math.round(WEIGHT * head));
  pascals[faultAt] += 3 * WEIGHT;
  pascals.fill(pascals[faultAt + 200], faultAt + 200, faultAt + 280);
  const outsideHole = (_, i) => i < faultAt + 100 || i > faultAt + 101;
  return { time: time.filter(outsideHole), pressure: pascals.filter(outsideHole) };
}

function fromLibrary(readings, settings, { size, live }) {
  const batches = range(Math.ceil(readings.time.length / size)).map((i) => ({
    sensor: 'pier',
    ...slice(readings, i * size, (i + 1) * size),
  }));
  return lastValueFrom(from(batches).pipe(recoverSea({ ...settings, live }), toArray()));
}

async function fromService(readings, settings, { size }) {
  const path = scratch();
  const service = await startService(settingsFile({ ...settings, store: { path } }));
  await (await connectSensor(service.mqtt)).send('pier', readings, (1000 * size) / RATE);
  await service.fallSilent();
  await service.stop();
  const { results } = visit(path);
  return [...results.recordsAfter(0, 1e6), ...results.alertsAfter(0, 1e6)].map(({ item }) => item);
}

async function fromProcess({ time, pressure }, settings) {
  const rows = Array.from(time, (at, i) => `${new Date(at).toISOString()},${pressure[i]}\n`);
  const [file, out] = [fileWith(`time,pressure_Pa\n${rows.join('')}`), scratch()];
  await succeeds('process', file, '--sensor', 'pier', '--config', settingsFile(settings), '--out', out);
  return (name) => (name.endsWith('.csv') ? readCsv : readJsonLines)(join(out, name));
}

/** A live alert also says whether its readings were old. Alerts of different rules may come in either order. */
const comparable = (records) =>
  JSON.parse(JSON.stringify(records))
    .map(({ late, ...record }) => record)
    .sort((a, b) => a.type.localeCompare(b.type) || a.id.localeCompare(b.id));

const seas = fc.record({
  seed: fc.nat(1000),
  depth: between(5, 12),
  significantHeight: between(0.8, 1.6),
  peakPeriod: between(7, 12),
  faultAt: fc.integer({ min: 300, max: 500 }),
});

it('the service, process and the library give the same records, however the readings are batched', async () => {
  const property = fc.asyncProperty(
    seas,
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 700 }),
    async (sea, perMessage, size) => {
      const settings = {
        defaults: { reference: 'gauge', elevation: -sea.depth, seaStateSpan: 180, seaStateEvery: 60 },
        sensors: { pier: {} },
        alerts: [
          { name: 'large', waveHeight: sea.significantHeight },
          { name: 'rough', hm0: 0.6 * sea.significantHeight },
          { name: 'broken', faulty: true },
          { name: 'flood', level: 0.6 * sea.significantHeight },
        ],
      };
      const readings = readingsOf(sea);
      const [recorded, live, service, file] = await Promise.all([
        fromLibrary(readings, settings, { size, live: false }),
        fromLibrary(readings, settings, { size: perMessage, live: true }),
        fromService(readings, settings, { size: perMessage }),
        fromProcess(readings, settings),
      ]);

      const expected = comparable(recorded);
      const alerts = ofType(expected, 'alert').map(({ kind, state }) => `${kind} ${state}`);
      expect(alerts).toEqual(
        expect.arrayContaining(['hm0 confirmed', 'hm0 cleared', 'faulty confirmed', 'waveHeight early']),
      );
      expect(comparable(live)).toEqual(expected);
      expect(comparable(service)).toEqual(expected);

      expect(comparable(file('alerts.jsonl'))).toEqual(ofType(expected, 'alert'));
      expect(comparable(file('segments.jsonl'))).toEqual(ofType(expected, 'segment'));
      const column = (name, key) => file(name).map((row) => (row[key] === '' ? null : row[key]));
      expect(column('surface.csv', 'eta_m')).toEqual(samplesIn(expected).map(({ eta }) => eta));
      expect(column('waves.csv', 'height_m')).toEqual(ofType(expected, 'wave').map(({ height }) => height));
      expect(column('sea-state.csv', 'hm0_m')).toEqual(ofType(expected, 'sea-state').map(({ hm0 }) => hm0));
    },
  );
  await fc.assert(property, { numRuns: 4, endOnFailure: true });
});
