// What users of the last release hold and rely on. Nothing here may be changed to make a test pass.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { settingsFile, startService, succeeds } from './support/cli.js';
import { inRepository, readJson, scratch, simulated } from './support/files.js';

const released = (name) => simulated(`release-0.1.0/${name}`);
const unpacked = (name) => gunzipSync(readFileSync(released(`${name}.gz`)));
const { flags, exports, routes, columns, metrics } = readJson(released('interface.json'));

async function serveReleasedStore() {
  const path = scratch();
  for (const name of ['crestline.db', 'crestline.db-wal']) writeFileSync(join(path, name), unpacked(name));
  const service = await startService(settingsFile({ store: { path, keepDays: 36_500 } }));
  await service.untilReady();
  return service;
}

describe("the release's store", () => {
  const records = JSON.parse(unpacked('records.json'));

  it('opens with the same records', async () => {
    const service = await serveReleasedStore();
    for (const [path, expected] of Object.entries(records)) {
      expect(await service.get(path), path).toMatchObject(expected);
    }
  });

  it('gives the level from its surface, whose records are not packed', async () => {
    const service = await serveReleasedStore();
    const [{ sensor, water }] = await service.get('/api/sensors');
    const last = (await service.get(`/api/sensors/${sensor}/surface`)).at(-1);
    expect(water).toMatchObject({ time: last.time.at(-1), depth: last.depth.at(-1) });
    expect((await service.get(`/api/sensors/${sensor}/levels`)).at(-1)).toEqual(water);
  });

  it("has records that pass today's JSON Schema", () => {
    const isValid = new Ajv({ strict: false }).compile(readJson(inRepository('config/schema/records.json')));
    const all = Object.values(records).flat();
    expect(all.length).toBeGreaterThan(100);
    expect(all.filter((record) => !isValid(record))).toEqual([]);
  });
});

describe("the release's interface", () => {
  it('has each route with its keys, and each metric', async () => {
    const service = await serveReleasedStore();
    for (const [path, keys] of Object.entries(routes)) {
      const [first] = [await service.get(path)].flat();
      expect(Object.keys(first), path).toEqual(expect.arrayContaining(keys));
    }
    const text = await (await fetch(`${service.page}/metrics`)).text();
    expect(metrics.filter((name) => !text.includes(`# TYPE ${name} `))).toEqual([]);
  });

  it.each(Object.entries(flags))('has each flag of %s', async (command, names) => {
    const offered = (await succeeds(command, '--help')).match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
    expect(offered).toEqual(expect.arrayContaining(names));
  });

  it.each(Object.entries(exports))('has each export of %s', async (name, functions) => {
    const module = await import(name);
    expect(functions.filter((exported) => typeof module[exported] !== 'function')).toEqual([]);
  });

  it("has each file's columns first, in their order", async () => {
    const out = scratch();
    await succeeds(
      'process',
      simulated('seas/calm/pressure.csv'),
      '--out',
      out,
      '--reference',
      'gauge',
      '--start',
      '2026-01-05',
    );
    for (const [name, header] of Object.entries(columns)) {
      const [found, expected] = [readFileSync(join(out, name), 'utf8').split('\n')[0], header].map((line) =>
        line.split(','),
      );
      expect(found.slice(0, expected.length), name).toEqual(expected);
    }
  });
});

/** Each key that a JSON Schema allows, and each value that it lists, by its path. */
function keysIn(schema, path = '') {
  const { properties = {}, items, additionalProperties, anyOf = [] } = schema;
  return [
    ...(schema.enum ?? []).map((value) => `${path}=${value}`),
    ...Object.entries(properties).flatMap(([key, inner]) => [`${path}.${key}`, ...keysIn(inner, `${path}.${key}`)]),
    ...[items, additionalProperties, ...anyOf].flatMap((inner) => (inner ? keysIn(inner, path) : [])),
  ];
}

describe("the release's settings", () => {
  it('are all still there, with each of their choices', () => {
    const [before, now] = [
      JSON.parse(unpacked('settings-schema.json')),
      readJson(inRepository('config/schema/settings.json')),
    ].map((schema) => keysIn(schema));
    expect(before).toContain('.sensors.changes.gain');
    expect(before.filter((key) => !now.includes(key))).toEqual([]);
  });

  it('start the service', async () => {
    const { store, mqtt, http, sinks, ...example } = parse(readFileSync(released('settings.yaml'), 'utf8'));
    const service = await startService(settingsFile({ ...example, sinks: { files: { path: scratch() } } }));
    await service.untilReady();
    expect(await service.stop('SIGTERM')).toBe(0);
  });
});
