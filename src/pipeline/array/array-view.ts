import type { AlertRecord } from '../../model/alert.ts';
import type { Member } from '../../model/position.ts';
import { roundTime } from '../../model/readings.ts';
import type { Result, SeaStateRecord } from '../../model/results.ts';
import { type Site, siteHistory, withCurrentAt } from '../../model/site.ts';
import { type WaveDirection, waveDirection } from '../../solver/array/direction.ts';
import { mean } from '../../solver/numerics/arrays.ts';
import { peakFrequency, surfaceDensity } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { roundedStatistic } from '../to-records.ts';
import type { ArraySamples, Heads } from './array-samples.ts';

/** The waves' direction is measured with this many of the nearest sensors. */
export const NEIGHBOURS = 4;
/** In ms. An alert's arrivals come from this much of the past, and are worked out anew this often. */
const ARRIVAL_PAST = { span: 600_000, step: 60_000 };
/** A crest keeps its shape for about this many seconds of travel, and no arrival is given beyond. */
const LONGEST_TRAVEL = 120;
/** In ms: how far a neighbour's readings may lag, as when it uploads each hour, and still find this sensor's. */
const LONGEST_LAG = 3_600_000;
const WAVE_KINDS = new Set(['waveHeight', 'crest', 'level', 'freak', 'solitary']);

/** Adds what the neighbours show to one sensor's sea states and alerts. */
export class ArrayView {
  private recent: { end: number; way: WaveDirection | undefined } | undefined;

  /** `members` are the array's other sensors, the nearest first. */
  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly members: readonly Member[],
    private readonly samples: ArraySamples,
  ) {}

  readonly complete = (result: Result): Result => {
    if (this.members.length === 0) return result;
    if (result.type === 'sea-state') return this.withDirection(result);
    if (result.type !== 'alert' || !WAVE_KINDS.has(result.kind)) return result;
    // Arrivals are measured up to the crest, and an expected one is yet to come.
    return result.state === 'cleared' || result.state === 'expected' ? result : this.withArrivals(result);
  };

  /** Says that the records of the samples up to a time have been completed. */
  advanceTo(time: number): void {
    if (this.members.length === 0 || time === -Infinity) return;
    const reach = Math.max(this.site.seaStateSpan * MS_PER_SECOND, ARRIVAL_PAST.span) + LONGEST_LAG;
    this.samples.forgetBefore(this.sensor, time - reach, this.members);
  }

  private withDirection(state: SeaStateRecord): SeaStateRecord {
    const way = state.tp === null ? undefined : this.directionOver(state.start, state.time, state.tp);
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
    if (this.recent?.end !== end) this.recent = { end, way: this.directionOver(end - ARRIVAL_PAST.span, end) };
    const { way } = this.recent;
    const arrivals = this.members.flatMap(({ sensor, east, north }) => {
      const lag = way && travelTime(way, sensor, east, north, this.members);
      return lag && lag > 0 && lag < LONGEST_TRAVEL
        ? { sensor, time: roundTime(alert.time + lag * MS_PER_SECOND) }
        : [];
    });
    return arrivals.length > 0 ? { ...alert, arrivals: arrivals.sort((a, b) => a.time - b.time) } : alert;
  }

  private directionOver(start: number, end: number, knownPeak?: number): WaveDirection | undefined {
    const own = this.samples.between(this.sensor, start, end);
    const last = own.time.length - 1;
    if (last < 1) return undefined;
    const [first, interval] = [own.time[0], own.interval[last]];
    const times = new Float64Array(Math.round((own.time[last] - first) / interval)).map((_, i) => first + i * interval);
    const depth = mean(own.head) + siteHistory(this.site)(first).sensorHeight;
    const series = { values: own.head, interval: interval / MS_PER_SECOND };
    const peakPeriod = knownPeak ?? 1 / peakFrequency(surfaceDensity([series], depth, this.site.gravity));
    if (!(peakPeriod > 2 * series.interval && Number.isFinite(peakPeriod))) return undefined;

    const neighbours = this.members.slice(0, NEIGHBOURS).map((member) => ({
      ...member,
      heads: headsAt(times, this.samples.between(member.sensor, start, end)),
    }));
    const sea = { heads: headsAt(times, own), interval: series.interval, peakPeriod, depth };
    return waveDirection(sea, neighbours, withCurrentAt(this.site, (start + end) / 2));
  }
}

/** By straight lines, which keep the phase of the waves at the peak. NaN in a gap. */
function headsAt(times: Float64Array, { time, head, opens }: Heads): Float64Array {
  let next = 1;
  return times.map((at) => {
    while (next < time.length - 1 && time[next] < at) next++;
    if (next >= time.length || opens[next] || at < time[next - 1] || at > time[next]) return Number.NaN;
    return head[next - 1] + ((head[next] - head[next - 1]) * (at - time[next - 1])) / (time[next] - time[next - 1]);
  });
}

/** In seconds. Along a line it is that of the nearest neighbour that was resolved, in proportion. */
function travelTime(
  { slowness, baselines }: WaveDirection,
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
