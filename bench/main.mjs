// Prints the tables of docs/performance.md. Name benchmarks as arguments to run only those.
import { cpus } from 'node:os';
import { benchmarkProcess } from './process.mjs';
import { benchmarkSolve } from './solve.mjs';
import { benchmarkNodes, benchmarkRecover } from './steady.mjs';

const BENCHMARKS = {
  solve: benchmarkSolve,
  recover: benchmarkRecover,
  nodes: benchmarkNodes,
  process: benchmarkProcess,
};
const wanted = process.argv.slice(2);

console.log(`Node ${process.version} on ${cpus()[0].model}`);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if (wanted.length === 0 || wanted.includes(name)) benchmark();
}
