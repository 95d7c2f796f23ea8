// Swell and wind sea, told apart by the peaks of a spectrum.
import { greatest, least, median, placeOfGreatest, sum } from '../numerics/arrays.ts';
import { type Density, runningMean } from '../numerics/density.ts';
import { INFRAGRAVITY_BAND, peakFrequency } from '../statistics/spectral.ts';

/** In seconds: a lone peak with a longer period is swell. */
const LONGEST_WIND_SEA = 8;
/** Peaks are sought on the spectrum smoothed twice over this share of the main peak's frequency, each way. */
const SMOOTHING_SHARE = 0.08;
/** A second peak has this share of the first's density, and a trough under this share of its own between them. */
const SECOND_PEAK = { height: 0.05, trough: 0.5 };
/** Where the surface is this skewed, a peak this near a multiple of the main peak's frequency is its harmonic. */
const HARMONIC = { skewness: 0.3, reach: 0.25 };

/** The swell's tail falls as f⁻⁵ from its level between this multiple of its peak's frequency and the trough. */
const TAIL = { power: 5, from: 1.3 };

/** Frequencies are in Hz. */
export interface WaveSystem {
  readonly hm0: number;
  readonly peakFrequency: number;
  /** Where its density is above half its peak's. */
  readonly core: { readonly from: number; readonly to: number };
}

export interface WaveSystems {
  readonly swell?: WaveSystem;
  readonly windSea?: WaveSystem;
  /** Whichever of them has the higher peak. */
  readonly main: WaveSystem;
  /** Where there are both: the density that the swell still has at a frequency of the wind sea. */
  readonly swellTail?: (frequency: number) => number;
}

/** Two peaks are split at the trough between them, and the longer waves are the swell. None is sought beyond `cutoff`. */
export function waveSystems(density: Density, cutoff: number, skewness: number): WaveSystems {
  const { step, values } = density;
  const first = Math.ceil(INFRAGRAVITY_BAND.to / step);
  const width = 1 + 2 * Math.max(1, Math.round((SMOOTHING_SHARE * peakFrequency(density)) / step));
  const smooth = runningMean(runningMean(values, width), width).fill(0, 0, first);
  const peak = placeOfGreatest(smooth, 0);

  const systemIn = (from: number, to: number): WaveSystem => {
    const own = (all: Float64Array): Float64Array => all.slice().fill(0, 0, from).fill(0, to);
    const [part, shape] = [own(values), own(smooth)];
    const half = greatest(shape) / 2;
    const isCore = (value: number): boolean => value >= half;
    return {
      hm0: 4 * Math.sqrt(sum(part) * step),
      peakFrequency: peakFrequency({ step, values: part }),
      core: { from: step * shape.findIndex(isCore), to: step * shape.findLastIndex(isCore) },
    };
  };

  const trough = troughBeforeSecondPeak(smooth.subarray(0, cutoff / step), first, peak, skewness);
  if (trough === undefined) {
    const main = systemIn(first, Infinity);
    return 1 / main.peakFrequency > LONGEST_WIND_SEA ? { main, swell: main } : { main, windSea: main };
  }
  const [swell, windSea] = [systemIn(first, trough), systemIn(trough, Infinity)];
  const levels = smooth.map((value, bin) => value * (bin * step) ** TAIL.power);
  const level = median(levels.subarray((TAIL.from * swell.peakFrequency) / step, trough)) ?? 0;
  const swellTail = (frequency: number): number => level / frequency ** TAIL.power;
  return { swell, windSea, main: peak < trough ? swell : windSea, swellTail };
}

/** The bin of the trough between the main peak and the highest other that counts, if there is one. */
function troughBeforeSecondPeak(
  smooth: Float64Array,
  first: number,
  peak: number,
  skewness: number,
): number | undefined {
  let second: { height: number; trough: number } | undefined;
  for (let bin = first + 1; bin + 1 < smooth.length; bin++) {
    const height = smooth[bin];
    const isSummit = bin !== peak && height > smooth[bin - 1] && height >= smooth[bin + 1];
    if (!isSummit || height < Math.max(second?.height ?? 0, SECOND_PEAK.height * smooth[peak])) continue;
    const multiple = Math.round(bin / peak);
    if (skewness > HARMONIC.skewness && multiple >= 2 && Math.abs(bin / peak - multiple) < HARMONIC.reach) continue;
    const from = Math.min(bin, peak);
    const between = smooth.subarray(from, Math.max(bin, peak));
    const lowest = least(between);
    if (lowest < SECOND_PEAK.trough * height) second = { height, trough: from + between.indexOf(lowest) };
  }
  return second?.trough;
}
