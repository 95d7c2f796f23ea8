import { rootBetween } from '../../numerics/roots.ts';
import { fillHarmonics } from '../../numerics/series.ts';

/** Axes that are tried before the best is sharpened. The first harmonics need far fewer. */
const TRIAL_AXES = 256;

/** A periodic record as Σ cosine[n] cos nkx + sine[n] sin nkx. The first cosine is its mean. */
export interface Harmonics {
  readonly wavelength: number;
  readonly cosine: Float64Array;
  readonly sine: Float64Array;
  /** The longest part of the wavelength that has no sample, as a share of it. */
  readonly widestGap: number;
}

/** By the trapezoid rule on the record folded into one wavelength: exact for even steps, and a fair start otherwise. */
export function harmonicsOf(x: Float64Array, values: Float64Array, wavelength: number, count: number): Harmonics {
  const turns = Array.from(x, (at, i) => ({ turn: at / wavelength - Math.floor(at / wavelength), value: values[i] }));
  turns.sort((a, b) => a.turn - b.turn);
  const gaps = turns.map(({ turn }, i) => (turns.at(i + 1)?.turn ?? turns[0].turn + 1) - turn);
  const weights = gaps.map((gap, i) => (gap + gaps[(i || gaps.length) - 1]) / 2);
  const mean = turns.reduce((sum, { value }, i) => sum + weights[i] * value, 0);

  const [cosine, sine, cosines, sines] = [0, 1, 2, 3].map(() => new Float64Array(count + 1));
  for (const [i, { turn, value }] of turns.entries()) {
    fillHarmonics(2 * Math.PI * turn, cosines, sines);
    for (let n = 1; n <= count; n++) {
      cosine[n] += 2 * weights[i] * (value - mean) * cosines[n];
      sine[n] += 2 * weights[i] * (value - mean) * sines[n];
    }
  }
  cosine[0] = mean;
  return { wavelength, cosine, sine, widestGap: gaps.reduce((widest, gap) => Math.max(widest, gap)) };
}

/** The same record with x measured from `origin`. */
export function about(harmonics: Harmonics, origin: number): Harmonics {
  const { cosine, sine, wavelength } = harmonics;
  const phase = (2 * Math.PI * origin) / wavelength;
  return {
    ...harmonics,
    cosine: cosine.map((value, n) => value * Math.cos(n * phase) + sine[n] * Math.sin(n * phase)),
    sine: sine.map((value, n) => value * Math.cos(n * phase) - cosine[n] * Math.sin(n * phase)),
  };
}

/**
 * The two axes about which the record is most nearly even, half a wavelength apart. The crest is on one.
 * The one with the higher pressure comes first, but strong vorticity can put the crest on the other.
 */
export function axesOfSymmetry(harmonics: Harmonics): number[] {
  const half = harmonics.wavelength / 2;
  const oddPart = (axis: number): number => about(harmonics, axis).sine.reduce((sum, value) => sum + value ** 2, 0);
  const oddPartSlope = (axis: number): number => {
    const { cosine, sine } = about(harmonics, axis);
    return sine.reduce((sum, value, n) => sum - n * value * cosine[n], 0);
  };

  const step = half / TRIAL_AXES;
  const oddParts = Array.from({ length: TRIAL_AXES }, (_, i) => oddPart(i * step));
  const rough = step * oddParts.indexOf(Math.min(...oddParts));
  const bracketed = oddPartSlope(rough - step) < 0 && oddPartSlope(rough + step) > 0;
  const axis = bracketed ? rootBetween(oddPartSlope, rough - step, rough + step) : rough;
  return about(harmonics, axis).cosine[1] >= 0 ? [axis, axis + half] : [axis + half, axis];
}
