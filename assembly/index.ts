// The solver's inner loops, in AssemblyScript. `npm run wasm` compiles them for src/solver/numerics/kernel.ts.
// WebAssembly exports only functions of numbers, so each array and each object is passed as its address.
import { Doubles } from './arrays';
import { Fourier } from './fourier';
import { FreeAndBound } from './free-and-bound';
import { Sea } from './parts';
import { WaveField } from './wave-field';

export { doubles } from './arrays';
export { periodogram } from './periodogram';

export function createFourier(size: i32, series: Doubles, re: Doubles, im: Doubles): Fourier {
  return new Fourier(size, series, re, im);
}

export function toSpectrum(fourier: Fourier): void {
  fourier.toSpectrum();
}

export function toSeries(fourier: Fourier): void {
  fourier.toSeries();
}

export function createFreeAndBound(
  fourier: Fourier,
  headRe: Doubles,
  headIm: Doubles,
  wavenumber: Doubles,
  weights: Doubles,
): FreeAndBound {
  return new FreeAndBound(new Sea(headRe, headIm, wavenumber, weights), fourier);
}

export function solveFreeAndBound(
  method: FreeAndBound,
  bins: i32,
  fundamental: f64,
  carrierSpeed: f64,
  current: f64,
  sensorHeight: f64,
): bool {
  const sea = method.sea;
  sea.bins = bins;
  sea.fundamental = fundamental;
  sea.carrierSpeed = carrierSpeed;
  sea.current = current;
  sea.sensorHeight = sensorHeight;
  return method.solve();
}

// The field alone is exported so that it can be tested.

export function createWaveField(points: i32): WaveField {
  return new WaveField(points);
}

export function addWave(field: WaveField, bin: i32, wavenumber: f64, frequency: f64, re: f64, im: f64): void {
  field.addWave(bin, wavenumber, frequency, Math.exp(-2 * wavenumber), re, im);
}

export function surfaceConditions(field: WaveField, eta: Doubles, bernoulli: Doubles, leak: Doubles): void {
  field.surfaceConditions(eta, bernoulli, leak);
}
