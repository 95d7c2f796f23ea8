import { firstAtLeast } from '../../solver/numerics/arrays.ts';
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
  /** By bin. Plain lists of numbers take a fifth of the memory that an object for each would. */
  private readonly times: number[] = [];
  private readonly meanSquares: number[] = [];
  /** Of the last bin. */
  private count = 0;
  private squares = 0;

  add(time: number, eta: number): void {
    const { times, meanSquares } = this;
    if (times.length === 0 || time >= times[times.length - 1] + BIN_WIDTH) {
      times.push(BIN_WIDTH * Math.floor(time / BIN_WIDTH));
      this.count = 0;
      this.squares = 0;
      while (times[0] <= time - FREAK_SPAN.usual) {
        times.shift();
        meanSquares.shift();
      }
    }
    this.squares += eta * eta;
    meanSquares[times.length - 1] = this.squares / ++this.count;
  }

  /** Null where the surface is unknown. */
  addSurface(time: readonly number[], eta: readonly (number | null)[]): void {
    for (let i = 0; i < time.length; i++) {
      const value = eta[i];
      if (value !== null) this.add(time[i], value);
    }
  }

  get isKnown(): boolean {
    return this.times.length * BIN_WIDTH >= FREAK_SPAN.least;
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
    const { times, meanSquares } = this;
    const now = times.at(-1) ?? 0;
    let bins = 0;
    let total = 0;
    for (let i = firstAtLeast(times, now - oldest + 1); i < times.length && now - times[i] >= newest; i++) {
      if (Math.abs(times[i] + BIN_WIDTH / 2 - leftOut) < OWN_GROUP) continue;
      bins++;
      total += meanSquares[i];
    }
    return { height: 4 * Math.sqrt(total / bins), error: heightError((bins * BIN_WIDTH) / MS_PER_SECOND) };
  }
}
