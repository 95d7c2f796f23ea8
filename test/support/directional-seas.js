// Linear seas from several directions. It imports nothing from the source, so that the benchmark can use it too.

export const DEPTH = 8;
const [RATE, NOISE] = [2, { head: 0.002, velocity: 0.01 }];

/** In metres east and north. */
export const LAYOUT = {
  a: { x: 0, y: 0 },
  b: { x: 10, y: 2 },
  c: { x: -2, y: 9 },
  d: { x: -7, y: -6 },
  e: { x: 17, y: -12 },
};

export const SWELL = { significantHeight: 1, peakPeriod: 13, direction: 240, spread: 10 };
export const WIND_SEA = { significantHeight: 0.8, peakPeriod: 5.5, direction: 310, spread: 20 };

/** Each sensor's readings under the sum of some simulated seas. Sensor `a` also has velocities, as `puv`. */
export function readingsUnder(seas, random, { seconds, start = 0 }) {
  const time = new Float64Array(RATE * seconds).map((_, i) => start + (1000 * i) / RATE);
  const column = (parts, noise) =>
    time.map((_, i) => parts.reduce((total, part) => total + part(i / RATE), noise * random.normal()));
  const pressures = Object.entries(LAYOUT).map(([sensor, { x, y }]) => {
    const anomalies = seas.map((sea) => sea.at(x, y)).map((here) => (second) => here.headAt(second) - DEPTH);
    return { sensor, time, pressure: column([...anomalies, () => DEPTH], NOISE.head), unit: 'm', reference: 'gauge' };
  });
  const [velocityEast, velocityNorth] = ['east', 'north'].map((axis) =>
    column(
      seas.map((sea) => (second) => sea.velocityAt(second)[axis]),
      NOISE.velocity,
    ),
  );
  return { array: pressures, puv: { ...pressures[0], sensor: 'puv', velocityEast, velocityNorth } };
}

export const degreesApart = (a, b) => Math.abs(((a - b + 540) % 360) - 180);
