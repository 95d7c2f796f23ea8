import { mapColumns, type Readings, roundTime } from '../../model/readings.ts';

/** In seconds. Without `every`, each burst is taken to begin where the last one ended. */
export interface Bursts {
  readonly length: number;
  readonly every?: number;
}

/** Marks where each burst begins in a record that does not show it, and moves it to its own time. */
export async function* inBursts(
  batches: AsyncIterable<Readings>,
  { length, every = length }: Bursts,
): AsyncIterable<Readings> {
  let origin: number | undefined;
  let lastBurst = -1;
  for await (const readings of batches) {
    const first = origin ?? readings.time[0];
    origin = first;
    const bursts = readings.time.map((at) => Math.floor(roundTime(at - first) / (1000 * length)));
    for (let from = 0; from < bursts.length; ) {
      const burst = bursts[from];
      const to = bursts.lastIndexOf(burst) + 1;
      const part = mapColumns(readings, (column) => column.subarray(from, to));
      const time = part.time.map((at) => roundTime(at + 1000 * burst * (every - length)));
      yield { ...part, time, startsBurst: burst !== lastBurst };
      lastBurst = burst;
      from = to;
    }
  }
}
