import { RATE_RANGE, type Readings, sampleTime } from '../../model/readings.ts';

/** About 20 kB a message. */
const MAX_SAMPLES = 1000;

/** A message in Crestline's own form. */
export interface Payload extends Pick<Readings, 'unit' | 'reference'> {
  readonly time: number;
  readonly rate?: number;
  readonly pressure: readonly (number | null)[];
  readonly velocityEast?: readonly (number | null)[];
  readonly velocityNorth?: readonly (number | null)[];
}

/**
 * Packs readings into messages that are read back into exactly the same readings.
 * Each spans less than `maxSpan` ms. It comes with the time of its last reading.
 */
export function* toPayloads(readings: Readings, maxSpan: number): Iterable<{ payload: Payload; until: number }> {
  const { time, pressure, velocityEast, velocityNorth, unit, reference } = readings;
  for (let from = 0; from < time.length; ) {
    const rate = 1000 / (time[from + 1] - time[from]);
    const usable = rate >= RATE_RANGE.least && rate <= RATE_RANGE.greatest;
    const fits = (i: number): boolean =>
      i - from < MAX_SAMPLES && time[i] - time[from] < maxSpan && time[i] === sampleTime(time[from], i - from, rate);

    let to = from + 1;
    while (usable && to < time.length && fits(to)) to++;

    const part = (column: Float64Array): (number | null)[] =>
      Array.from(column.subarray(from, to), (value) => (Number.isNaN(value) ? null : value));
    const velocities = velocityEast &&
      velocityNorth && { velocityEast: part(velocityEast), velocityNorth: part(velocityNorth) };
    const payload = {
      time: time[from],
      rate: to - from > 1 ? rate : undefined,
      pressure: part(pressure),
      ...velocities,
      unit,
      reference,
    };
    yield { payload, until: time[to - 1] };
    from = to;
  }
}
