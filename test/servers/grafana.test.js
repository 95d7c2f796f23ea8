import { describe, expect, inject, it } from 'vitest';
import { grafanaFiles } from '../../scripts/grafana/provisioning.mjs';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { inRepository, readJson } from '../support/files.js';

const { influx } = inject('servers');
const files = Object.keys(grafanaFiles()).map((path) => readJson(inRepository(`config/grafana/${path}`)));

/** Every InfluxQL query in a file: of panels, annotations, variables and rules. */
function queriesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return [...(typeof value.query === 'string' ? [value.query] : []), ...Object.values(value).flatMap(queriesIn)];
}

/** Fills in the macros as Grafana does, and gives the first series. */
async function run(query, interval) {
  const q = query
    .replace('$timeFilter', 'time >= now() - 1h')
    .replace('$__interval', interval)
    .replace('$sensor', 'sim-outer');
  const { results, error } = await (await fetch(`${influx}/query?${new URLSearchParams({ db: 'grafana', q })}`)).json();
  expect(error ?? results[0].error, q).toBeUndefined();
  return results[0].series?.[0];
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
    const queries = files.flatMap(queriesIn);
    expect(queries.length).toBeGreaterThan(20);
    for (const query of queries) {
      await eventually(async () => {
        const { columns, values } = (await run(query, '10s')) ?? { columns: ['any'], values: [] };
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
    expect([highest(coarse), highest(samples) > 1.5]).toEqual([highest(samples), true]);
  });
});
