// Hands a window to the free and bound method, which is in assembly/free-and-bound.ts.
import type { HeadWindow } from '../head-window.ts';
import { fourierOf, powerOfTwoFrom, type Spectrum } from '../numerics/fourier.ts';
import { KernelArray, kernel } from '../numerics/kernel.ts';
import { memoiseBySize } from '../numerics/memoise.ts';
import type { SpectralWeights } from './weights.ts';

/** The window is resampled to hold this frequency, in √(g/d), which is beyond the last bound waves of any size. */
const MIN_NYQUIST = 6;

const workspaceOf = memoiseBySize((points) => {
  const fourier = fourierOf(points);
  const [headRe, headIm, wavenumber, weights] = Array.from({ length: 4 }, () => new KernelArray(points / 2));
  const inputs = [headRe.address, headIm.address, wavenumber.address, weights.address] as const;
  return {
    fourier,
    headRe,
    headIm,
    wavenumber,
    weights,
    method: kernel().createFreeAndBound(fourier.address, ...inputs),
  };
});

/** The surface over a window, in metres about its level, or undefined if the iteration does not settle. */
export function freeAndBound(window: HeadWindow, weighting: SpectralWeights): Spectrum | undefined {
  const { head, depth, freeWaves, unitWater } = window;
  const fundamental = window.unitFrequency(1);
  const points = powerOfTwoFrom((2 * MIN_NYQUIST) / fundamental);
  const workspace = workspaceOf(points);

  const bins = Math.min(points / 2, freeWaves.wavenumber.length);
  setScaled(workspace.headRe.values, head.re, 1 / depth, bins);
  setScaled(workspace.headIm.values, head.im, 1 / depth, bins);
  setScaled(workspace.wavenumber.values, freeWaves.wavenumber, 1, bins);
  setScaled(workspace.weights.values, weighting.weights, 1, bins);

  const { current, sensorHeight } = unitWater;
  const { carrierSpeed } = weighting;
  const hasSettled = kernel().solveFreeAndBound(
    workspace.method,
    bins,
    fundamental,
    carrierSpeed,
    current,
    sensorHeight,
  );
  return hasSettled ? workspace.fourier.lastSpectrum(depth) : undefined;
}

function setScaled(target: Float64Array, values: Float64Array, factor: number, count: number): void {
  for (let i = 0; i < count; i++) target[i] = factor * values[i];
}
