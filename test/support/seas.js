// Seas that are quick to sample for hours, and the events that alerts are for. Times are seconds.
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';

/** The head's departure from its mean. */
export function swell(significantHeight, depth, seed = 1) {
  const sea = irregularSea({ depth, significantHeight, peakPeriod: 9 }, siteFrom(), new Random(seed));
  return (second) => sea.headAt(second) - depth;
}

/** A short group of waves of 10.5 s, whose highest crest is at zero. In 8 m that wave is about twice `size` high. */
export const group = (second, size) => size * Math.exp(-((second / 9) ** 2)) * Math.cos(0.6 * second);

export const longWave = (second, amplitude, period) =>
  second < 0 ? 0 : amplitude * Math.sin((2 * Math.PI * second) / period);

/** The readings for which `isKept` holds of their second from the first. */
export function keeping(readings, isKept) {
  const keep = (_, i) => isKept((readings.time[i] - readings.time[0]) / 1000);
  return { ...readings, time: readings.time.filter(keep), pressure: readings.pressure.filter(keep) };
}
