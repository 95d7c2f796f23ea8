import { QUALITY } from '../../model/quality.ts';
import type { SeaStateQuantity } from '../../model/quantities.ts';
import { onDatum, type Site } from '../../model/site.ts';
import { mean, plus } from '../../solver/numerics/arrays.ts';
import type { Density } from '../../solver/numerics/density.ts';
import { thirdMoments } from '../../solver/statistics/shape.ts';
import {
  INFRAGRAVITY_BAND,
  infragravityVariance,
  moment,
  peakFrequency,
  surfaceDensity,
  unseenVariance,
  varianceFlux,
} from '../../solver/statistics/spectral.ts';
import { type Columns, MS_PER_SECOND } from '../blocks.ts';
import type { SeaSamples } from './sea-memory.ts';
import { SEA_IN_NOISES } from './single-waves.ts';

/** A sea state with a smaller share of good samples is suspect. */
const LEAST_GOOD_SHARE = 0.8;

/** The time is that of each wave's end. */
type Waves = Columns<'start' | 'crest' | 'trough' | 'breaking'>;

interface Coverage {
  readonly goodShare: number;
  readonly filled: number;
}

export interface SeaDescription {
  /** NaN where a figure is unknown. Those of swell, wind sea and directions are added later. */
  readonly figures: Readonly<Partial<Record<SeaStateQuantity, number>>>;
  readonly density: Density;
}

/** `goodShare` is of the time that it describes, and `filled` is the share of a whole span that that time is. */
export function describeSea(
  samples: SeaSamples,
  waves: Waves,
  site: Site,
  { goodShare, filled }: Coverage,
): SeaDescription {
  const { runs, depth, cutoff: cutoffFrequency, noise } = samples;
  const density = surfaceDensity(runs, depth, site.gravity);

  // A sensor that is too slow or too deep knows nothing of sea and swell, and noise has no period or shape.
  const m0 = cutoffFrequency > INFRAGRAVITY_BAND.to ? moment(density, 0) : Number.NaN;
  const ifWaves = (figure: number): number => (Math.sqrt(m0) > SEA_IN_NOISES * noise ? figure : Number.NaN);
  const { skewness, asymmetry } = thirdMoments(runs);

  const heights = plus(waves.crest, waves.trough, -1).sort().reverse();
  const meanOfHighest = (share: number): number => mean(heights.subarray(0, Math.floor(share * heights.length)));

  const figures = {
    hm0: 4 * Math.sqrt(m0),
    tp: ifWaves(1 / peakFrequency(density)),
    tm01: ifWaves(m0 / moment(density, 1)),
    tm02: ifWaves(Math.sqrt(m0 / moment(density, 2))),
    tmMinus10: ifWaves(moment(density, -1) / m0),
    h13: meanOfHighest(1 / 3),
    h110: meanOfHighest(1 / 10),
    hmax: heights[0] ?? Number.NaN,
    crestMax: waves.crest.reduce((highest, crest) => Math.max(highest, crest), -Infinity),
    tz: mean(plus(waves.time, waves.start, -1)) / MS_PER_SECOND,
    waveCount: heights.length,
    breakingShare: mean(waves.breaking),
    skewness: ifWaves(skewness),
    asymmetry: ifWaves(asymmetry),
    hm0Infragravity:
      density.step < INFRAGRAVITY_BAND.to / 2 ? 4 * Math.sqrt(infragravityVariance(density)) : Number.NaN,
    hm0Tail: ifWaves(4 * (Math.sqrt(m0 + unseenVariance(density, cutoffFrequency)) - Math.sqrt(m0))),
    energyFlux: ifWaves(site.density * site.gravity * varianceFlux(density, depth, site)),
    depth,
    goodShare,
    cutoffFrequency,
    level: onDatum(depth, site),
    quality: goodShare * filled < LEAST_GOOD_SHARE ? QUALITY.suspect : QUALITY.good,
  };
  return { figures, density };
}
