// Imports nothing from the source, so that the benchmark can use it too.

/** In seconds: the start of a record that is left out, and its end, where a crest has no time after it. */
const LEFT_OUT = { start: 120, end: 3 };
/** The threshold is at the crest of this rank. */
const RANK = 20;
const MARGIN = 0.1;

const isScored = (second, { time }) => second > LEFT_OUT.start && second < time.at(-1) - LEFT_OUT.end;

/** The crests of a true surface's down-crossing waves. `time` is in seconds. */
function crestsOf({ time, value }) {
  const level = value.reduce((sum, eta) => sum + eta) / value.length;
  const crests = [];
  for (const [i, eta] of value.entries()) {
    if (value[i - 1] > level && eta <= level) crests.push({ start: time[i], eta: 0 });
    const wave = crests.at(-1);
    if (wave && eta - level > wave.eta) Object.assign(wave, { eta: eta - level, time: time[i] });
  }
  return crests.filter((crest) => isScored(crest.time, { time }));
}

/** `alertsAt` gives the alerts of a crest rule with a threshold, with their times in ms on the truth's clock. */
export function alertScores(truth, alertsAt) {
  const crests = crestsOf(truth);
  const threshold = crests.map(({ eta }) => eta).sort((a, b) => b - a)[RANK - 1];
  const alerts = alertsAt(threshold).filter(({ time }) => isScored(time / 1000, truth));
  const crestOf = ({ time }) => crests.findLast(({ start }) => 1000 * start <= time);
  const inState = (wanted) => alerts.filter(({ state }) => state === wanted);

  const high = crests.filter(({ eta }) => eta >= (1 + MARGIN) * threshold);
  const delays = high.map((crest) => {
    const own = inState('early').filter((alert) => crestOf(alert) === crest);
    return Math.min(...own.map(({ seenUntil }) => seenUntil / 1000 - crest.time));
  });
  return {
    threshold,
    high: high.length,
    inTime: delays.filter((delay) => delay <= 3).length,
    longestDelay: Math.max(...delays.filter(Number.isFinite)),
    highConfirmed: high.filter((crest) => inState('confirmed').some((alert) => crestOf(alert) === crest)).length,
    lowConfirmed: inState('confirmed').filter((alert) => crestOf(alert)?.eta <= (1 - MARGIN) * threshold).length,
    early: inState('early').length,
    retracted: inState('retracted').length,
  };
}
