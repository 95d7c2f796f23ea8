import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pinning, printTable, runCommand } from './measure.mjs';
import { endless, simulatedRecord } from './records.mjs';

const RATE = 4;
const DAY = 86_400;
const START = Date.UTC(2026, 0, 5);

function writeDays(file, name, days) {
  const pressureAt = endless(simulatedRecord(name));
  writeFileSync(file, 'time,pressure_Pa\n');
  for (let day = 0; day < days; day++) {
    const indices = Array.from({ length: DAY * RATE }, (_, i) => day * DAY * RATE + i);
    appendFileSync(
      file,
      indices.map((i) => `${new Date(START + (1000 * i) / RATE).toISOString()},${pressureAt(i)}\n`).join(''),
    );
  }
}

function processTable(cases) {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const rows = cases.map(([name, days]) => {
    const file = join(folder, 'record.csv');
    writeDays(file, name, days);
    const { seconds, megabytes } = runCommand('process', file, '--out', folder, '--reference', 'gauge');
    return [name, days, `${seconds.toFixed(1)} s`, Math.round((days * DAY) / seconds), `${Math.round(megabytes)} MB`];
  });
  rmSync(folder, { recursive: true });
  printTable(`process at ${RATE} Hz, ${pinning}`, ['Record', 'Days', 'Time', 'Times real time', 'Peak memory'], rows);
}

export function benchmarkProcess() {
  processTable(['seas/storm', 'seas/steep-swell'].map((name) => [name, 1]));
}

export function benchmarkLength() {
  processTable([1, 10].map((days) => ['seas/storm', days]));
}
