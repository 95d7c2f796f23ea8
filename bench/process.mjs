import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pinning, printTable, runCommand } from './measure.mjs';
import { DAY, RATE, writeDays } from './records.mjs';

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
