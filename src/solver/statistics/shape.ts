import { mean } from '../numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom, scaled } from '../numerics/fourier.ts';
import { INFRAGRAVITY_BAND, type Series } from './spectral.ts';

/**
 * The third moments of sea and swell. Skewness is positive for sharp crests. Asymmetry is the skewness of the
 * Hilbert transform, and is negative for steep fronts.
 */
export function thirdMoments({ values, interval }: Series): { skewness: number; asymmetry: number } {
  const fourier = fourierOf(powerOfTwoFrom(values.length));
  const level = mean(values);
  const firstBin = INFRAGRAVITY_BAND.to * fourier.size * interval;
  const waves = scaled(fourier.toSpectrum(values.map((value) => value - level)), (bin) => (bin >= firstBin ? 1 : 0));
  const pair = fourier.toSeriesPair(waves, { re: waves.im, im: waves.re.map((value) => -value) });

  let [squares, cubes, shiftedCubes] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    const [eta, shifted] = [pair[2 * i], pair[2 * i + 1]];
    squares += eta * eta;
    cubes += eta * eta * eta;
    shiftedCubes += shifted * shifted * shifted;
  }
  const scale = values.length * (squares / values.length) ** 1.5;
  return { skewness: cubes / scale, asymmetry: shiftedCubes / scale };
}
