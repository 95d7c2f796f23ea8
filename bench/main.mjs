// Prints the tables of docs/performance.md. Name benchmarks as arguments to run only those.
import { cpus } from 'node:os';
import { benchmarkAlerts } from './alerts.mjs';
import { benchmarkDiwasp } from './directions.mjs';
import { benchmarkHeadline } from './headline.mjs';
import { benchmarkLimits } from './limits.mjs';
import { benchmarkLive, benchmarkSensors, benchmarkStart } from './live.mjs';
import { benchmarkOceanlyz, benchmarkRaschii } from './peers.mjs';
import { benchmarkExtras, benchmarkPresent } from './present.mjs';
import { benchmarkLength, benchmarkProcess, benchmarkThreads } from './process.mjs';
import { benchmarkSoak } from './soak.mjs';
import { benchmarkSolve } from './solve.mjs';
import { benchmarkNodes, benchmarkRecover } from './steady.mjs';

const BENCHMARKS = {
  headline: benchmarkHeadline,
  solve: benchmarkSolve,
  recover: benchmarkRecover,
  nodes: benchmarkNodes,
  process: benchmarkProcess,
  length: benchmarkLength,
  threads: benchmarkThreads,
  raschii: benchmarkRaschii,
  oceanlyz: benchmarkOceanlyz,
  diwasp: benchmarkDiwasp,
  start: benchmarkStart,
  sensors: benchmarkSensors,
  live: benchmarkLive,
  present: benchmarkPresent,
  extras: benchmarkExtras,
  limits: benchmarkLimits,
  alerts: benchmarkAlerts,
  soak: benchmarkSoak,
};
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus()[0].model}`);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  // The headline has the live run in it.
  if (wanted.length === 0 ? name !== 'live' : wanted.includes(name)) await benchmark();
}
