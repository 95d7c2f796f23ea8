import { request } from 'node:http';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { conditionAlert } from '../../src/model/alert.ts';
import { toStored } from '../../src/store/result-log.ts';
import { Store } from '../../src/store/store.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { range } from '../support/numbers.js';
import { START, sample } from '../support/pipeline.js';

const WAVE_RULE = { name: 'high', kind: 'crest' };
const waveAlert = (state, second) =>
  conditionAlert('a', WAVE_RULE, { state, time: START + 1000 * second, value: 1.524, threshold: 1.2192 });

/** A service whose store already has some alerts. */
function serviceWith(alerts, settings = {}) {
  const path = scratch();
  const store = Store.openExclusive(path);
  store.transaction(() => {
    for (const alert of alerts) store.results.append(toStored(alert), Date.now());
    store.progress.saveSensor({ sensor: 'a', seq: 0, flushed: true });
  });
  store.close();
  return startService(settingsFile({ store: { path }, ...settings }));
}

/** Unlike fetch, this lets a test say what a browser would. */
function post(url, body, headers = {}) {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
    const sent = request(url, options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, body: JSON.parse(text) });
    });
    sent.on('error', reject).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

describe('a service with readings', () => {
  async function withReadings() {
    const alerts = [{ name: 'high', crest: 0.2 }];
    const service = await startService(settingsFile({ sensors: { a: { elevation: -7 } }, alerts }));
    const { send, publish } = await connectSensor(service.mqtt);
    const risingSwell = (second) => 8 + second / 6000 + Math.sin(0.7 * second) / 4;
    await send('a', sample(risingSwell, { rate: 2, seconds: 600 }), 1000);
    await publish('crestline/a/pressure', 'not a reading');
    await service.fallSilent();
    return service;
  }

  it('answers as its OpenAPI says, on every path', async () => {
    const service = await withReadings();
    const description = await service.get('/api/openapi.json');
    expect(await new Validator().validate(structuredClone(description))).toEqual({ valid: true });

    const ajv = new Ajv({ strict: false });
    const empty = [];
    for (const [path, { get }] of Object.entries(description.paths).filter(([, { get }]) => get)) {
      const response = await fetch(`${service.page}${path.replace('{sensor}', 'a')}?strict=true`);
      const type = response.headers.get('content-type');
      expect([path, response.status, type]).toEqual([path, 200, Object.keys(get.responses[200].content)[0]]);
      if (type !== 'application/json') continue;
      const body = await response.json();
      const isValid = ajv.compile({ ...get.responses[200].content[type].schema, components: description.components });
      expect(isValid(body), `${path}: ${JSON.stringify(isValid.errors)}`).toBe(true);
      expect(isValid([{ time: 'noon' }]), path).toBe(false);
      if (body === null || body.length === 0) empty.push(path.split('/').at(-1));
    }
    expect(empty).toEqual(['previews', 'forecasts', 'transects']);

    const levels = await service.get('/api/sensors/a/levels');
    const { water } = (await service.get('/api/sensors'))[0];
    expect(water).toEqual(levels.at(-1));
    expect([water.depth, water.level, water.highest]).toEqual([8.1, 1.1, 1.4].map((value) => expect.closeTo(value, 1)));
    const merged = await service.get('/api/sensors/a/levels?every=300');
    expect([merged.length, merged[1].highest]).toEqual([2, Math.max(...levels.map(({ highest }) => highest))]);
  });

  it('gives a doubtful request its usual answer and a warning, or an error if it is strict', async () => {
    const service = await withReadings();
    const seconds = START / 1000;
    for (const [path, answer, status, warning] of [
      ['sensors/b/waves?', '[]', 404, /No sensor has the id "b"/],
      ['alerts?sensor=%C3%A9%0A&', '[]', 404, /No sensor has the id "/],
      [`sensors/a/waves.csv?from=${seconds}&to=${seconds + 600}&`, /^time,.*\n$/, 400, `milliseconds: ${START}.`],
      [`sensors/a/waves?from=${1000 * START}&`, '[]', 400, /"from" is thousands of years ahead/],
      ['sensors/a/waves?from=2026-02-01&to=2026-01-01&', '[]', 400, /"from" is later than "to"/],
      ['sensors/a/status?form=0&', /"ok"/, 400, /"form" is ignored. This path takes after, from, to, limit, strict/],
    ]) {
      const [usual, strict] = await Promise.all(
        ['', 'strict=true'].map((more) => fetch(`${service.page}/api/${path}${more}`)),
      );
      expect([path, usual.status, strict.status]).toEqual([path, 200, status]);
      expect(await usual.text()).toMatch(answer);
      expect(usual.headers.get('crestline-warning')).toMatch(warning);
      expect((await strict.json()).error).toMatch(warning);
    }
    const sound = await fetch(`${service.page}/api/sensors/a/waves?from=0&to=&limit=3&limit=x`);
    expect([sound.headers.get('crestline-warning'), (await sound.json()).length]).toEqual([null, 3]);
    expect(await service.get('/api/sensors/a/waves?from=today')).toEqual({
      error: '"from" must be milliseconds since 1970, or a date such as 2026-01-05T12:00Z.',
    });
    expect(await service.get('/api/sensors/a/waves?limit=0')).toEqual({
      error: '"limit" must be a whole number from 1 to 1000.',
    });
  });
});

it('no flood of retractions hides a confirmed alert, or one that is open', async () => {
  const flood = conditionAlert(
    'a',
    { name: 'flood', kind: 'level' },
    { state: 'confirmed', time: START, threshold: 2 },
  );
  const retractions = range(150).flatMap((i) => [waveAlert('early', 10 + i), waveAlert('retracted', 10 + i)]);
  const rules = [{ name: 'flood', level: 2 }];
  const service = await serviceWith([flood, waveAlert('confirmed', 1), ...retractions], {
    alerts: rules,
    sensors: { a: { elevation: -7 } },
  });

  expect((await service.get('/api/alerts')).filter(({ state }) => state !== 'retracted')).toMatchObject([
    { rule: 'flood', open: true },
  ]);
  expect(await service.get('/api/alerts?retracted=false&units=ft')).toMatchObject([
    { rule: 'high', open: false, value: 1.524, summary: 'a crest of 5 ft (threshold 4 ft)' },
    { rule: 'flood', open: true, acknowledged: null },
  ]);
});

it('an acknowledgement needs the token and JSON, comes from no other site, and keeps its first name', async () => {
  const token = 'a-token-for-this-test';
  const alert = waveAlert('confirmed', 1);
  const service = await serviceWith([alert], { http: { listen: '127.0.0.1:0', token } });
  const url = `${service.page}/api/acknowledgements`;
  const cookie = `crestline-token=${token}`;
  const body = { alertIds: [alert.alertId], by: 'day watch' };
  const form = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'document' };
  const listed = async () => (await (await fetch(`${service.page}/api/alerts`, { headers: { cookie } })).json())[0];

  for (const [sent, headers, status, error] of [
    [body, {}, 401, /token/],
    [body, { cookie, origin: 'https://other.example' }, 403, /other sites/],
    [body, { cookie, origin: 'null' }, 403, /other sites/],
    [body, { cookie, ...form }, 403, /other sites/],
    [body, { cookie, 'content-type': 'text/plain' }, 415, /application\/json/],
    ['{', { cookie }, 400, /not JSON/],
    [[alert.alertId], { cookie }, 400, /The body must be an object with "alertIds"/],
    [{ ...body, by: 'x'.repeat(65) }, { cookie }, 400, /"by" must have at most 64/],
    [{ alertIds: [alert.alertId, 'a/alert/high/1'] }, { cookie }, 404, /No alert has the alertId "a\/alert\/high\/1"/],
  ]) {
    expect(await post(url, sent, headers)).toEqual({ status, body: { error: expect.stringMatching(error) } });
  }
  expect((await post(`${service.page}/api/sensors`, body, { cookie })).status).toBe(405);
  expect((await listed()).acknowledged).toBe(null);

  const behindProxy = { cookie, origin: 'https://pier.example', 'sec-fetch-site': 'same-origin' };
  const first = await post(url, body, behindProxy);
  expect(first).toEqual({ status: 200, body: { [alert.alertId]: { time: expect.any(Number), by: 'day watch' } } });
  expect(await post(url, { ...body, by: 'night watch' }, { authorization: `Bearer ${token}` })).toEqual(first);
  await eventually(async () => expect((await listed()).acknowledged).toEqual(first.body[alert.alertId]));
});
