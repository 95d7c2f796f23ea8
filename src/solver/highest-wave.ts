/** Fenton's rational fit to the highest waves that Williams computed: the factors of λ, λ² and λ³. */
const NUMERATOR = [0.141063, 0.0095721, 0.0077829];
const DENOMINATOR = [0.078834, 0.0317567, 0.0093407];

/** The height of the highest steady wave without vorticity. Both are in depths, and a solitary wave's length is infinite. */
export function highestWave(length: number): number {
  if (length === Infinity) return NUMERATOR[2] / DENOMINATOR[2];
  const series = ([first, second, third]: readonly number[]): number =>
    length * (first + length * (second + length * third));
  return series(NUMERATOR) / (1 + series(DENOMINATOR));
}
