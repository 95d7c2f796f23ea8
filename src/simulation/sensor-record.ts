import { Random } from './random.ts';
import type { SimulatedSea } from './seas.ts';

const ROWS_PER_CHUNK = 4096;
const SEED = 1;

export interface Sampling {
  /** In Hz and seconds. */
  readonly rate: number;
  readonly duration: number;
  /** The standard deviation of the head's noise, in metres. */
  readonly noise: number;
  readonly specificWeight: number;
}

/** What a sensor would log, as CSV, with the sea's own time zero in the middle. */
export function* sensorRecord(
  sea: SimulatedSea,
  { rate, duration, noise, specificWeight }: Sampling,
): Iterable<string> {
  const random = new Random(SEED);
  let chunk = 'time_s,gauge_pressure_Pa\n';
  for (let i = 0; i < rate * duration; i++) {
    const head = sea.headAt(i / rate - duration / 2) + noise * random.normal();
    chunk += `${i / rate},${(head * specificWeight).toFixed(3)}\n`;
    if (i % ROWS_PER_CHUNK > 0) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
