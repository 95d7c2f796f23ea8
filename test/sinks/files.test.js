import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withDeadline } from '../../src/platform/deadline.ts';
import { Delivery } from '../../src/sinks/delivery.ts';
import { FilesSink } from '../../src/sinks/files.ts';
import { eventually } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { START } from '../support/pipeline.js';

const point = (time) => ({
  type: 'surface',
  sensor: 'a',
  time: [time],
  eta: [0.5],
  depth: [8],
  hydrostatic: [0.4],
  method: ['linear'],
  quality: [1],
});

it('the delivery loop waits out a fault, and then goes on from where it was, across a restart', async () => {
  const waiting = [];
  const outbox = { peek: () => waiting[0] && { items: [waiting[0]], markDelivered: () => waiting.shift() } };
  const path = join(scratch(), 'out');
  const sink = new FilesSink({ path });
  const deliver = () => new Delivery(sink, outbox, () => {});

  writeFileSync(path, 'a file in the way');
  waiting.push(point(START));
  const delivery = deliver();
  await eventually(() => expect(delivery.problem).toMatch(/EEXIST/));
  rmSync(path);
  await eventually(() => expect(delivery.problem).toBeUndefined());
  await delivery.stop();

  waiting.push(point(START + 62.5));
  await deliver().stop();
  expect(readFileSync(join(path, 'a/surface.csv'), 'utf8').split('\n')).toEqual([
    'time,eta_m,depth_m,method,quality,level_m,hydrostatic_m,level_quality',
    '2026-01-05T12:00:00.000Z,0.5,8,linear,1,,0.4,',
    '2026-01-05T12:00:00.062500Z,0.5,8,linear,1,,0.4,',
    '',
  ]);
});

it('work that never ends meets its deadline', async () => {
  await expect(withDeadline(new Promise(() => {}), 10)).rejects.toThrow('no answer in 0.01 s');
});

it('a file that an earlier version began keeps its own columns', async () => {
  const path = scratch();
  const header = 'time,eta_m,depth_m,method,quality\n';
  mkdirSync(join(path, 'a'));
  writeFileSync(join(path, 'a/surface.csv'), header);
  await (await new FilesSink({ path }).connect()).write([point(START), point(START + 250)]);
  expect(readFileSync(join(path, 'a/surface.csv'), 'utf8')).toBe(
    `${header}2026-01-05T12:00:00.000Z,0.5,8,linear,1\n2026-01-05T12:00:00.250Z,0.5,8,linear,1\n`,
  );
});
