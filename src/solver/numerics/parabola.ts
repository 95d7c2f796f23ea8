/** The turning point of the parabola through the first three points. They must not lie on a line. */
export function vertexOf(x: ArrayLike<number>, y: ArrayLike<number>): { at: number; value: number } {
  const [before, after] = [x[0] - x[1], x[2] - x[1]];
  const [slopeBefore, slopeAfter] = [(y[0] - y[1]) / before, (y[2] - y[1]) / after];
  const curvature = (slopeAfter - slopeBefore) / (after - before);
  const slope = slopeAfter - curvature * after;
  const offset = -slope / (2 * curvature);
  return { at: x[1] + offset, value: y[1] + (slope * offset) / 2 };
}
