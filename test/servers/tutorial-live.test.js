// Follows the live tutorial on real Mosquitto, Kafka and InfluxDB. They stand in for its containers, on free ports.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { ANY_PORTS } from '../../scripts/servers/crestline.mjs';
import { startInflux } from '../../scripts/servers/influx.mjs';
import { startMosquitto } from '../../scripts/servers/mosquitto.mjs';
import { eventually, startService } from '../support/cli.js';
import { blocksIn } from '../support/docs.js';
import { inRepository, readJson, scratch, simulated } from '../support/files.js';
import { programOrSkip } from '../support/installed.js';
import { expectAsShown, runLine, stepsIn } from '../support/tutorial.js';

const PAGE = 'docs/tutorial-live.md';
const { mosquitto, kafka, influx } = inject('servers');

const NOT_RUN = /^(apt-get|docker) /;
const STARTS_SERVICE = /^npx crestline run /;
/** These only read, so they can be repeated until the results have come. */
const QUERY = /^(kcat|influx|npx crestline rejected) /;

const portOf = (address) => address.split(':').at(-1);

/** Leaves out what the tutorial says will differ, and the page's port. */
const withoutTimesAndVersions = (text) =>
  text
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|\b\d{13}(\.\d+)?/g, 'TIME')
    .replace(/(mosquitto version|Kafka|InfluxDB) \d\S*/g, '$1')
    .replace(/(Page: +\S+):\d+/, '$1');

/** The dashboard's panels that the tutorial's table names. */
function panelsNamed() {
  const [, table] = readFileSync(inRepository(PAGE), 'utf8').split(/^\| Panel .*\n.*\n/m);
  const { panels } = readJson(inRepository('config/grafana/dashboards/sensor.json'));
  return [...table.matchAll(/^\| (.+?) \|/gm)].map(([, name]) => panels.find(({ title }) => title === name));
}

/** Fills in a panel's macros as Grafana does, and gives the rows that have a value. */
async function rowsFor({ query }, url) {
  const q = query
    .replace('$timeFilter', 'time >= now() - 15m')
    .replace('$__interval', '1s')
    .replace('$sensor', 'beach-1');
  const { results } = await (await fetch(`${url}/query?${new URLSearchParams({ db: 'crestline', q })}`)).json();
  return (results[0].series?.[0].values ?? []).filter(([, value]) => value !== null);
}

it.skipIf(!mosquitto || !kafka || !influx)('the live tutorial prints what it shows', async (context) => {
  programOrSkip(context, 'mosquitto_pub', 'On Debian: apt-get install mosquitto-clients');
  programOrSkip(context, 'kcat');
  programOrSkip(context, 'influx', 'On Debian: apt-get install influxdb-client');

  // The shared broker carries other tests' readings, and the shared InfluxDB may have their database.
  const [broker, database] = await Promise.all([startMosquitto(), startInflux()]);
  onTestFinished(() => Promise.all([broker.remove(), database.remove()]));
  const ports = { 1883: portOf(broker.url), 9092: portOf(kafka), 8086: portOf(database.url) };
  const onFreePorts = (text) => text.replace(/\b(1883|9092|8086)\b/g, (port) => ports[port]);

  const folder = scratch();
  cpSync(simulated('surf/storm-c'), join(folder, 'test/data/surf/storm-c'), { recursive: true });
  const config = join(folder, 'site.yaml');
  const settings = parse(onFreePorts(blocksIn(PAGE, 'yaml')[0]));
  writeFileSync(config, stringify({ ...settings, http: ANY_PORTS.http, store: { path: scratch() } }));

  async function outputOf(command) {
    if (!STARTS_SERVICE.test(command)) return runLine(onFreePorts(command), folder);
    const service = await startService(config);
    await service.untilReady();
    return service.output.stdout;
  }

  for (const { command, shown } of stepsIn(PAGE).filter((step) => !NOT_RUN.test(step.command))) {
    const follow = async () =>
      expectAsShown(withoutTimesAndVersions(await outputOf(command)), withoutTimesAndVersions(onFreePorts(shown)));
    await (QUERY.test(command) ? eventually(follow) : follow());
  }

  const panels = panelsNamed();
  expect(panels.length).toBeGreaterThan(0);
  for (const { title, targets } of panels) {
    await eventually(async () => expect(await rowsFor(targets[0], database.url), title).not.toEqual([]));
  }
});
