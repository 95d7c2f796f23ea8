import { readFileSync } from 'node:fs';

/** One of the simulated records in test/data. */
export function simulatedRecord(name) {
  const read = (file) => readFileSync(new URL(`../test/data/${name}/${file}`, import.meta.url), 'utf8');
  const [, ...lines] = read('pressure.csv').trim().split('\n');
  const rows = lines.map((line) => line.split(',').map(Number));
  const { sensorHeight, vorticity } = JSON.parse(read('case.json'));
  return {
    time: Float64Array.from(rows, ([seconds]) => 1000 * seconds),
    pressure: Float64Array.from(rows, ([, pascals]) => pascals),
    facts: { sensorHeight, vorticity, reference: 'gauge' },
  };
}

/** A record's pressure at any index. It is played forward and backward in turn, so that it has no jumps. */
export function endless({ pressure }) {
  const last = pressure.length - 1;
  return (index) => pressure[last - Math.abs((index % (2 * last)) - last)];
}
