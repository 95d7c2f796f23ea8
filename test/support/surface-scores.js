// Imports nothing from the source, so that the benchmark can use it too.

/** Seconds left out at each end of a record. */
const ENDS = 40;
const STENCIL = 8;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
const centred = (values, level = mean(values)) => values.map((value) => value - level);

/** The series at ascending times, by the polynomial through its nearest samples. */
function resampled({ time, value }, times) {
  let next = 0;
  return times.map((at) => {
    while (time[next] <= at) next++;
    const first = Math.max(0, Math.min(time.length - STENCIL, next - STENCIL / 2));
    const near = time.slice(first, first + STENCIL);
    const weightOf = (own) =>
      near.reduce((weight, other) => (other === own ? weight : (weight * (at - other)) / (own - other)), 1);
    return near.reduce((sum, own, i) => sum + weightOf(own) * value[first + i], 0);
  });
}

/**
 * Errors in percent, with both means removed: the surface's rms error over its rms, and the rms relative error of
 * the highest tenth of the crests. Each series has `time` in seconds and `value` in metres.
 */
export function surfaceScores(recovered, truth, ends = ENDS) {
  const inner = [...truth.time.keys()].filter(
    (i) => truth.time[i] >= ends && truth.time[i] <= truth.time.at(-1) - ends,
  );
  const wanted = centred(inner.map((i) => truth.value[i]));
  const got = centred(
    resampled(
      recovered,
      inner.map((i) => truth.time[i]),
    ),
  );

  const ups = [...wanted.keys()].filter((i) => wanted[i - 1] < 0 && wanted[i] >= 0);
  const crests = ups.slice(1).map((end, i) => [wanted, got].map((series) => Math.max(...series.slice(ups[i], end))));
  const highest = crests.sort(([a], [b]) => b - a).slice(0, Math.ceil(crests.length / 10));
  return {
    surface: (100 * rms(got.map((value, i) => value - wanted[i]))) / rms(wanted),
    crests: 100 * rms(highest.map(([exact, found]) => found / exact - 1)),
  };
}
