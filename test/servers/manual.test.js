// Runs the manual's commands and sends its messages, as they are written, but on free ports.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, it } from 'vitest';
import { parse } from 'yaml';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { blocksIn, PAGES, TUTORIALS } from '../support/docs.js';
import { inRepository, readJson, scratch, simulated } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { range } from '../support/numbers.js';
import { sample } from '../support/pipeline.js';
import { OWN_COMMAND, runLine } from '../support/tutorial.js';

const { kafka } = inject('servers');
const linesIn = (page, language) => blocksIn(page, language).flatMap((block) => block.trim().split('\n'));
/** The tutorials have tests of their own. */
const LINES = PAGES.filter((page) => !TUTORIALS.includes(page)).flatMap((page) => linesIn(page, 'sh'));

const STARTS_SERVICE = /^npx crestline (run|demo)\b/;
const NEEDS_SERVICE = /^npx crestline (replay|reprocess|test-alert|rejected|resend)\b/;
const NEEDS_STOPPED_SERVICE = /^npx crestline salvage\b/;
const SCRIPT = /^npm (?:run )?(?!install)([\w:]+)$/;
/** `.ci/run` and the package's tests do the like of these, but for Docker and the optional peers. */
const INSTALLS_OR_TESTS = /^(npm install|pip install|apt-get install|docker compose up|FAULTS=\d+ npx vitest)/;

/** A folder with the files that the manual names. */
function readersFolder() {
  const folder = scratch();
  cpSync(simulated('seas/storm'), join(folder, 'test/data/seas/storm'), { recursive: true });
  cpSync(inRepository('docs/data'), join(folder, 'docs/data'), { recursive: true });
  const example = 'config/crestline.example.yaml';
  cpSync(settingsFile(), join(folder, 'site.yaml'));
  mkdirSync(join(folder, 'config'));
  writeFileSync(join(folder, example), readFileSync(inRepository(example), 'utf8').replace(/:(1883|8080)\b/g, ':0'));
  return folder;
}

it('every line of shell is a command that is run here, a script of the package, or an install', () => {
  const { scripts } = readJson(inRepository('package.json'));
  const isKnown = (line) => OWN_COMMAND.test(line) || INSTALLS_OR_TESTS.test(line) || SCRIPT.exec(line)?.[1] in scripts;
  expect(LINES.filter((line) => !isKnown(line))).toEqual([]);
});

it('the commands on files succeed, in order', async () => {
  const lines = LINES.filter(
    (line) =>
      OWN_COMMAND.test(line) &&
      !STARTS_SERVICE.test(line) &&
      ![NEEDS_SERVICE, NEEDS_STOPPED_SERVICE].some((kind) => kind.test(line)),
  );
  expect(lines).not.toEqual([]);
  const folder = readersFolder();
  for (const line of lines) await runLine(line, folder);
  for (const written of ['out/report.html', 'wave.svg', 'recovered.svg']) {
    expect(readFileSync(join(folder, written), 'utf8'), written).toContain('</svg>');
  }
});

it.skipIf(!kafka).each(LINES.filter((line) => STARTS_SERVICE.test(line)))('%s gets ready, and stops', async (line) => {
  const words = line.replace(OWN_COMMAND, '').replace(' --config site.yaml', '').split(' ');
  const cluster = { topic: 'manual.readings', group: 'manual-solve' };
  const settings = words.includes('--role') ? { cluster, sinks: { kafka: { brokers: [kafka] } } } : {};
  const service = await startService(settingsFile(settings), ...words);
  await service.untilReady();
  expect(await service.stop('SIGINT')).toBe(0);
});

it('the commands for a running service succeed', async () => {
  const folder = readersFolder();
  const config = settingsFile({ defaults: { silenceAfter: 1 } });
  cpSync(config, join(folder, 'site.yaml'));
  const service = await startService(config);
  const swell = sample((second) => 8 + Math.sin(second) / 4, { start: Date.parse('2026-03-03') });
  await (await connectSensor(service.mqtt)).send('pier-1', swell);

  for (const line of LINES.filter((some) => NEEDS_SERVICE.test(some))) {
    await runLine(line.replace(' replay ', ` replay --url ${service.mqtt} `), folder);
  }
  await eventually(async () => {
    expect(service.output.stderr).toContain('pier-1: its readings have been processed again');
    expect(await service.get('/api/sensors/pier-2/surface')).not.toEqual([]);
  });
  await service.stop();
  for (const line of LINES.filter((some) => NEEDS_STOPPED_SERVICE.test(some))) await runLine(line, folder);
});

it('the example messages are taken', async () => {
  const messages = ['README.md', 'docs/sensors.md'].flatMap((page) => linesIn(page, 'json'));
  const service = await startService(settingsFile({ defaults: { reference: 'gauge' } }));
  const { publish } = await connectSensor(service.mqtt);
  for (const [i, message] of messages.entries()) await publish(`crestline/example-${i}/pressure`, message);
  expect(await service.metric('messages_rejected_total')).toBe(0);
  expect(await service.metric('readings_total')).toBe(messages.flatMap((text) => JSON.parse(text).pressure).length);
});

it('the buried sensor with a barometer gives the depth and the level that the manual works out', async () => {
  const page = 'docs/sensors.md';
  const settings = parse(blocksIn(page, 'yaml').find((block) => block.includes('beach-2')));
  const [air, first] = linesIn(page, 'json').slice(-2).map(JSON.parse);
  const workedOut = (name) =>
    Number(new RegExp(`^\\| \`${name}\` .* ([\\d.]+) \\|$`, 'm').exec(readFileSync(inRepository(page), 'utf8'))[1]);

  const service = await startService(settingsFile(settings));
  const { publish } = await connectSensor(service.mqtt);
  await publish('crestline/office-roof/pressure', air);
  // Three minutes of the 9 s swell with which the manual's message begins.
  const pressure = range(180 * first.rate).map(
    (i) => first.pressure[0] + 40 * Math.sin((2 * Math.PI * i) / first.rate / 9),
  );
  await publish('crestline/beach-2/pressure', { ...first, pressure });

  await eventually(async () => {
    const [surface] = await service.get('/api/sensors/beach-2/surface?limit=1');
    expect(surface.depth.at(-1)).toBeCloseTo(workedOut('depth'), 2);
    expect(surface.level.at(-1)).toBeCloseTo(workedOut('level'), 2);
  });
});

it('the addresses in the troubleshooting page show why an alert did not come', async () => {
  const settings = { sensors: { 'beach-1': { muted: true } }, alerts: [{ name: 'large-wave', waveHeight: 0.5 }] };
  const service = await startService(settingsFile(settings));
  const swell = sample((second) => 5 + Math.sin(second) / 2, { start: Date.parse('2026-01-05T12:09Z') });
  await (await connectSensor(service.mqtt)).send('beach-1', swell);

  const [arming, waves] = linesIn('docs/troubleshooting.md', 'text').map((url) => url.replace(/^.*:8080/, ''));
  await eventually(async () => {
    expect(await service.get(arming)).toMatchObject([{ rules: [{ armed: false, reason: 'muted' }] }]);
    expect(await (await fetch(service.page + waves)).text()).toMatch(/^time,height_m,crest_m.*\n2026-01-05T12:10/);
  });
});
