import { smoothRamp } from './arrays.ts';

/** The end is matched over this share of the samples that are wanted: about a third of a wave, for a window's margin. */
const MATCH_SHARE = 1 / 6;

/**
 * `count` plausible samples to follow a series: what came after the earlier place that is most like its end.
 * A mirror would leave a corner or turn the waves upside down, and no nonlinear method can solve either.
 */
export function continuation(values: Float64Array, count: number): Float64Array {
  const last = values.length - 1;
  const match = Math.min(Math.ceil(MATCH_SHARE * count), Math.floor(last / 2));
  const extended = new Float64Array(values.length + count).fill(values[last]);
  extended.set(values);
  if (match === 0) return extended.subarray(values.length);

  const lag = likestLag(values, match);
  const mismatchAt = (back: number): number => values[last - back] - values[last - back - lag];
  for (let ahead = 1; ahead <= count; ahead++) {
    // What differs is reflected through the end and faded out, which keeps the value and the slope.
    const carried = ahead < match ? (2 * mismatchAt(0) - mismatchAt(ahead)) * smoothRamp(1 - ahead / match) : 0;
    extended[last + ahead] = extended[last + ahead - lag] + carried;
  }
  return extended.subarray(values.length);
}

function likestLag(values: Float64Array, match: number): number {
  const last = values.length - 1;
  let best = { lag: match, squares: Infinity };
  for (let lag = match; lag + match <= last; lag++) {
    let squares = 0;
    for (let back = 0; back < match; back++) squares += (values[last - back] - values[last - back - lag]) ** 2;
    if (squares < best.squares) best = { lag, squares };
  }
  return best.lag;
}
