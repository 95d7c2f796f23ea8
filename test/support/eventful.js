import { Random } from '../../src/simulation/random.ts';
import { endless } from './numbers.js';
import { START, simulatedCase } from './pipeline.js';

const WEIGHT = 1025 * 9.81;
const TIDE = { metres: 1, seconds: 44_712 };

/** A simulated case's head at any second, about its mean. */
function wavesOf(name) {
  const { time, pressure } = simulatedCase(name).readings;
  const rate = 1000 / (time[1] - time[0]);
  const mean = pressure.reduce((sum, value) => sum + value) / pressure.length;
  const pressureAt = endless(pressure);
  return (second) => (pressureAt(Math.round(second * rate)) - mean) / WEIGHT;
}

/**
 * A deployment at 2 Hz in 8 m of water, under a tide. Each episode is a name and its hours: `storm`, `train`, `calm`,
 * `spiky`, `dry`, `gap`, `bursts` or `slow`.
 */
export function eventfulRecord(episodes) {
  const random = new Random(1);
  const [storm, train] = ['seas/storm', 'trains/stokes-train'].map(wavesOf);
  const none = () => undefined;
  const waves = {
    storm,
    train: (second) => train(second) / 2,
    calm: () => 0,
    spiky: (second) => storm(second) + (second % 211 === 0 ? 3 : 0),
    dry: () => -Infinity,
    gap: none,
    bursts: (second) => (second % 1200 < 600 ? storm(second) : undefined),
    slow: (second) => (second % 60 === 0 ? 0 : undefined),
  };

  const rows = [];
  let second = 0;
  for (const [name, hours] of episodes) {
    for (const end = second + 3600 * hours; second < end; second += 0.5) {
      const wave = waves[name](second);
      if (wave === undefined) continue;
      const head = Math.max(0, 8 + TIDE.metres * Math.sin((2 * Math.PI * second) / TIDE.seconds) + wave);
      rows.push([START + 1000 * second, Math.round(WEIGHT * (head + 0.001 * random.normal()))]);
    }
  }
  const [time, pressure] = [0, 1].map((column) => Float64Array.from(rows, (row) => row[column]));
  return { time, pressure, reference: 'gauge' };
}
