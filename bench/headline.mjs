// The first table of docs/performance.md: the present code beside the baseline and OCEANLYZ.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BASELINE, buildBaseline } from './baseline.mjs';
import { liveRow } from './live.mjs';
import { bestTimes, pinning, printTable, runCommand } from './measure.mjs';
import { isInstalled, runOceanlyz } from './peers.mjs';
import { writeDays } from './records.mjs';
import { restartTimes, storeSize } from './store.mjs';

const REPEATS = 3;
const RESTARTED_SENSORS = 100;

const inSeconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;
const inMegabytes = (megabytes) => `${megabytes.toFixed(1)} MB`;

function processRows(baseline) {
  const folder = mkdtempSync(join(tmpdir(), 'crestline-bench-'));
  const file = join(folder, 'record.csv');
  writeDays(file, 'seas/storm', 1);
  const command = ['process', file, '--out', folder, '--reference', 'gauge', '--threads', 1];
  const works = [
    () => runCommand(command),
    () => runCommand(command, { main: baseline }),
    () => runCommand([...command, '--only', 'sea-state,waves']),
  ];
  if (isInstalled('oceanlyz')) works.push(() => runOceanlyz(file, folder));
  const [whole, before, only, peer] = bestTimes(works, REPEATS).map(inSeconds);
  rmSync(folder, { recursive: true });
  return [
    ['`process`, a day of storm, every file', whole, `${BASELINE}: ${before}`],
    ['`process --only sea-state,waves`', only, peer ? `OCEANLYZ: ${peer}` : ''],
  ];
}

async function storeRow(baseline) {
  const [now, before] = [await storeSize(), await storeSize(baseline)].map(inMegabytes);
  return ['The store, for each sensor and day', now, `${BASELINE}: ${before}`];
}

async function restartRow() {
  const { alerts, surface } = await restartTimes(RESTARTED_SENSORS);
  const work = `From a restart to alerts from all of ${RESTARTED_SENSORS} sensors`;
  return [work, `${alerts.toFixed(1)} s`, `their final surface: ${surface.toFixed(0)} s`];
}

export async function benchmarkHeadline() {
  const baseline = buildBaseline();
  const rows = [...processRows(baseline), await storeRow(baseline), await restartRow(), await liveRow()];
  printTable(`At 4 Hz, with \`process\` ${pinning}`, ['Work', 'Crestline', 'Beside it'], rows);
}
