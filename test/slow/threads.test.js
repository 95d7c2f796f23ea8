import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { planSharing } from '../../src/batch/threads/shares.ts';
import { Recording } from '../../src/ingest/files/recording.ts';
import { siteFrom } from '../../src/model/site.ts';
import { crestline, succeeds } from '../support/cli.js';
import { eventfulRecord } from '../support/eventful.js';
import { fileWith, readJsonLines, scratch, simulated } from '../support/files.js';
import { range } from '../support/numbers.js';
import { START } from '../support/pipeline.js';

const HOUR = 3_600_000;
const iso = (time) => new Date(time).toISOString();

it('process writes the same bytes on one thread and on three', async () => {
  const episodes = { storm: 5, spiky: 3, gap: 1, train: 3, dry: 0.2, calm: 3, slow: 2, bursts: 8 };
  const { time, pressure } = eventfulRecord(Object.entries(episodes));
  const file = fileWith(`time,pressure_Pa\n${Array.from(time, (at, i) => `${iso(at)},${pressure[i]}\n`).join('')}`);
  const currents = range(27).map((hour) => `${iso(START + hour * HOUR)},${0.3 * Math.sin(hour / 2)}\n`);
  const site = {
    reference: 'gauge',
    current: { file: fileWith(`time,current\n${currents.join('')}`) },
    changes: [{ from: iso(START + 6.5 * HOUR), sensorHeight: 0.3 }],
  };
  const alerts = [
    { name: 'large', waveHeight: 2.4 },
    { name: 'rough', hm0: 1.5 },
  ];
  const config = fileWith(JSON.stringify({ defaults: site, alerts }), 'site.yaml');
  expect(planSharing({ recording: await Recording.open([file], {}), site: siteFrom() }, 3).threads).toBe(3);

  const [alone, shared] = [scratch(), scratch()];
  await succeeds('process', file, '--config', config, '--out', alone, '--threads', 1);
  await succeeds('process', file, '--config', config, '--out', shared, '--threads', 3);

  const states = new Set(readJsonLines(join(alone, 'alerts.jsonl')).map(({ state }) => state));
  expect([...states].sort()).toEqual(['cleared', 'confirmed', 'early', 'retracted']);
  const differs = (name) => !readFileSync(join(alone, name)).equals(readFileSync(join(shared, name)));
  expect(readdirSync(shared)).toEqual(readdirSync(alone));
  expect(readdirSync(alone).filter(differs)).toEqual([]);
});

it.each([
  { hours: 1, threads: 8, used: 1, shares: 1 },
  { hours: 24, threads: 2, used: 2, shares: 2 },
  { hours: 24, threads: 64, used: 8, shares: 8 },
  { hours: 240, threads: 4, used: 4, shares: 20 },
])('$hours h at 4 Hz, on $threads cores, go to $used threads in $shares shares', ({ hours, threads, used, shares }) => {
  const recording = { rows: 4 * 3600 * hours, files: [{ survey: { first: 0, last: hours * HOUR } }] };
  expect(planSharing({ recording, site: siteFrom() }, threads)).toEqual({
    threads: used,
    rows: recording.rows / shares,
  });
});

it('--threads must be a count', async () => {
  const file = simulated('seas/calm/pressure.csv');
  const { status, stderr } = await crestline('process', file, '--out', scratch(), '--threads', 0);
  expect([status, stderr]).toEqual([2, expect.stringContaining('a whole number of at least 1')]);
});
