import { clamp, median } from '../../solver/numerics/arrays.ts';
import { leastSquares } from '../../solver/numerics/linear-system.ts';

/** In ms. Heads are averaged over bins this wide, and the forecast is renewed with each. */
const BIN_WIDTH = 300_000;
/** The forecast leaves out the latest bins, in ms, so that it has not begun to follow a tsunami's first wave. */
const LEAD = 600_000;
export const FORECAST_MEMORY = 3 * 3_600_000;
/** Less of the past than this cannot fix a level, a slope and a bend. */
const LEAST_PAST = { bins: 4, time: 2_700_000 };
/** The principal lunar tide's, in radians a millisecond. Over a few hours the others look much like it. */
const TIDE_FREQUENCY = (2 * Math.PI) / (12.4206 * 3_600_000);
/** A bin that misses the fit by more than this many times the usual counts less in the next of these rounds. */
const OUTLIER_REACH = 3;
const ROUNDS = 3;
/**
 * In shallow water the tide has overtides, which a forecast across a gap longer than this, in ms, can miss by this share
 * of its amplitude. So much of the first departure after the gap is taken for the forecast's own error.
 */
const LONG_GAP = { time: 1_200_000, share: 0.2 };

/**
 * A sensor may slide unseen, as in a gap, and that would bend the forecast for hours. So a fit that misses by this many
 * metres is tried with a shift in the level, at least so many bins ago. That stands if it cuts the miss to this share.
 */
const SHIFT = { leastMiss: 0.03, binsSince: 3, share: 0.25 };

interface Bin {
  readonly index: number;
  count: number;
  time: number;
  head: number;
}

interface Forecast {
  readonly at: (time: number) => number;
  readonly amplitude: number;
  /** In metres: how far the usual bin lies from it. */
  readonly miss: number;
}

type Term = (time: number) => number;

/** The tide, forecast from the last hours across any gaps. What departs from it is a long wave. */
export class TideForecast {
  private bins: Bin[] = [];
  private forecast: Forecast | undefined;
  private lastTime = Infinity;
  /** It is added until the fit has the readings that followed the gap. */
  private correction = { size: 0, until: -Infinity };

  /** Takes a head, and gives the tide at its time. That is NaN until enough of the past is known. */
  follow(time: number, head: number): number {
    const index = Math.floor(time / BIN_WIDTH);
    if (this.bins.at(-1)?.index !== index) {
      const start = index * BIN_WIDTH;
      this.bins = this.bins.filter((bin) => bin.time >= start - FORECAST_MEMORY);
      const past = this.bins.filter((bin) => bin.time < start - LEAD + BIN_WIDTH / 2);
      this.forecast = forecastFrom(past, start);
      this.bins.push({ index, count: 0, time, head });
    }
    const bin = this.bins[this.bins.length - 1];
    bin.count++;
    bin.time += (time - bin.time) / bin.count;
    bin.head += (head - bin.head) / bin.count;

    const tide = this.forecast?.at(time) ?? Number.NaN;
    if (time - this.lastTime > LONG_GAP.time) {
      const reach = LONG_GAP.share * (this.forecast?.amplitude ?? 0);
      this.correction = { size: clamp(head - tide, -reach, reach) || 0, until: index * BIN_WIDTH + LEAD + BIN_WIDTH };
    }
    this.lastTime = time;
    return tide + (time < this.correction.until ? this.correction.size : 0);
  }

  forget(): void {
    this.bins = [];
  }
}

function forecastFrom(bins: readonly Bin[], origin: number): Forecast | undefined {
  if (bins.length < LEAST_PAST.bins) return undefined;
  const newest = bins[bins.length - 1].time;
  // It reaches no further ahead than half of what it has seen.
  if (newest - bins[0].time < Math.max(LEAST_PAST.time, 2 * (origin - newest))) return undefined;

  const phaseAt = (time: number): number => TIDE_FREQUENCY * (time - origin);
  const terms: Term[] = [() => 1, (time) => Math.cos(phaseAt(time)), (time) => Math.sin(phaseAt(time))];
  const plain = fit(bins, terms);
  if (!plain || plain.miss < SHIFT.leastMiss) return plain;

  const shifted = bins
    .slice(1, -SHIFT.binsSince + 1)
    .flatMap((bin) => fit(bins, [...terms, (time) => Number(time >= bin.time)]) ?? []);
  const [best] = shifted.sort((a, b) => a.miss - b.miss);
  return best && best.miss < SHIFT.share * plain.miss ? best : plain;
}

function fit(bins: readonly Bin[], terms: readonly Term[]): Forecast | undefined {
  let weights = bins.map(() => 1);
  let forecast: Forecast | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const weighted = (of: (bin: Bin) => number): Float64Array =>
      Float64Array.from(bins, (bin, i) => weights[i] * of(bin));
    const columns = terms.map((term) => weighted(({ time }) => term(time)));
    const factors = leastSquares(
      columns,
      weighted(({ head }) => head),
    )?.factors;
    if (!factors) break;

    const at = (time: number): number => terms.reduce((sum, term, i) => sum + factors[i] * term(time), 0);
    const misses = bins.map(({ time, head }) => Math.abs(head - at(time)));
    const miss = median(misses);
    weights = misses.map((own) => (own > OUTLIER_REACH * miss ? (OUTLIER_REACH * miss) / own : 1));
    forecast = { at, miss, amplitude: Math.hypot(factors[1], factors[2]) };
  }
  return forecast;
}
