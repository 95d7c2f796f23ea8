import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { endless } from '../test/support/numbers.js';

export const RATE = 4;
export const DAY = 86_400;
const START = Date.UTC(2026, 0, 5);

const readSimulated = (path) => readFileSync(new URL(`../test/data/${path}`, import.meta.url), 'utf8');

/** The numbers of a CSV file in test/data. */
export function simulatedRows(path) {
  const [, ...lines] = readSimulated(path).trim().split('\n');
  return lines.map((line) => line.split(',').map(Number));
}

/** One of the simulated records in test/data. */
export function simulatedRecord(name) {
  const rows = simulatedRows(`${name}/pressure.csv`);
  const { depth, sensorHeight, vorticity } = JSON.parse(readSimulated(`${name}/case.json`));
  return {
    depth,
    time: Float64Array.from(rows, ([seconds]) => 1000 * seconds),
    pressure: Float64Array.from(rows, ([, pascals]) => pascals),
    facts: { sensorHeight, vorticity, reference: 'gauge' },
  };
}

export function writeDays(file, name, days) {
  const pressureAt = endless(simulatedRecord(name).pressure);
  writeFileSync(file, 'time,pressure_Pa\n');
  for (let day = 0; day < days; day++) {
    const indices = Array.from({ length: DAY * RATE }, (_, i) => day * DAY * RATE + i);
    appendFileSync(
      file,
      indices.map((i) => `${new Date(START + (1000 * i) / RATE).toISOString()},${pressureAt(i)}\n`).join(''),
    );
  }
}

/** In samples. A prime, so that no two sensors see the same waves at once. */
const SHIFT = 37;
const stormPressureAt = endless(simulatedRecord('seas/storm').pressure);

/** The pressures of one numbered sensor in an endless storm, for some seconds from one. */
export function stormAt(sensor, second, seconds = 1) {
  return Array.from({ length: RATE * seconds }, (_, i) => stormPressureAt(SHIFT * sensor + RATE * second + i));
}

export function publishStorm(client, sensor, start, second, seconds = 1) {
  const message = {
    time: start + 1000 * second,
    rate: RATE,
    pressure: stormAt(sensor, second, seconds),
    reference: 'gauge',
  };
  return client.publishAsync(`crestline/s${sensor}/pressure`, JSON.stringify(message), { qos: 1 });
}
