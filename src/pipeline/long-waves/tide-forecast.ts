import { median } from '../../solver/numerics/arrays.ts';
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

interface Bin {
  readonly index: number;
  count: number;
  time: number;
  head: number;
}

const TERMS = [() => 1, Math.cos, Math.sin];

/** The tide, forecast from the last hours across any gaps. What departs from it is a long wave. */
export class TideForecast {
  private bins: Bin[] = [];
  private forecast: ((time: number) => number) | undefined;

  /** Takes a head, and gives the tide at its time. That is NaN until enough of the past is known. */
  follow(time: number, head: number): number {
    const index = Math.floor(time / BIN_WIDTH);
    if (this.bins.at(-1)?.index !== index) {
      const start = index * BIN_WIDTH;
      this.bins = this.bins.filter((bin) => bin.time >= start - FORECAST_MEMORY);
      const past = this.bins.filter((bin) => bin.time < start - LEAD + BIN_WIDTH / 2);
      this.forecast = fit(past, start);
      this.bins.push({ index, count: 0, time, head });
    }
    const bin = this.bins[this.bins.length - 1];
    bin.count++;
    bin.time += (time - bin.time) / bin.count;
    bin.head += (head - bin.head) / bin.count;
    return this.forecast?.(time) ?? Number.NaN;
  }

  forget(): void {
    this.bins = [];
  }
}

function fit(bins: readonly Bin[], origin: number): ((time: number) => number) | undefined {
  if (bins.length < LEAST_PAST.bins) return undefined;
  const newest = bins[bins.length - 1].time;
  // It reaches no further ahead than half of what it has seen.
  if (newest - bins[0].time < Math.max(LEAST_PAST.time, 2 * (origin - newest))) return undefined;

  const phaseAt = (time: number): number => TIDE_FREQUENCY * (time - origin);
  let weights = bins.map(() => 1);
  let forecast: ((time: number) => number) | undefined;
  for (let round = 0; round < ROUNDS; round++) {
    const weighted = (of: (bin: Bin) => number): Float64Array =>
      Float64Array.from(bins, (bin, i) => weights[i] * of(bin));
    const columns = TERMS.map((term) => weighted(({ time }) => term(phaseAt(time))));
    const factors = leastSquares(
      columns,
      weighted(({ head }) => head),
    )?.factors;
    if (!factors) break;

    const tideAt = (time: number): number => TERMS.reduce((sum, term, i) => sum + factors[i] * term(phaseAt(time)), 0);
    const misses = bins.map(({ time, head }) => Math.abs(head - tideAt(time)));
    const reach = OUTLIER_REACH * median(misses);
    weights = misses.map((miss) => (miss > reach ? reach / miss : 1));
    forecast = tideAt;
  }
  return forecast;
}
