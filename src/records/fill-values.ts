/** What loggers write in place of a value. */
const FILL_VALUES = new Set([9999, -9999, 99_999, -99_999, 999_999, -999_999, -999, 9999.9, 9999.99, 9999.999]);
/** 9999 Pa is also a metre of water, so it is believed within this share of the reading before. */
const BELIEVABLE_CHANGE = 0.1;

/** Makes a filter for one sensor's values, in order. It gives NaN for one that stands for none. */
export function withoutFillValues(): (value: number) => number {
  let previous = Number.NaN;
  return (value) => {
    const isFill = FILL_VALUES.has(value) && !(Math.abs(previous / value - 1) < BELIEVABLE_CHANGE);
    if (isFill || !Number.isFinite(value)) return Number.NaN;
    previous = value;
    return value;
  };
}
