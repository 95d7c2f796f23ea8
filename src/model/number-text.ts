// Times and lengths as text. A day has millions of them, and the general conversions are several times slower.

const THREE_DIGITS = Array.from({ length: 1000 }, (_, value) => String(value).padStart(3, '0'));
const LAST_DIGITS = THREE_DIGITS.map((digits) => digits.replace(/0+$/, ''));

/** A whole number of millionths as the shortest decimal. */
function fromMillionths(count: number): string {
  const whole = Math.floor(Math.abs(count) / 1e6);
  const fraction = Math.abs(count) - 1e6 * whole;
  const start = count < 0 ? `-${whole}` : `${whole}`;
  if (fraction === 0) return start;
  const first = Math.floor(fraction / 1000);
  const last = fraction - 1000 * first;
  return last === 0 ? `${start}.${LAST_DIGITS[first]}` : `${start}.${THREE_DIGITS[first]}${LAST_DIGITS[last]}`;
}

/** To the micrometre. An unknown length is empty. */
export function lengthText(metres: number | null): string {
  return metres === null ? '' : fromMillionths(Math.round(1e6 * metres));
}

export function secondsText(time: number): string {
  return fromMillionths(Math.round(1000 * time));
}

/** Neighbouring samples share their second. */
const lastSecond = { second: Number.NaN, minute: Number.NaN, minuteText: '', text: '' };

/** ISO 8601 in UTC, with microseconds where the time has them. */
export function isoTime(time: number): string {
  const second = Math.floor(time / 1000);
  if (second !== lastSecond.second) {
    const minute = Math.floor(second / 60);
    if (minute !== lastSecond.minute) lastSecond.minuteText = new Date(60_000 * minute).toISOString().slice(0, -7);
    lastSecond.second = second;
    lastSecond.minute = minute;
    lastSecond.text = `${lastSecond.minuteText}${THREE_DIGITS[second - 60 * minute].slice(1)}.`;
  }
  const microseconds = Math.min(999_999, Math.round(1000 * (time - 1000 * second)));
  const rest = microseconds % 1000;
  return `${lastSecond.text}${THREE_DIGITS[(microseconds - rest) / 1000]}${rest === 0 ? '' : THREE_DIGITS[rest]}Z`;
}
