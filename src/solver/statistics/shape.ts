import { mean, shifted, sum } from '../numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom } from '../numerics/fourier.ts';
import { INFRAGRAVITY_BAND, type Series } from './spectral.ts';

/**
 * The third moments of sea and swell. Skewness is positive for sharp crests. Asymmetry is the skewness of the
 * Hilbert transform, and is negative for steep fronts.
 */
export function thirdMoments(runs: readonly Series[]): { skewness: number; asymmetry: number } {
  const all = runs.map(powersOf);
  const total = (name: keyof Powers): number => sum(all.map((powers) => powers[name]));
  const count = sum(runs.map(({ values }) => values.length));
  const scale = count * (total('squares') / count) ** 1.5;
  return { skewness: total('cubes') / scale, asymmetry: total('hilbertCubes') / scale };
}

/** Sums over the samples. */
type Powers = Record<'squares' | 'cubes' | 'hilbertCubes', number>;

function powersOf({ values, interval }: Series): Powers {
  const fourier = fourierOf(powerOfTwoFrom(values.length));
  const { re, im } = fourier.toSpectrum(shifted(values, -mean(values)));
  const firstBin = Math.ceil(INFRAGRAVITY_BAND.to * fourier.size * interval);
  for (const part of [re, im]) part.fill(0, 0, firstBin);
  const negated = new Float64Array(re.length);
  for (let bin = 0; bin < re.length; bin++) negated[bin] = -re[bin];
  const eta = sumsOfPowers(fourier.seriesOf({ re, im }), values.length);
  const hilbert = sumsOfPowers(fourier.seriesOf({ re: im, im: negated }), values.length);
  return { squares: eta.squares, cubes: eta.cubes, hilbertCubes: hilbert.cubes };
}

function sumsOfPowers(series: Float64Array, count: number): { squares: number; cubes: number } {
  let squares = 0;
  let cubes = 0;
  for (let i = 0; i < count; i++) {
    squares += series[i] * series[i];
    cubes += series[i] * series[i] * series[i];
  }
  return { squares, cubes };
}
