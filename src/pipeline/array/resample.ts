/** A sensor's samples. `opens` is not 0 on the first of a stretch. */
interface Sampled {
  readonly time: Float64Array;
  readonly opens: Float64Array;
}

/** One of its columns at so many evenly spaced times, by cubics, or by a straight line beside a gap. NaN in a gap. */
export function resample(
  { time, opens }: Sampled,
  values: Float64Array,
  { start, step, count }: { readonly start: number; readonly step: number; readonly count: number },
): Float64Array {
  const result = new Float64Array(count).fill(Number.NaN);
  let next = 0;
  for (let i = 0; i < count; i++) {
    const at = start + i * step;
    while (next < time.length && time[next] < at) next++;
    if (time[next] === at) result[i] = values[next];
    else if (next > 0 && next < time.length && !opens[next]) {
      const share = (at - time[next - 1]) / (time[next] - time[next - 1]);
      const [before, after] = [values[next - 1], values[next]];
      const bendBefore = opens[next - 1] ? Number.NaN : values[next - 2] - 2 * before + after;
      const bendAfter = opens[next + 1] ? Number.NaN : before - 2 * after + values[next + 1];
      const bend = ((2 - share) * bendBefore + (1 + share) * bendAfter) / 3 || 0;
      result[i] = before + share * (after - before) - (share * (1 - share) * bend) / 2;
    }
  }
  return result;
}
