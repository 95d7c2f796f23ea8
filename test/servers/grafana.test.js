import { describe, expect, inject, it } from 'vitest';
import { grafanaFiles } from '../../scripts/grafana/provisioning.mjs';
import { conditionAlert } from '../../src/model/alert.ts';
import { InfluxSink } from '../../src/sinks/influx.ts';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { inRepository, readJson } from '../support/files.js';
import { range } from '../support/numbers.js';

const { influx } = inject('servers');
const files = Object.keys(grafanaFiles()).map((path) => readJson(inRepository(`config/grafana/${path}`)));

/** Every InfluxQL query in a file: of panels, annotations, variables and rules. */
function queriesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return [...(typeof value.query === 'string' ? [value.query] : []), ...Object.values(value).flatMap(queriesIn)];
}

/** Fills in the macros as Grafana does. */
async function seriesOf(query, interval, { db = 'grafana', seconds = 3600 } = {}) {
  const q = query
    .replace('$timeFilter', `time >= now() - ${seconds}s`)
    .replace('$__interval', interval)
    .replace('$sensor', 'sim-outer');
  const { results, error } = await (
    await fetch(`${influx}/query?${new URLSearchParams({ db, q, epoch: 'ms' })}`)
  ).json();
  expect(error ?? results[0].error, q).toBeUndefined();
  return results[0].series ?? [];
}

const run = async (query, interval) => (await seriesOf(query, interval))[0];

async function writeTo(database, records) {
  const connection = await new InfluxSink({ url: influx, database }).connect();
  await connection.write(records);
  await connection.close();
}

it("Grafana's files are those that its SDK builds", () => {
  expect(files).toEqual(JSON.parse(JSON.stringify(Object.values(grafanaFiles()))));
});

describe.skipIf(!influx)("Grafana's queries", () => {
  it('each give data in every column, from what the demo writes, and keep the crests over a long range', async () => {
    const service = await startService(
      settingsFile({ sinks: { influx: { url: influx, database: 'grafana' } } }),
      'demo',
    );
    await service.untilReady();
    const queries = files.flatMap(queriesIn).filter((query) => !query.includes('"condition"'));
    expect(queries.length).toBeGreaterThan(20);
    for (const query of queries) {
      await eventually(async () => {
        const series = await seriesOf(query.replace('$sensor', 'sim-(outer|inner)'), '10s');
        const [columns, values] = [series[0]?.columns ?? ['any'], series.flatMap((one) => one.values)];
        expect(
          columns.filter((_, i) => values.every((row) => row[i] === null)),
          query,
        ).toEqual([]);
      });
    }

    await service.stop('SIGTERM');
    const coarse = await run(
      queries.find((query) => query.includes('"eta"')),
      '1d',
    );
    const samples = await run(`SELECT "eta" FROM "surface" WHERE "sensor" = 'sim-outer'`);
    const highest = ({ values }) => Math.max(...values.map(([, eta]) => eta));
    expect([highest(coarse), highest(samples) > 0.8]).toEqual([highest(samples), true]);
  });
});

describe.skipIf(!influx)("Grafana's alert rules", () => {
  const MINUTE = 60_000;
  const alert = (name, kind, state, minutesAgo) =>
    conditionAlert('a', { name, kind }, { state, time: Date.now() - minutesAgo * MINUTE });

  async function firing() {
    const queries = files.find(({ groups }) => groups).groups[0].rules.map(({ data }) => data[0]);
    const all = await Promise.all(
      queries.map(({ model, relativeTimeRange }) =>
        seriesOf(model.query, '', { db: 'rules', seconds: relativeTimeRange.from }),
      ),
    );
    return all
      .flat()
      .flatMap(({ tags, values }) => (values[0][1] > 0 ? tags.rule : []))
      .sort();
  }

  it('fire for a recent wave, and for a condition until it is cleared, however old it is', async () => {
    const [silence, flood] = [alert('quiet', 'silent', 'confirmed', 11), alert('flood', 'level', 'confirmed', 5000)];
    await writeTo('rules', [
      silence,
      flood,
      alert('big', 'waveHeight', 'confirmed', 1),
      alert('old', 'crest', 'confirmed', 20),
      alert('rough', 'hm0', 'confirmed', 3),
      alert('rough', 'hm0', 'cleared', 2),
    ]);
    expect(await firing()).toEqual(['big', 'flood', 'quiet']);

    await writeTo('rules', [{ ...silence, state: 'cleared' }, alert('flood', 'level', 'cleared', 0)]);
    expect(await firing()).toEqual(['big']);
  });
});

it.skipIf(!influx).for([
  ['1m', 7200],
  ['20m', 86_400],
])("Grafana's line breaks at an outage and nowhere else, with points %s apart", async ([interval, seconds]) => {
  const minutesAgo = [...range(6).map((i) => 5 * i + 80), ...range(6).map((i) => 5 * i + 1)];
  const states = minutesAgo.map((ago) => ({
    type: 'sea-state',
    sensor: 'sim-outer',
    time: Date.now() - 60_000 * ago,
    hm0: 1,
  }));
  const db = `outage${interval}`;
  await writeTo(db, states);
  const { targets, fieldConfig } = files[0].panels.find(({ title }) => title === 'Significant wave height');
  const [{ values }] = await seriesOf(targets[0].query, interval, { db, seconds });

  // Grafana joins two points unless a null lies between them and they are further apart than spanNulls.
  const drawn = values.flatMap(([time, hm0], row) => (hm0 === null ? [] : { time, row }));
  const isBreak = ({ time, row }, i) =>
    row > drawn[i].row + 1 && time - drawn[i].time > fieldConfig.defaults.custom.spanNulls;
  expect(drawn.slice(1).filter(isBreak)).toHaveLength(1);
});
