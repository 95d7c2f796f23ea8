// What previews and forecasts cost: live, and in `process`.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { quantile } from '../dist/solver/numerics/arrays.js';
import { startInflux } from '../scripts/servers/influx.mjs';
import { startKafka } from '../scripts/servers/kafka.mjs';
import { scratchFolder } from '../scripts/servers/server.mjs';
import { beach } from '../test/support/beaches.js';
import { endless } from '../test/support/numbers.js';
import { pinning, printTable, runCommand } from './measure.mjs';
import { RATE } from './records.mjs';
import { startService } from './service.mjs';

const [SENSORS, FORECASTS] = [200, 20];
/** In seconds: the past that is sent at once so that every window is full, the time to settle, and the time measured. */
const [PAST, SETTLING, MEASURED] = [540, 60, 60];
/** The sensors take turns through each second, in this many groups. */
const GROUPS = 20;
const { settings: LINE, readings: GAUGES } = beach('sneaker-wave', 'e');
const [outerAt, innerAt] = GAUGES.map(({ pressure }) => endless(pressure));

/** Even sensors are outer gauges, and each odd one is the inner gauge of the one before. No two pairs are in step. */
function publish(client, sensor, start, second, seconds) {
  const pressureAt = sensor % 2 === 0 ? outerAt : innerAt;
  const pressure = Array.from({ length: RATE * seconds }, (_, i) => pressureAt(13 * (sensor >> 1) + RATE * second + i));
  const payload = JSON.stringify({ time: start + 1000 * second, rate: RATE, pressure });
  return client.publishAsync(`crestline/s${sensor}/pressure`, payload, { qos: 1 });
}

function settingsFor(preview, forecasts) {
  const pairs = Array.from({ length: forecasts }, (_, i) => [
    [`s${2 * i}`, { ...LINE.sensors.a, array: `line${i}` }],
    [`s${2 * i + 1}`, { ...LINE.sensors.e, array: `line${i}`, forecastFrom: `s${2 * i}` }],
  ]);
  return {
    defaults: { reference: 'gauge', silenceAfter: 600, preview },
    sensors: Object.fromEntries(pairs.flat()),
    alerts: [{ name: 'high', crest: 1.6, ahead: forecasts > 0 }],
  };
}

async function feed(client, start) {
  const sensors = Array.from({ length: SENSORS }, (_, i) => i);
  await Promise.all(sensors.map((sensor) => publish(client, sensor, start, 0, PAST)));
  for (let second = PAST; second < PAST + SETTLING + MEASURED; second++) {
    for (let group = 0; group < GROUPS; group++) {
      await sleep(start + 1000 * (second + 1 + group / GROUPS) - Date.now());
      for (const sensor of sensors.filter((one) => one % GROUPS === group))
        void publish(client, sensor, start, second, 1);
    }
  }
}

async function liveRow([name, preview, forecasts], sinks) {
  const service = await startService({ ...settingsFor(preview, forecasts), sinks });
  const client = await connectAsync(service.mqtt);
  try {
    await service.untilReady();
    const start = 1000 * (Math.ceil(Date.now() / 1000) - PAST);
    const [from, to] = [SETTLING, SETTLING + MEASURED].map((second) => start + 1000 * (PAST + second));
    const cpuAt = async (time) => {
      await sleep(time - Date.now());
      return (await service.metrics())('process_cpu_seconds_total');
    };
    const [before, after] = await Promise.all([cpuAt(from), cpuAt(to), feed(client, start)]);

    const sensors = await service.get('/api/sensors');
    const shareOf = async (type, count, every) => {
      const lists = sensors.map(({ sensor }) =>
        service.get(`/api/sensors/${sensor}/${type}?after=${from - 5000}&to=${to - 5000}&limit=1000`),
      );
      const found = (await Promise.all(lists)).flat().length;
      return count > 0 ? `${((100 * found * every) / (count * MEASURED)).toFixed(0)} %` : '';
    };
    const lag = quantile(
      sensors.map(({ newest }) => (to - newest) / 1000),
      1,
    );
    const shares = [await shareOf('previews', preview ? SENSORS : 0, 1), await shareOf('forecasts', forecasts, 2)];
    return [name, ((after - before) / MEASURED).toFixed(2), lag.toFixed(0), ...shares];
  } finally {
    await client.endAsync();
    await service.stop();
  }
}

export async function benchmarkPresent() {
  const [influx, kafka] = await Promise.all([startInflux(), startKafka()]);
  const loads = [
    ['Neither', false, 0],
    ['Previews', true, 0],
    [`Previews, and ${FORECASTS} forecasts`, true, FORECASTS],
  ];
  try {
    const rows = [];
    for (const load of loads)
      rows.push(await liveRow(load, { influx: { url: influx.url }, kafka: { brokers: [kafka.url] } }));
    const header = ['With', 'Cores busy', 'Final surface is behind by (s)', 'Previews made', 'Forecasts made'];
    printTable(`${SENSORS} live sensors`, header, rows);
  } finally {
    await Promise.all([influx.remove(), kafka.remove()]);
  }
}

const HOURS = 4;

export function benchmarkExtras() {
  const folder = scratchFolder('bench');
  const files = Object.entries({ a: outerAt, e: innerAt }).map(([sensor, pressureAt]) => {
    const rows = Array.from({ length: 3600 * HOURS * RATE }, (_, i) => `${i / RATE},${pressureAt(i)}\n`);
    writeFileSync(join(folder, `${sensor}.csv`), `time_s,pressure_Pa\n${rows.join('')}`);
    return `${sensor}=${join(folder, `${sensor}.csv`)}`;
  });
  const { forecastFrom, ...unforecast } = LINE.sensors.e;
  const plain = { ...LINE, sensors: { ...LINE.sensors, e: unforecast } };
  const rows = [
    ['Neither', plain],
    ['`--preview`', plain, '--preview'],
    ['`forecastFrom`', LINE],
  ].map(([name, settings, ...flags]) => {
    const config = join(folder, 'site.yaml');
    writeFileSync(config, JSON.stringify(settings));
    const { seconds } = runCommand([
      'process',
      ...files,
      '--config',
      config,
      '--out',
      folder,
      '--threads',
      1,
      ...flags,
    ]);
    return [name, `${seconds.toFixed(1)} s`];
  });
  rmSync(folder, { recursive: true });
  printTable(`process on ${HOURS} hours from two sensors, ${pinning}`, ['With', 'Time'], rows);
}
