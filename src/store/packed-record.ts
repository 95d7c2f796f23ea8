// A record as its JSON, less its long arrays of numbers, which are packed as columns.
import type { Result } from '../model/results.ts';
import { type Column, pack, unpack } from './packing.ts';

/** A shorter array is as small in the JSON. */
const SHORTEST_COLUMN = 8;
/** In the JSON, an object with this key stands for the column of that number. */
const COLUMN_KEY = '#';

/** Text that records often have, the commonest last. It must NEVER change, as no stored record can be read without it. */
const DICTIONARY = Buffer.from(
  [
    '{"type":"sea-state","id":"/sea-state/","scope":"rolling","time":,"start":,"hm0":,"tp":,"tm01":,"tm02":,"h13":',
    ',"hmax":,"direction":null,"spread":null,"measuredCelerity":null,"modelCelerity":null,"breakingShare":',
    ',"spectrum":{"frequency":{"#":0},"density":{"#":1}}}',
    '{"type":"surface","id":"/surface/","time":{"#":0},"eta":{"#":1},"depth":{"#":2},"hydrostatic":{"#":3},"level":',
    '{"#":4},"method":["none","steady","linear","local","irregular","irregular"],"quality":{"#":4}}',
    '{"type":"segment","id":"/segment/17","sensor":"","kind":"periodic","start":17,"end":17,"peakTime":17',
    ',"crestTime":17,"converged":true,"iterations":2,"warmStart":true,"misfit":0.,"steady":false,"quality":1,"depth":',
    ',"height":,"crest":,"period":,"wavelength":,"celerity":,"vorticity":0,"bernoulliSurface":,"heightError":0.',
    ',"bernoulliSurfaceError":0.,"vorticityError":null,"profile":{"x":{"#":0},"eta":{"#":1}}}',
    '{"type":"wave","id":"/wave/17","sensor":"","time":17,"peakTime":17,"start":17,"end":17,"height":,"crest":0.',
    ',"trough":-0.,"period":,"crestLevel":null,"method":"irregular","quality":1,"breaking":false}',
  ].join(''),
);

export function packRecord(record: Result): Buffer {
  const columns: Column[] = [];
  const withoutColumns = (value: unknown): unknown => {
    if (isColumn(value)) return { [COLUMN_KEY]: columns.push(value) - 1 };
    return mapMembers(value, withoutColumns);
  };
  return pack(JSON.stringify(withoutColumns(record)), columns, DICTIONARY);
}

export function unpackRecord(packed: ArrayBuffer | Uint8Array): Result {
  const { text, columns } = unpack(packed, DICTIONARY);
  const withColumns = (value: unknown): unknown => {
    if (isObject(value) && COLUMN_KEY in value) return listOf(columns[value[COLUMN_KEY] as number]);
    return mapMembers(value, withColumns);
  };
  return withColumns(JSON.parse(text)) as Result;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isColumn(value: unknown): value is Column {
  const isNumber = (item: unknown): boolean => item === null || typeof item === 'number';
  return Array.isArray(value) && value.length >= SHORTEST_COLUMN && value.every(isNumber);
}

function mapMembers(value: unknown, change: (member: unknown) => unknown): unknown {
  if (!isObject(value)) return value;
  const changed: Record<string, unknown> = {};
  for (const key in value) changed[key] = change(value[key]);
  return changed;
}

function listOf(column: Float64Array): (number | null)[] {
  const list: (number | null)[] = [];
  for (let i = 0; i < column.length; i++) list.push(Number.isFinite(column[i]) ? column[i] + 0 : null);
  return list;
}
