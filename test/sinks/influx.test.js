import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { InfluxSink } from '../../src/sinks/influx.ts';
import { Refusal } from '../../src/sinks/sink.ts';
import { inRepository } from '../support/files.js';
import { startStandIn } from '../support/influx-stand-in.js';
import { START } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';

const TOKEN = 'a-token';
const STATE = { type: 'sea-state', id: 'a/sea-state/1', sensor: 'a', time: START + 0.25, hm0: 1 };
const REVISION = { type: 'revision', id: 'a/revision/1', sensor: 'a', time: START, start: START, end: START + 1 };

const sinkOf = ({ url }, login) => new InfluxSink({ url, database: 'crestline', ...login });
const write = async (sink, record = STATE) => (await sink.connect()).write([record]);

async function remarksOf(sink) {
  const remarks = [];
  await sink.probe((text) => remarks.push(text));
  return remarks;
}

it.for([
  [2, '2.7.12', TOKEN, ['crestline']],
  [3, '3.4.1', TOKEN, []],
  [3, '3.4.1', undefined, []],
])('InfluxDB %d is named, and has the right times (%s, token %s)', async ([major, version, token, databases]) => {
  const server = await startStandIn(major, { token, databases });
  const sink = sinkOf(server, { token });
  expect([await remarksOf(sink), server.points]).toEqual([[`InfluxDB ${version}`], []]);
  await write(sink);
  expect(server.points).toEqual([{ measurement: 'sea_state', time: STATE.time }]);
});

describe("a server's own trouble is no refusal of a record, and comes with its remedy", () => {
  it.for([
    [2, { token: TOKEN, databases: [] }, /no dbrp mapping found\. Create a bucket named crestline/],
    [2, { token: 'another', databases: ['crestline'] }, /401: Unauthorized\. Check .* token/],
    [3, { token: 'another', databases: [] }, /401: the request was not authenticated\. Check .* token/],
    [3, { token: TOKEN, databases: [...'abcde'] }, /exceed.* limit.*\. Delete one/],
  ])('InfluxDB %d with %j', async ([major, state, reason]) => {
    const sink = sinkOf(await startStandIn(major, state), { token: TOKEN });
    await expect(remarksOf(sink)).rejects.toThrow(reason);
    const error = await write(sink).catch((thrown) => thrown);
    expect([error.message, error instanceof Refusal]).toEqual([expect.stringMatching(reason), false]);
  });

  it('a 5xx, whose reason the client would throw away', async () => {
    const server = await startWebhook(() => ({ status: 500, body: '{"error":"no space left on device"}' }), '');
    await expect(write(sinkOf(server))).rejects.toThrow('it answered 500: no space left on device');
  });
});

it('a proxy that answers 400 to everything fails the check', async () => {
  const proxy = await startWebhook(() => ({ status: 400, body: '<h1>Bad Request</h1>' }), '/influx');
  await expect(remarksOf(sinkOf(proxy))).rejects.toThrow('it answered 400: Bad Request');
  expect(proxy.requests.map(({ url }) => url.split('?')[0])).toEqual(['/influx/ping', '/influx/write']);
});

it('InfluxDB 2 takes a revision, and 3 refuses it, as it cannot delete', async () => {
  const second = await startStandIn(2, { token: TOKEN, databases: ['crestline'] });
  await write(sinkOf(second, { token: TOKEN }), REVISION);
  expect(second.points).toMatchObject([{ measurement: 'revision' }]);

  const sink = sinkOf(await startStandIn(3, { databases: [] }));
  await expect(write(sink, REVISION)).rejects.toBeInstanceOf(Refusal);
});

it.for([2, 3])("Grafana's data source for InfluxDB %d can stand in place of that for 1", (major) => {
  const sourceIn = (path) => parse(readFileSync(inRepository(`config/grafana/${path}`), 'utf8')).datasources[0];
  const { url, ...first } = sourceIn('provisioning/datasources/influxdb.yaml');
  expect(sourceIn(`datasources/influxdb-${major}.yaml`)).toMatchObject(first);
});
