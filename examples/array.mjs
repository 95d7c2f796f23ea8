// Three sensors in 10 m of water, under a swell of 8 s from the west. The array finds its direction.
import { ofType, recoverSea } from 'crestline';
import { computeWave } from 'crestline/solver';
import { filter, from, last, map } from 'rxjs';

const sensors = {
  outer: { position: { x: 0, y: 0 } },
  inner: { position: { x: 12, y: 2 } },
  north: { position: { x: 4, y: 11 } },
};
const swell = computeWave({ depth: 10, height: 1, period: 8 });
const start = Date.parse('2026-01-05T12:00Z');
const seconds = Array.from({ length: 2400 }, (_, i) => i / 2);

function recordOf([sensor, { position }]) {
  const pressureAt = (second) => swell.flowAt(position.x - swell.celerity * second, -swell.depth).pressure;
  return { sensor, time: seconds.map((second) => start + 1000 * second), pressure: seconds.map(pressureAt) };
}

from(Object.entries(sensors))
  .pipe(
    map(recordOf),
    recoverSea({ defaults: { reference: 'gauge' }, sensors }),
    ofType('sea-state'),
    filter(({ sensor }) => sensor === 'outer'),
    last(),
  )
  .subscribe(({ direction, tp }) => console.log(direction.toFixed(0), tp.toFixed(0))); // prints 270 8
