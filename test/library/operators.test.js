import Ajv from 'ajv';
import { lastValueFrom, of, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { checkReadings, InputError, recoverSea } from '../../src/index.ts';
import { inRepository, readJson } from '../support/files.js';
import { simulatedCase } from '../support/pipeline.js';

const { readings, facts } = simulatedCase('seas/storm');
const { time, pressure } = readings;
const site = { ...facts, reference: 'gauge' };
const through = (operator, ...batches) => lastValueFrom(of(...batches).pipe(operator, toArray()));

it('gives every type of record, each of which passes the published JSON Schema', async () => {
  const operator = recoverSea({ sensor: 'a', site, alerts: [{ name: 'high', crest: 1.5 }] });
  const records = JSON.parse(JSON.stringify(await through(operator, { time: [], pressure: [] }, { time, pressure })));
  const isValid = new Ajv({ strict: false }).compile(readJson(inRepository('config/schema/records.json')));

  expect(new Set(records.map(({ type }) => type))).toEqual(
    new Set(['surface', 'segment', 'wave', 'sea-state', 'status', 'alert']),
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
