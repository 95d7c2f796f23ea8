import { Doubles } from './arrays';
import { Fourier } from './fourier';

/**
 * Turns the first `count` values of the transform's series into their one-sided variance density, which it leaves in
 * `re`. They are tapered by the weights, after their mean and, if asked, their slope are taken off under those weights.
 * `interval` is the time between them. It gives the sum of the weights' squares.
 */
export function periodogram(fourier: Fourier, weights: Doubles, count: i32, interval: f64, detrends: bool): f64 {
  const series = fourier.series;
  removeLine(series, weights, count, detrends);
  let energy: f64 = 0;
  for (let i = 0; i < count; i++) {
    series[i] *= weights[i];
    energy += weights[i] * weights[i];
  }
  series.fill(0, count);
  fourier.toSpectrum();

  const re = fourier.re;
  const im = fourier.im;
  const scale = (interval * fourier.size * fourier.size) / (2 * energy);
  for (let bin = 0, bins = re.length; bin < bins; bin++) re[bin] = scale * (re[bin] * re[bin] + im[bin] * im[bin]);
  return energy;
}

function removeLine(values: Doubles, weights: Doubles, count: i32, hasSlope: bool): void {
  // Places count from the middle, so that the sums lose few digits.
  const firstPlace = -0.5 * count;
  let total: f64 = 0;
  let sumOfPlaces: f64 = 0;
  let sumOfValues: f64 = 0;
  let squares: f64 = 0;
  let products: f64 = 0;
  for (let i = 0, place = firstPlace; i < count; i++, place++) {
    const weightedPlace = weights[i] * place;
    total += weights[i];
    sumOfPlaces += weightedPlace;
    sumOfValues += weights[i] * values[i];
    squares += weightedPlace * place;
    products += weightedPlace * values[i];
  }

  const meanPlace = sumOfPlaces / total;
  const variance = squares - meanPlace * sumOfPlaces;
  const slope = hasSlope && count > 1 ? (products - meanPlace * sumOfValues) / variance : 0;
  const atMiddle = sumOfValues / total - slope * meanPlace;
  for (let i = 0, place = firstPlace; i < count; i++, place++) values[i] -= atMiddle + slope * place;
}
