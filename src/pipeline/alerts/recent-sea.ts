import { heightError } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';

/** In ms: the surface that gives the significant height, and the least of it that will do. */
export const FREAK_SPAN = { usual: 1_200_000, least: 300_000 };
/** In ms: the shorter spans in which a sea that is building shows. */
const LATEST_SPANS = [100_000, 200_000, 400_000];
/** It is building if one of those is rougher than the time before it, by this many standard errors. */
const BUILDING_IN_ERRORS = 2.5;
/** In ms. A freak has high neighbours, so this much on each side of it says nothing of the sea. */
const OWN_GROUP = 15_000;
const BIN_WIDTH = 4000;

/** The sea that a freak stands out from, across any gaps. */
export class RecentSea {
  private readonly bins: { time: number; count: number; squares: number }[] = [];

  add(time: number, eta: number): void {
    const { bins } = this;
    if (!(time < bins[bins.length - 1]?.time + BIN_WIDTH)) {
      bins.push({ time: BIN_WIDTH * Math.floor(time / BIN_WIDTH), count: 0, squares: 0 });
      while (bins[0].time <= time - FREAK_SPAN.usual) bins.shift();
    }
    const bin = bins[bins.length - 1];
    bin.count++;
    bin.squares += eta * eta;
  }

  get isKnown(): boolean {
    return this.bins.length * BIN_WIDTH >= FREAK_SPAN.least;
  }

  /** In metres. NaN until there is enough of the surface. */
  get significantHeight(): number {
    return this.isKnown ? this.between(FREAK_SPAN.usual, 0).height : Number.NaN;
  }

  /** The significant height that the sea has reached by the time of a crest, if it is building, and 0 if it is not. */
  builtUpTo(crestTime: number): number {
    const latest = LATEST_SPANS.map((span) => this.between(span, 0, crestTime));
    const isBuilding = latest.some(({ height, error }, i) => {
      const before = this.between(FREAK_SPAN.usual, LATEST_SPANS[i], crestTime);
      return height > before.height * (1 + BUILDING_IN_ERRORS * Math.hypot(error, before.error));
    });
    return isBuilding ? Math.max(...latest.map(({ height }) => height || 0)) : 0;
  }

  /** The significant height between two ages in ms, less the group around one time, and its standard error as a share. */
  private between(oldest: number, newest: number, leftOut = Number.NaN): { height: number; error: number } {
    const now = this.bins.at(-1)?.time ?? 0;
    const total = { bins: 0, meanSquares: 0 };
    for (const { time, count, squares } of this.bins) {
      const isLeftOut = Math.abs(time + BIN_WIDTH / 2 - leftOut) < OWN_GROUP;
      if (now - time >= oldest || now - time < newest || isLeftOut) continue;
      total.bins++;
      total.meanSquares += squares / count;
    }
    const error = heightError((total.bins * BIN_WIDTH) / MS_PER_SECOND);
    return { height: 4 * Math.sqrt(total.meanSquares / total.bins), error };
  }
}
