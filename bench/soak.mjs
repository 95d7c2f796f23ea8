import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { startInflux } from '../scripts/servers/influx.mjs';
import { endless } from '../test/support/numbers.js';
import { printTable } from './measure.mjs';
import { simulatedRecord } from './records.mjs';
import { startService } from './service.mjs';

const DAYS = 30;
const RATE = 2;
const MESSAGE_SECONDS = 30;
const STORE_MEGABYTES = 100;
/** InfluxDB is down for all of this day. */
const OUTAGE_DAY = 11;
const TIDE = { pascals: 10_000, period: 44_714 };

/** One sensor's month, an hour at a time, as fast as the service takes it. */
export async function benchmarkSoak() {
  const influx = await startInflux();
  const settings = {
    store: { maxSize: `${STORE_MEGABYTES}MB` },
    defaults: { silenceAfter: 600 },
    sinks: { influx: { url: influx.url } },
  };
  const service = await startService(settings);
  const client = await connectAsync(service.mqtt);
  const pressureAt = endless(simulatedRecord('seas/calm').pressure);
  const start = 86_400_000 * (Math.floor(Date.now() / 86_400_000) - DAYS - 1);

  const sendHour = (hour) =>
    Array.from({ length: 3600 / MESSAGE_SECONDS }, (_, message) => {
      const second = 3600 * hour + MESSAGE_SECONDS * message;
      const pressure = Array.from({ length: MESSAGE_SECONDS * RATE }, (_, i) => {
        const at = second + i / RATE;
        return Math.round(pressureAt(4 * at) + TIDE.pascals * Math.sin((2 * Math.PI * at) / TIDE.period));
      });
      const payload = { time: start + 1000 * second, rate: RATE, pressure, reference: 'gauge' };
      return client.publishAsync('crestline/soak/pressure', JSON.stringify(payload), { qos: 1 });
    });
  const newest = async () => (await service.get('/api/sensors'))[0]?.newest ?? 0;

  const days = [];
  for (let day = 1; day <= DAYS; day++) {
    if (day === OUTAGE_DAY) await influx.stop();
    if (day === OUTAGE_DAY + 1) await influx.start();
    // Catching up takes a minute, in which this feed would go on by days and a real one would not.
    while (day === OUTAGE_DAY + 1 && (await service.metrics())('crestline_sink_lag_records') > 0) await sleep(500);
    for (let hour = 24 * (day - 1); hour < 24 * day; hour++) {
      await Promise.all(sendHour(hour));
      while ((await newest()) < start + 3_600_000 * (hour - 1)) await sleep(50);
    }
    const metric = await service.metrics();
    days.push({
      memory: Math.round(metric('process_resident_memory_bytes') / 1e6),
      store: Math.round(statSync(join(service.folder, 'crestline.db')).size / 1e6),
      dropped: metric('crestline_records_dropped_total'),
    });
  }
  await client.endAsync();
  await service.stop();
  await influx.remove();
  const title = `A soak of ${DAYS} days at ${RATE} Hz, in a store of ${STORE_MEGABYTES} MB, with ${service.errors.length} errors logged`;
  const most = (key) => Math.max(...days.map((day) => day[key]));
  const row = [days[0].memory, most('memory'), most('store'), most('dropped')];
  printTable(title, ['Memory after a day (MB)', 'Most memory (MB)', 'Largest store (MB)', 'Records dropped'], [row]);
}
