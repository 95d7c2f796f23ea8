import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { quantile } from '../dist/solver/numerics/arrays.js';
import { printTable } from './measure.mjs';
import { simulatedRecord } from './records.mjs';
import { startService } from './service.mjs';

/** In ms, between messages of one reading each. That is 25 times real time. */
const PACE = 10;
const RULE = { name: 'high', crest: 1, coolDown: 0 };

/** From publishing the reading that decides an early alert, to the webhook's having it. */
export async function benchmarkAlerts() {
  const sent = new Map();
  const delays = [];
  const hook = createServer(async (request, response) => {
    const { alert } = await json(request);
    if (alert.state === 'early') delays.push(performance.now() - sent.get(alert.seenUntil));
    response.end();
  });
  await once(hook.listen(0, '127.0.0.1'), 'listening');
  const service = await startService({
    alerts: [RULE],
    sinks: { webhooks: [{ url: `http://127.0.0.1:${hook.address().port}` }] },
  });
  const client = await connectAsync(service.mqtt);
  client.stream.setNoDelay(true);

  const record = simulatedRecord('seas/storm');
  const start = 1000 * Math.floor(Date.now() / 1000) - 1_200_000;
  for (const [i, pressure] of record.pressure.entries()) {
    const time = start + record.time[i];
    sent.set(time, performance.now());
    client.publish('crestline/a/pressure', JSON.stringify({ time, pressure, reference: 'gauge' }), { qos: 1 });
    await sleep(PACE);
  }
  await client.endAsync();
  await service.stop();
  hook.close();
  const row = [delays.length, ...[0.5, 1].map((share) => `${quantile(delays, share).toFixed(0)} ms`)];
  printTable('From the deciding reading to the webhook', ['Early alerts', 'Median', 'Longest'], [row]);
}
