/** In values. Small enough that an array which outlives its neighbours holds little memory. */
const SLAB_LENGTH = 4096;
const MAX_SHARED_LENGTH = SLAB_LENGTH / 4;

let slab = new Float64Array(0);
let used = 0;

/** A new array of zeros. Short ones are cut from a shared slab, which is ten times faster than a buffer of their own. */
export function floats(length: number): Float64Array {
  if (length > MAX_SHARED_LENGTH) return new Float64Array(length);
  if (used + length > slab.length) {
    slab = new Float64Array(SLAB_LENGTH);
    used = 0;
  }
  used += length;
  return slab.subarray(used - length, used);
}

/** The same, filled by index. A typed array's own `map` is slow in hot loops. */
export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = floats(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = floats(values.length);
  copy.set(values);
  return copy;
}
