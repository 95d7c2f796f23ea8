import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pinning, printTable, runCommand } from './measure.mjs';
import { simulatedRecord } from './records.mjs';

const RECORDS = ['seas/storm', 'seas/steep-swell'];
const RATE = 4;
const DAY = 86_400;
const START = Date.UTC(2026, 0, 5);

/** Plays a record forward and backward in turn, so that a day of it has no jumps. */
function dayOf({ pressure }) {
  const last = pressure.length - 1;
  const rows = Array.from({ length: DAY * RATE }, (_, i) => {
    const value = pressure[last - Math.abs((i % (2 * last)) - last)];
    return `${new Date(START + (1000 * i) / RATE).toISOString()},${value}\n`;
  });
  return `time,pressure_Pa\n${rows.join('')}`;
}

export function benchmarkProcess() {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const rows = RECORDS.map((name) => {
    const file = join(folder, 'day.csv');
    writeFileSync(file, dayOf(simulatedRecord(name)));
    const runs = [1, 2].map(() => runCommand('process', file, '--out', folder, '--reference', 'gauge'));
    const seconds = Math.min(...runs.map((run) => run.seconds));
    const megabytes = Math.max(...runs.map((run) => run.megabytes));
    return [name, `${seconds.toFixed(1)} s`, Math.round(DAY / seconds), `${Math.round(megabytes)} MB`];
  });
  rmSync(folder, { recursive: true });
  printTable(`process on a day at ${RATE} Hz, ${pinning}`, ['Record', 'Time', 'Times real time', 'Peak memory'], rows);
}
