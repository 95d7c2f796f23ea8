import { connectAsync } from 'mqtt';
import { onTestFinished } from 'vitest';
import { toPayloads } from '../../src/ingest/messages/to-payloads.ts';
import { isShortLived } from '../../src/model/results.ts';
import { Store } from '../../src/store/store.ts';
import { byType } from './pipeline.js';

/** A sensor's connection. It does not reconnect, so a refusal shows as a close. */
export async function connectSensor(url, options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options }, false);
  client.on('error', () => {});
  onTestFinished(() => client.endAsync(true));
  const closed = new Promise((resolve) => client.once('close', () => resolve('closed')));
  const publish = (topic, body) => {
    const sent = client.publishAsync(topic, typeof body === 'string' ? body : JSON.stringify(body), { qos: 1 });
    return Promise.race([sent.then(() => 'acknowledged'), closed]);
  };
  const send = (sensor, readings, span = 10_000) =>
    Promise.all([...toPayloads(readings, span)].map(({ payload }) => publish(`crestline/${sensor}/pressure`, payload)));
  return { client, publish, send, closed };
}

/** A sensor's final records, less those that depend on its rules. */
export const storedIn = (store, sensor) =>
  byType(
    store.results
      .recordsAfter(0, 1e6)
      .flatMap(({ item }) =>
        item.sensor === sensor && item.type !== 'arming' && !isShortLived(item.type) ? item : [],
      ),
  );

/** Looks into the store of a running service. */
export function visit(path) {
  const store = Store.openShared(path);
  onTestFinished(() => store.close());
  return store;
}
