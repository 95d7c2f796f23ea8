import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { pinning, printTable, runCommand } from './measure.mjs';
import { DAY, RATE, simulatedRecord, writeDays } from './records.mjs';

const COLUMNS = ['Recording', 'Days', 'Threads', 'Time', 'Times real time', 'Peak memory'];

function processRow(name, days, threads, pinned) {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const file = join(folder, 'record.csv');
  writeDays(file, name, days);
  const flags = ['--out', folder, '--reference', 'gauge', '--threads', threads];
  flags.push('--sensor-height', simulatedRecord(name).facts.sensorHeight);
  const { seconds, megabytes } = runCommand(['process', file, ...flags], { pinned });
  rmSync(folder, { recursive: true });
  const pace = Math.round((days * DAY) / seconds);
  return [name, days, threads, `${seconds.toFixed(1)} s`, pace, `${Math.round(megabytes)} MB`];
}

export function benchmarkProcess() {
  const rows = ['seas/storm', 'seas/steep-swell', 'surf/storm-e'].map((name) => processRow(name, 1, 1, true));
  printTable(`process at ${RATE} Hz, ${pinning}`, COLUMNS, rows);
}

export function benchmarkLength() {
  const rows = [1, 10].map((days) => processRow('seas/storm', days, 1, true));
  printTable(`Ten times the record, ${pinning}`, COLUMNS, rows);
}

export function benchmarkThreads() {
  const cores = availableParallelism();
  const rows = [1, cores].map((threads) => processRow('seas/storm', 10, threads, false));
  printTable(`Threads, free to use ${cores} cores`, COLUMNS, rows);
}
