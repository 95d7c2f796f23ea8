import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { startInflux } from '../scripts/servers/influx.mjs';
import { startKafka } from '../scripts/servers/kafka.mjs';
import { printTable } from './measure.mjs';
import { publishStorm } from './records.mjs';
import { startService } from './service.mjs';

const SENSORS = Number(process.env.SENSORS ?? 1500);
const MINUTES = Number(process.env.MINUTES ?? 40);
/** In minutes, before those that are measured. A sensor's memory grows until it holds a sea state's half hour. */
const WARM_UP = Number(process.env.WARM_UP ?? 32);
const PREVIEWS = process.env.PREVIEWS === 'true';
/** The sensors take turns through each second, in this many groups. Each group shares a connection. */
const GROUPS = 20;
/** In seconds. The lag is a sawtooth, as the surface comes in blocks, so each minute reports its worst look. */
const LOOK_EVERY = 10;

/** Sends in real time, and does not wait for a slow service. Gives the number of messages acknowledged. */
async function feed(url, start) {
  const clients = await Promise.all(Array.from({ length: GROUPS }, () => connectAsync(url)));
  let acknowledged = 0;
  for (let second = 0; second < 60 * (WARM_UP + MINUTES); second++) {
    for (const [group, client] of clients.entries()) {
      await sleep(start + 1000 * (second + 1 + group / GROUPS) - Date.now());
      for (let sensor = group; sensor < SENSORS; sensor += GROUPS) {
        publishStorm(client, sensor, start, second).then(() => acknowledged++);
      }
    }
  }
  await Promise.all(clients.map((client) => client.endAsync()));
  return acknowledged;
}

/** In seconds: the age of the newest surface in InfluxDB, for the sensor that is furthest behind. */
async function surfaceLag(influx, start) {
  const query = new URLSearchParams({
    db: 'crestline',
    epoch: 'ms',
    q: 'SELECT last(eta) FROM surface GROUP BY sensor',
  });
  const { results } = await (await fetch(`${influx.url}/query?${query}`)).json();
  const newest = (results[0].series ?? []).map(({ values }) => values[0][0]);
  return (Date.now() - (newest.length < SENSORS ? start : Math.min(...newest))) / 1000;
}

/** Each minute's worst figures, which are also printed as they come. */
async function watch(service, influx, start) {
  const minutes = [];
  let cpuBefore = 0;
  for (let minute = 1; minute <= WARM_UP + MINUTES; minute++) {
    const looks = [];
    let metric;
    for (let second = 60 * (minute - 1) + LOOK_EVERY; second <= 60 * minute; second += LOOK_EVERY) {
      await sleep(start + 1000 * second - Date.now());
      metric = await service.metrics();
      const megabytes = metric('process_resident_memory_bytes') / 1e6;
      looks.push([await surfaceLag(influx, start), metric('crestline_sink_lag_seconds{sink="kafka"}'), megabytes]);
    }
    const [lag, kafkaWait, megabytes] = looks[0].map((_, i) => Math.round(Math.max(...looks.map((look) => look[i]))));
    const cpu = metric('process_cpu_seconds_total');
    const cores = ((cpu - cpuBefore) / 60).toFixed(2);
    cpuBefore = cpu;
    console.error(`Minute ${minute}: ${lag} s behind, ${kafkaWait} s for Kafka, ${megabytes} MB, ${cores} cores`);
    minutes.push({ lag, megabytes });
  }
  return minutes;
}

/** The worst of each quarter of the run, so that a figure that grows can be seen to. */
function byQuarter(minutes, key) {
  const size = Math.ceil(minutes.length / 4);
  const quarters = [0, 1, 2, 3].map((i) => minutes.slice(i * size, (i + 1) * size)).filter(({ length }) => length > 0);
  return quarters.map((quarter) => Math.max(...quarter.map((minute) => minute[key]))).join(', ');
}

export async function liveRow() {
  const [influx, kafka] = await Promise.all([startInflux(), startKafka()]);
  const service = await startService({
    defaults: { preview: PREVIEWS },
    sinks: { influx: { url: influx.url }, kafka: { brokers: [kafka.url] } },
  });
  try {
    await service.untilReady();
    const start = 1000 * Math.ceil(Date.now() / 1000);
    const [acknowledged, all] = await Promise.all([feed(service.mqtt, start), watch(service, influx, start)]);
    const minutes = all.slice(WARM_UP);
    return [
      `${SENSORS} live sensors for ${MINUTES} minutes after ${WARM_UP}, the worst of each quarter`,
      `${byQuarter(minutes, 'megabytes')} MB; ${byQuarter(minutes, 'lag')} s behind`,
      `${acknowledged} messages taken, ${service.errors.length} errors logged`,
    ];
  } finally {
    await service.stop();
    await Promise.all([influx.remove(), kafka.remove()]);
  }
}

export async function benchmarkLive() {
  printTable('Live, to Kafka and InfluxDB', ['Work', 'Memory and lag', 'Messages'], [await liveRow()]);
}

const BACKLOG = { seconds: 1200, perMessage: 30, unfinished: 120 };

/** The time to take and solve twenty minutes from each sensor, sent as fast as it is acknowledged. */
export async function benchmarkSensors() {
  const rows = [];
  for (const count of [10, 100]) {
    const service = await startService({ defaults: { silenceAfter: 600 } });
    const client = await connectAsync(service.mqtt);
    const start = 1000 * (Math.floor(Date.now() / 1000) - BACKLOG.seconds);
    const began = performance.now();
    for (let second = 0; second < BACKLOG.seconds; second += BACKLOG.perMessage) {
      await Promise.all(
        Array.from({ length: count }, (_, i) => publishStorm(client, i, start, second, BACKLOG.perMessage)),
      );
    }
    const isDone = ({ newest }) => newest >= start + 1000 * (BACKLOG.seconds - BACKLOG.unfinished);
    for (let done = 0; done < count; await sleep(200)) {
      done = (await service.get('/api/sensors')).filter(isDone).length;
    }
    rows.push([count, ((performance.now() - began) / 1000).toFixed(1)]);
    await client.endAsync();
    await service.stop();
  }
  printTable('Twenty minutes from each sensor', ['Sensors', 'Seconds'], rows);
}

export async function benchmarkStart() {
  const times = [];
  for (let round = 0; round < 5; round++) {
    const began = performance.now();
    const service = await startService({});
    await service.untilReady();
    times.push((performance.now() - began) / 1000);
    await service.stop();
  }
  const row = [Math.min(...times), Math.max(...times)].map((seconds) => `${seconds.toFixed(2)} s`);
  printTable('From the start of the process to /ready', ['Shortest', 'Longest'], [row]);
}
