// Prints the tables of docs/performance.md. Name benchmarks as arguments to run only those.
import { cpus } from 'node:os';
import { benchmarkAlerts } from './alerts.mjs';
import { benchmarkLimits } from './limits.mjs';
import { benchmarkLength, benchmarkProcess } from './process.mjs';
import { benchmarkSoak } from './soak.mjs';
import { benchmarkSolve } from './solve.mjs';
import { benchmarkNodes, benchmarkRecover } from './steady.mjs';

const BENCHMARKS = {
  solve: benchmarkSolve,
  recover: benchmarkRecover,
  nodes: benchmarkNodes,
  process: benchmarkProcess,
  limits: benchmarkLimits,
  alerts: benchmarkAlerts,
};
/** These take many minutes, and run only by name. */
const LONG_BENCHMARKS = { length: benchmarkLength, soak: benchmarkSoak };
const wanted = process.argv.slice(2);

console.log(`Node ${process.version} on ${cpus()[0].model}`);
for (const [name, benchmark] of Object.entries({ ...BENCHMARKS, ...LONG_BENCHMARKS })) {
  if (wanted.length === 0 ? name in BENCHMARKS : wanted.includes(name)) await benchmark();
}
