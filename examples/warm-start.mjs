// Recovers a train of growing waves one by one, each from the one before.
import { computeWave, solveSegment } from 'crestline/solver';

const period = 8;
const time = Array.from({ length: 32 }, (_, i) => i / 4);

let solved;
for (const height of [3.8, 3.9, 4]) {
  const wave = computeWave({ depth: 10, height, period });
  const pressure = time.map((second) => wave.flowAt(wave.celerity * (period / 2 - second), -wave.depth).pressure);

  solved = solveSegment({ kind: 'periodic', time, pressure, period }, solved);
  if (!solved.converged) throw new Error(solved.reason);
}
console.log(solved.height.toFixed(2), solved.warmStart); // prints 4.00 true
