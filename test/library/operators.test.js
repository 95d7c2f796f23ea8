import Ajv from 'ajv';
import { lastValueFrom, of, Subject, toArray } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { freePorts } from '../../scripts/servers/server.mjs';
import { checkReadings, fromMqtt, InputError, recoverSea, toInflux, toKafka } from '../../src/index.ts';
import { eventually } from '../support/cli.js';
import { inRepository, readJson } from '../support/files.js';
import { largest } from '../support/numbers.js';
import { samplesIn, simulatedCase, slice } from '../support/pipeline.js';

const { readings, facts } = simulatedCase('seas/storm');
const { time, pressure } = readings;
const site = { ...facts, reference: 'gauge' };
const through = (operator, ...batches) => lastValueFrom(of(...batches).pipe(operator, toArray()));

it('gives every type of record, each of which passes the published JSON Schema', async () => {
  const operator = recoverSea({ sensor: 'a', site, alerts: [{ name: 'high', crest: 1.5 }] });
  const records = JSON.parse(JSON.stringify(await through(operator, { time: [], pressure: [] }, { time, pressure })));
  const isValid = new Ajv({ strict: false }).compile(readJson(inRepository('config/schema/records.json')));

  expect(new Set(records.map(({ type }) => type))).toEqual(
    new Set(['surface', 'segment', 'wave', 'sea-state', 'status', 'alert', 'arming']),
  );
  expect(records.filter((record) => !isValid(record))).toEqual([]);
  expect(isValid({ ...records.find(({ type }) => type === 'wave'), height: 'tall' })).toBe(false);
});

it('takes a null as a missing reading, bridges it and says so', async () => {
  const notices = [];
  const operator = checkReadings({ site, onNotice: (...notice) => notices.push(notice) });
  const checked = (await through(operator, { time, pressure: [...pressure].with(1000, null) })).flat();

  expect(checked).toHaveLength(time.length);
  expect(checked.filter(({ quality }) => quality !== 1)).toMatchObject([{ time: time[1000], quality: 3 }]);
  expect(checked[1000].head).toBeCloseTo(pressure[1000] / 1025 / 9.81, 1);
  expect(notices).toEqual([[checked[1000].condition, time[1000]]]);
});

it.each([
  [{ site: {} }, /site\.reference/],
  [{ site: { ...site, density: 1.025 } }, /site\.density.*kg\/m³/],
  [{ site: { ...site, barometer: { file: 'air.csv' } } }, /as numbers/],
  [{ site, method: 'best' }, /method/],
])('refuses the options %j', (options, cause) => {
  expect(() => recoverSea({ sensor: 'a', ...options })).toThrow(cause);
});

it.each([
  { time: [0, 250], pressure: [1] },
  { time: 0, pressure: 1 },
  { time: ['noon'], pressure: [1] },
])('refuses the batch %j', async (batch) => {
  await expect(through(checkReadings({ site }), batch)).rejects.toThrow(InputError);
});

describe('several sensors', () => {
  const defaults = { ...site, silenceAfter: 5 };
  const batch = (sensor, first, end, more) => ({ sensor, ...slice({ time, pressure }, first, end), ...more });

  it('are refused by the options for one, as their readings would mix', async () => {
    const operator = recoverSea({ sensor: 'a', site });
    await expect(through(operator, batch('a', 0, 9), batch('b', 0, 9))).rejects.toThrow(/are of a and b/);
  });

  it('must be named if they are recorded', async () => {
    const operator = recoverSea({ defaults, sensors: { a: {} } });
    await expect(through(operator, batch('b', 0, 9))).rejects.toThrow(/name b under sensors/);
  });

  it("each take a batch's own unit", async () => {
    const inMillibars = batch('b', 0, 800, {
      pressure: pressure.slice(0, 800).map((value) => value / 100),
      unit: 'mbar',
    });
    const records = await through(recoverSea({ defaults, sensors: { a: {}, b: {} } }), batch('a', 0, 800), inMillibars);
    const [a, b] = ['a', 'b'].map((id) => samplesIn(records.filter(({ sensor }) => sensor === id)));
    expect(a).toHaveLength(800);
    expect(largest(a.map(({ eta }, i) => eta - b[i].eta))).toBeLessThan(1e-5);
  });

  it('that are live are flushed and alerted when they fall silent, and a wrong clock is left out', () => {
    vi.useFakeTimers({ now: time[800] });
    onTestFinished(() => vi.useRealTimers());
    const [readings, records, onWarning] = [new Subject(), [], vi.fn()];
    const operator = recoverSea({ defaults, alerts: [{ name: 'quiet', silent: 500 }], onWarning });
    readings.pipe(operator).subscribe((record) => records.push(record));

    readings.next({ sensor: 'a', time: [time[0] + 86_400_000], pressure: [70_000], received: time[0] });
    readings.next(batch('a', 0, 800));
    expect(onWarning.mock.calls).toMatchObject([[{ kind: 'rejected', message: expect.stringMatching(/ahead/) }]]);
    expect(samplesIn(records).length).toBeLessThan(800);

    vi.advanceTimersByTime(501_000);
    expect(samplesIn(records)).toHaveLength(800);
    expect(records.at(-1)).toMatchObject({ rule: 'quiet', state: 'confirmed' });
    readings.complete();
    expect(vi.getTimerCount()).toBe(0);
  });
});

it.each([
  [() => fromMqtt({ url: 'localhost' }), /url: expected a URL/],
  [() => fromMqtt({ url: 'mqtt://127.0.0.1', feeds: [{ topic: 'a' }] }), /say which sensor/],
  [() => toKafka({ broker: 'a' }), /brokers/],
  [() => toInflux({ url: 'http://127.0.0.1', token: 'a', password: 'b' }), /not both/],
  [() => recoverSea({ sensors: { a: { barometer: { sensor: 'b' } } } }), /as numbers/],
  [() => recoverSea({ sensros: {} }), /sensros/],
])('%s is refused at once', (call, cause) => {
  expect(call).toThrow(cause);
});

it('a sink that is down says so, and ends the stream when too many records wait', async () => {
  const [port] = await freePorts(1);
  const [records, onWarning] = [new Subject(), vi.fn()];
  const ended = lastValueFrom(records.pipe(toInflux({ url: `http://127.0.0.1:${port}`, maxWaiting: 2, onWarning })));
  await eventually(() =>
    expect(onWarning).toHaveBeenCalledWith({ kind: 'unavailable', message: expect.stringMatching(/REFUSED/) }),
  );
  for (const id of ['a', 'b', 'c']) records.next({ id });
  await expect(ended).rejects.toThrow(/More than 2 records wait/);
});
