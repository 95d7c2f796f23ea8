import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { connectAsync } from 'mqtt';
import { printTable, tryCommand } from './measure.mjs';
import { startService } from './service.mjs';

/** In MB, for the JavaScript heap. */
const HEAP_CAP = 128;
const HUGE = 200 << 20;

function fileRows() {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const caseOf = (points) =>
    JSON.stringify({ kind: 'solitary', x: Array(points).fill(1), pressure: Array(points).fill(1) });
  const rows = [
    ['A line of 200 MB', 'inspect', Buffer.alloc(HUGE, '1')],
    ['The same, through gzip', 'inspect', gzipSync(Buffer.alloc(HUGE, '1'))],
    ['A case of a million points', 'recover', caseOf(1e6)],
    ['A case of 200 MB', 'recover', caseOf(HUGE / 4)],
  ].map(([name, command, content]) => {
    const file = join(folder, 'input');
    writeFileSync(file, content);
    const { status, seconds, megabytes } = tryCommand([command, file], {
      nodeOptions: [`--max-old-space-size=${HEAP_CAP}`],
    });
    return [name, status === 2 ? 'exit 2' : `NOT REFUSED (${status})`, seconds.toFixed(2), Math.round(megabytes)];
  });
  rmSync(folder, { recursive: true });
  return rows;
}

async function messageRows() {
  process.env.NODE_OPTIONS = `--max-old-space-size=${HEAP_CAP}`;
  const service = await startService({ feeds: [{ topic: 'many', fields: { sensor: 1, time: 2, pressure: 3 } }] });
  delete process.env.NODE_OPTIONS;
  const time = Date.now() - 1e8;
  const rows = [];
  for (const [name, topic, payload] of [
    ['A message of 2 MiB', 'crestline/a/pressure', Buffer.alloc(2 << 20, '1')],
    ['A message of 200 MB', 'crestline/a/pressure', Buffer.alloc(HUGE, '1')],
    [
      'A block of 500 000 readings',
      'crestline/a/pressure',
      JSON.stringify({ time, rate: 4, pressure: Array(5e5).fill(1) }),
    ],
    ['500 000 lines in a message', 'crestline/a/pressure', '1\n'.repeat(5e5)],
    ['An id of 60 000 letters', `crestline/${'a'.repeat(6e4)}/pressure`, JSON.stringify({ time, pressure: 1 })],
    ['10 001 sensors', 'many', Array.from({ length: 10_001 }, (_, i) => `s${i},${time},1`).join('\n')],
  ]) {
    const client = (await connectAsync(service.mqtt, { reconnectPeriod: 0 })).on('error', () => {});
    const began = performance.now();
    const closed = once(client, 'close').catch(() => {});
    const outcome = await Promise.race([
      client.publishAsync(topic, payload, { qos: 1 }).then(
        () => 'set aside',
        () => 'cut off',
      ),
      closed.then(() => 'cut off'),
    ]);
    const seconds = (performance.now() - began) / 1000;
    await client.endAsync(true);
    const metric = await service.metrics();
    const said = metric('crestline_readings_total') === 0 ? outcome : 'NOT REFUSED';
    rows.push([name, said, seconds.toFixed(2), Math.round(metric('process_resident_memory_bytes') / 2 ** 20)]);
  }
  await service.stop();
  return rows;
}

export async function benchmarkLimits() {
  const rows = [...fileRows(), ...(await messageRows())];
  printTable(
    `Input past the limits, with the heap capped at ${HEAP_CAP} MB`,
    ['Input', 'Outcome', 'Seconds', 'Memory (MB)'],
    rows,
  );
}
