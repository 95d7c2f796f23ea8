// Arrays of doubles. Their indices are not checked, and the loops take two values at a time.

export type Doubles = StaticArray<f64>;

/** It starts as zeros, and is never freed. */
export function doubles(length: i32): Doubles {
  return new StaticArray<f64>(length);
}

/** The values at 2n and 2n + 1, such as the parts of a complex number. */
export function pairAt(values: Doubles, n: i32): v128 {
  return v128.load(changetype<usize>(values) + (usize(n) << 4));
}

export function setPair(values: Doubles, n: i32, pair: v128): void {
  v128.store(changetype<usize>(values) + (usize(n) << 4), pair);
}

export function clear(values: Doubles): void {
  memory.fill(changetype<usize>(values), 0, usize(values.length) << 3);
}

export function copy(target: Doubles, source: Doubles, count: i32): void {
  memory.copy(changetype<usize>(target), changetype<usize>(source), usize(count) << 3);
}

/** Of the first `count` values, which must be an even number. */
export function dot(left: Doubles, right: Doubles, count: i32): f64 {
  let totals = f64x2.splat(0);
  for (let n = 0; n < count >> 1; n++) totals = f64x2.add(totals, f64x2.mul(pairAt(left, n), pairAt(right, n)));
  return f64x2.extract_lane(totals, 0) + f64x2.extract_lane(totals, 1);
}

/** Sets the first `count` values, an even number, to `base + factor × step`. */
export function setSum(target: Doubles, base: Doubles, step: Doubles, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  for (let n = 0; n < count >> 1; n++) {
    setPair(target, n, f64x2.add(pairAt(base, n), f64x2.mul(factors, pairAt(step, n))));
  }
}
