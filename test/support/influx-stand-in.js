// InfluxDB 2 and 3 are not in Debian. These answer on their 1.x routes as their source and their manuals say.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Nanoseconds to each unit. InfluxDB 2 takes any name that it does not know for nanoseconds. */
const UNITS = { 2: { us: 1e3, ms: 1e6, s: 1e9 }, 3: { n: 1, ns: 1, u: 1e3, us: 1e3, ms: 1e6, s: 1e9 } };

function answerOf2({ path, query, body, password }, { token, databases }) {
  const failure = (status, code, message) => [status, { code, message }];
  if (path === '/ping') return [204, undefined, { 'x-influxdb-version': 'v2.7.12', 'x-influxdb-build': 'OSS' }];
  if (password !== token) return failure(401, 'unauthorized', 'Unauthorized');
  if (path === '/query') return [200, {}];
  if (!databases.includes(query.get('db'))) return failure(404, 'not found', 'no dbrp mapping found');
  return body ? [204] : failure(400, 'invalid', 'writing requires points');
}

function answerOf3({ path, query, body, password }, { token, databases }) {
  if (token && password !== token) return [401, { error: 'the request was not authenticated' }];
  if (path === '/ping') return [200, { version: '3.4.1' }, { 'x-influxdb-build': 'Core' }];
  if (path === '/query') {
    if (!/^show databases/i.test(query.get('q'))) return [405, { error: 'This feature is not implemented' }];
    const values = ['_internal', ...databases].map((name) => [name]);
    return [200, { results: [{ statement_id: 0, series: [{ name: 'databases', columns: ['name'], values }] }] }];
  }
  if (!body) return [400, { error: 'incoming write was empty' }];
  if (databases.includes(query.get('db'))) return [204];
  if (databases.length >= 5) return [422, { error: 'Adding a new database would exceed limit of 5 databases' }];
  databases.push(query.get('db'));
  return [204];
}

/** `state` has its `token` and its `databases`, and may be changed. `points` fills with measurements and times in ms. */
export async function startStandIn(version, state) {
  const points = [];
  const server = createServer(async (request, response) => {
    const { pathname: path, searchParams: query } = new URL(request.url, 'http://127.0.0.1');
    const [, login = ''] = (request.headers.authorization ?? '').split(' ');
    const [, password] = Buffer.from(login, 'base64').toString().split(':');
    const body = await text(request);
    const [status, reply, headers] = { 2: answerOf2, 3: answerOf3 }[version]({ path, query, body, password }, state);
    if (path === '/write' && status === 204) {
      const nanoseconds = UNITS[version][query.get('precision')] ?? 1;
      for (const line of body.split('\n')) {
        const time = Number((BigInt(line.split(' ').at(-1)) * BigInt(nanoseconds)) / 1000n) / 1000;
        points.push({ measurement: line.split(',')[0], time });
      }
    }
    response.writeHead(status, headers).end(reply && JSON.stringify(reply));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, points };
}
