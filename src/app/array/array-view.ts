import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import { isSlow, isUsable, type Sample } from '../../pipeline/quality/sample.ts';
import { roundedStatistic } from '../../pipeline/to-records.ts';
import type { AlertRecord } from '../../records/alert.ts';
import { roundTime } from '../../records/readings.ts';
import type { Result, SeaStateRecord } from '../../records/results.ts';
import { type Site, withCurrentAt } from '../../records/site.ts';
import type { Member } from '../../settings/arrays.ts';
import { type WaveWay, waveWay } from '../../solver/array/wave-way.ts';
import { mean } from '../../solver/numerics/arrays.ts';
import { peakFrequency, surfaceDensity } from '../../solver/statistics/spectral.ts';

/** The waves' way is measured with this many of the nearest sensors. */
export const NEIGHBOURS = 4;
/** In ms. An alert's arrivals come from this much of the past, and are worked out anew this often. */
export const ARRIVAL_PAST = { span: 600_000, step: 60_000 };
/** A crest keeps its shape for about this many seconds of travel, and no arrival is given beyond. */
const LONGEST_TRAVEL = 120;
const WAVE_KINDS = new Set(['waveHeight', 'crest', 'level', 'freak', 'solitary']);

/** A sensor's checked samples between two times. */
export type SamplesOf = (sensor: string, start: number, end: number) => readonly Sample[];

/** Adds what the neighbours show to one sensor's sea states and alerts. */
export class ArrayView {
  private recent: { end: number; way: WaveWay | undefined } | undefined;

  /** `members` are the array's other sensors, the nearest first. */
  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly members: readonly Member[],
    private readonly samplesOf: SamplesOf,
  ) {}

  readonly complete = (result: Result): Result => {
    if (this.members.length === 0) return result;
    if (result.type === 'sea-state') return this.withWay(result);
    return result.type === 'alert' && WAVE_KINDS.has(result.kind) ? this.withArrivals(result) : result;
  };

  private withWay(state: SeaStateRecord): SeaStateRecord {
    const way = state.tp === null ? undefined : this.wayOver(state.start, state.time, state.tp);
    if (!way) return state;
    const known = (value: number): number | null => (Number.isFinite(value) ? roundedStatistic(value) : null);
    return {
      ...state,
      direction: known(way.direction),
      spread: known(way.spread),
      measuredCelerity: known(way.measuredCelerity),
      modelCelerity: known(way.modelCelerity),
      neighbours: way.baselines.map(({ sensor, distance, lag, coherence }) => ({
        sensor,
        distance: roundedStatistic(distance),
        celerity: known(distance / lag),
        coherence: known(coherence),
      })),
      ...(way.notes.length > 0 && { arrayNote: way.notes.join('; ') }),
    };
  }

  private withArrivals(alert: AlertRecord): AlertRecord {
    const end = ARRIVAL_PAST.step * Math.floor(alert.peakTime / ARRIVAL_PAST.step);
    if (this.recent?.end !== end) this.recent = { end, way: this.wayOver(end - ARRIVAL_PAST.span, end) };
    const { way } = this.recent;
    const arrivals = this.members.flatMap(({ sensor, east, north }) => {
      const lag = way && travelTime(way, sensor, east, north, this.members);
      return lag && lag > 0 && lag < LONGEST_TRAVEL
        ? { sensor, time: roundTime(alert.time + lag * MS_PER_SECOND) }
        : [];
    });
    return arrivals.length > 0 ? { ...alert, arrivals: arrivals.sort((a, b) => a.time - b.time) } : alert;
  }

  private wayOver(start: number, end: number, knownPeak?: number): WaveWay | undefined {
    const own = this.samplesOf(this.sensor, start, end).filter(givesWaves);
    if (own.length < 2) return undefined;
    const { interval } = own[own.length - 1];
    const times = new Float64Array(Math.round((own[own.length - 1].time - own[0].time) / interval)).map(
      (_, i) => own[0].time + i * interval,
    );
    const values = Float64Array.from(own, ({ head }) => head);
    const depth = mean(values) + own[0].site.sensorHeight;
    const series = { values, interval: interval / MS_PER_SECOND };
    const peakPeriod = knownPeak ?? 1 / peakFrequency(surfaceDensity(series, depth, this.site.gravity));
    if (!(peakPeriod > 2 * series.interval && Number.isFinite(peakPeriod))) return undefined;

    const neighbours = this.members.slice(0, NEIGHBOURS).map((member) => ({
      ...member,
      heads: headsAt(times, this.samplesOf(member.sensor, start, end).filter(givesWaves)),
    }));
    const sea = { heads: headsAt(times, own), interval: series.interval, peakPeriod, depth };
    return waveWay(sea, neighbours, withCurrentAt(this.site, (start + end) / 2));
  }
}

function givesWaves(sample: Sample): boolean {
  return isUsable(sample) && !isSlow(sample) && !sample.limit;
}

/** By straight lines, which keep the phase of the waves at the peak. NaN in a gap. */
function headsAt(times: Float64Array, samples: readonly Sample[]): Float64Array {
  let next = 1;
  return times.map((time) => {
    while (next < samples.length - 1 && samples[next].time < time) next++;
    const [before, after] = [samples[next - 1], samples[next]];
    if (!after || after.opens || time < before.time || time > after.time) return Number.NaN;
    return before.head + ((after.head - before.head) * (time - before.time)) / (after.time - before.time);
  });
}

/** In seconds. Along a line it is that of the nearest neighbour that was resolved, in proportion. */
function travelTime(
  { slowness, baselines }: WaveWay,
  sensor: string,
  east: number,
  north: number,
  members: readonly Member[],
): number {
  const own = baselines.find((baseline) => baseline.sensor === sensor)?.lag ?? Number.NaN;
  if (!Number.isNaN(own)) return own;
  if (slowness) return slowness[0] * east + slowness[1] * north;
  const index = baselines.findIndex(({ lag }) => !Number.isNaN(lag));
  if (index < 0) return Number.NaN;
  const { lag, distance } = baselines[index];
  return (lag * (members[index].east * east + members[index].north * north)) / distance ** 2;
}
