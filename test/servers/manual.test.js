// Runs the manual's commands and sends its messages, as they are written, but on free ports.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, it } from 'vitest';
import { MAIN } from '../../scripts/servers/crestline.mjs';
import { eventually, settingsFile, startService } from '../support/cli.js';
import { blocksIn, PAGES } from '../support/docs.js';
import { inRepository, readJson, scratch, simulated } from '../support/files.js';
import { connectSensor } from '../support/live.js';
import { sample } from '../support/pipeline.js';

const { kafka } = inject('servers');
const linesIn = (page, language) => blocksIn(page, language).flatMap((block) => block.trim().split('\n'));
const LINES = PAGES.flatMap((page) => linesIn(page, 'sh'));

const STARTS_SERVICE = /^npx crestline (run|demo)\b/;
const NEEDS_SERVICE = /^npx crestline (replay|reprocess|test-alert)\b/;
const NEEDS_STOPPED_SERVICE = /^npx crestline salvage\b/;
const OWN_COMMAND = /^npx crestline /;
const SCRIPT = /^npm (?:run )?(?!install)([\w:]+)$/;
/** `.ci/run` and the package's tests do the like of these, but for Docker and the optional peers. */
const INSTALLS_OR_TESTS = /^(npm install|pip install|apt-get install|docker compose up|FAULTS=\d+ npx vitest)/;

/** A folder with the files that the manual names. */
function readersFolder() {
  const folder = scratch();
  cpSync(simulated('seas/storm'), join(folder, 'test/data/seas/storm'), { recursive: true });
  cpSync(simulated('seas/calm/pressure.csv'), join(folder, 'my-record.csv'));
  const example = 'config/crestline.example.yaml';
  mkdirSync(join(folder, 'config'));
  writeFileSync(join(folder, example), readFileSync(inRepository(example), 'utf8').replace(/:(1883|8080)\b/g, ':0'));
  return folder;
}

/** Rejects unless the line exits with 0. */
function runLine(line, cwd) {
  const env = { ...process.env, NODE: process.execPath, MAIN };
  return promisify(execFile)('bash', ['-c', line.replace(OWN_COMMAND, '"$NODE" "$MAIN" ')], { cwd, env });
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
  const messages = PAGES.flatMap((page) => linesIn(page, 'json'));
  const service = await startService(settingsFile({ defaults: { reference: 'gauge' } }));
  const { publish } = await connectSensor(service.mqtt);
  for (const [i, message] of messages.entries()) await publish(`crestline/example-${i}/pressure`, message);
  expect(await service.metric('messages_rejected_total')).toBe(0);
  expect(await service.metric('readings_total')).toBe(messages.flatMap((text) => JSON.parse(text).pressure).length);
});
