/** Fills the tables with cos nφ and sin nφ, from n = 0. */
export function fillHarmonics(phase: number, cosines: Float64Array, sines: Float64Array): void {
  const turnCos = Math.cos(phase);
  const turnSin = Math.sin(phase);
  let cos = 1;
  let sin = 0;
  for (let n = 0; n < cosines.length; n++) {
    cosines[n] = cos;
    sines[n] = sin;
    cos = cosines[n] * turnCos - sin * turnSin;
    sin = sin * turnCos + cosines[n] * turnSin;
  }
}

/** Σ c_n sin nφ, where the coefficients start at n = 1, by Clenshaw's recurrence. */
export function sineSeries(coefficients: Float64Array, phase: number): number {
  const twiceCos = 2 * Math.cos(phase);
  let next = 0;
  let afterNext = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) {
    const current = coefficients[i] + twiceCos * next - afterNext;
    afterNext = next;
    next = current;
  }
  return next * Math.sin(phase);
}
