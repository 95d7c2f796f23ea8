/**
 * The greatest distance of the true surface from a wave's, in metres. The surface is a streamline, so near it the
 * distance is the difference in the stream function over the speed. That needs no interpolation, and allows overhangs.
 */
export function surfaceError(wave, truth) {
  const onSurface = -wave.secondCelerity * wave.depth;
  const distances = truth.x.map((x, i) => {
    const flow = wave.flowAt(x, truth.eta[i]);
    return flow ? Math.abs(flow.streamFunction - onSurface) / Math.hypot(flow.u, flow.v) : Infinity;
  });
  return Math.max(...distances);
}
