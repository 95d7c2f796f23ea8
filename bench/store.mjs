// What the store takes, and how soon a service that starts on it gives alerts.
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { compactJournal } from '../dist/store/compaction.js';
import { Store } from '../dist/store/store.js';
import { scratchFolder } from '../scripts/servers/server.mjs';
import { range } from '../test/support/numbers.js';
import { DAY, publishStorm, RATE, stormAt } from './records.mjs';
import { startService } from './service.mjs';

const STORED = { sensors: 4, seconds: DAY / 4, secondsInFlight: 250 };
/** In seconds: the surface is this far behind, and the store is taken for settled when it stays the same this long. */
const UNFINISHED = 120;
const SETTLED = 3;

/** In MB, for each sensor and day at 4 Hz, in messages of a second. */
export async function storeSize(main) {
  const { sensors, seconds, secondsInFlight } = STORED;
  const service = await startService({ defaults: { silenceAfter: 600 } }, main);
  const client = await connectAsync(service.mqtt);
  const start = 1000 * (Math.floor(Date.now() / 1000) - seconds - DAY);
  for (let from = 0; from < seconds; from += secondsInFlight) {
    const some = range(Math.min(secondsInFlight, seconds - from));
    await Promise.all(
      some.flatMap((i) => range(sensors).map((sensor) => publishStorm(client, sensor, start, from + i))),
    );
  }
  const isDone = ({ newest }) => newest >= start + 1000 * (seconds - UNFINISHED);
  while (!(await service.get('/api/sensors')).every(isDone)) await sleep(200);

  const size = async () => (await service.metrics())('crestline_store_bytes');
  let bytes;
  do {
    bytes = await size();
    await sleep(1000 * SETTLED);
  } while (bytes !== (await size()));
  await client.endAsync();
  await service.stop();
  return bytes / 1e6 / ((sensors * seconds) / DAY);
}

/** In seconds: all that a restart reads again, and what the sensors send when it is back. */
const HISTORY = 3 * 3600;
const MISSED = 30;
/** Most of the storm's crests pass it, so each sensor has one among its first readings. */
const RULE = { name: 'crest', crest: 0.3 };

/** A store as a running service leaves it: processed, and packed but for the last few minutes. */
function storeWithHistory(sensors, start) {
  const path = scratchFolder('bench');
  const store = Store.openExclusive(path);
  store.database.exec('PRAGMA synchronous = OFF');
  for (let minute = 0; minute < HISTORY / 60; minute++) {
    store.transaction(() => {
      for (const second of range(60).map((i) => 60 * minute + i)) {
        const time = Float64Array.from(range(RATE), (i) => start + 1000 * (second + i / RATE));
        for (const sensor of range(sensors)) {
          const pressure = new Float64Array(stormAt(sensor, second));
          store.journal.append({ sensor: `s${sensor}`, time, pressure, reference: 'gauge' }, start + 1000 * second);
        }
      }
      for (const sensor of store.journal.sensors()) {
        store.progress.saveSensor({ sensor, seq: store.journal.lastSeq(sensor), flushed: false });
      }
    });
    while (compactJournal(store, [], start + 60_000 * minute));
  }
  store.close();
  return path;
}

/** In seconds from the start of the process: until every sensor has raised an alert, and until every one has its final surface. */
export async function restartTimes(sensors) {
  const start = 1000 * (Math.floor(Date.now() / 1000) - HISTORY);
  const path = storeWithHistory(sensors, start);

  const began = performance.now();
  const elapsed = () => (performance.now() - began) / 1000;
  const service = await startService({ store: { path }, defaults: { silenceAfter: 600 }, alerts: [RULE] });
  const client = await connectAsync(service.mqtt);
  const alerted = new Set();
  client.on('message', (topic) => alerted.add(topic));
  await client.subscribeAsync('crestline/+/alerts');
  await Promise.all(range(sensors).map((sensor) => publishStorm(client, sensor, start, HISTORY, MISSED)));
  while (alerted.size < sensors) await sleep(20);
  const alerts = elapsed();

  await Promise.all(range(sensors).map((sensor) => publishStorm(client, sensor, start, HISTORY + MISSED, MISSED)));
  while (!(await service.get('/api/sensors')).every(({ newest }) => newest)) await sleep(500);
  const surface = elapsed();
  await client.endAsync();
  await service.stop();
  return { alerts, surface };
}
