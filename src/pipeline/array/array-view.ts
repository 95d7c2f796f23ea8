import type { AlertRecord } from '../../model/alert.ts';
import type { Member } from '../../model/position.ts';
import { roundTime } from '../../model/readings.ts';
import type { Result, SeaStateRecord } from '../../model/results.ts';
import { type Site, siteHistory, withCurrentAt } from '../../model/site.ts';
import { type WaveDirection, waveDirection } from '../../solver/array/direction.ts';
import { mean } from '../../solver/numerics/arrays.ts';
import { peakFrequency, surfaceDensity } from '../../solver/statistics/spectral.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { knownStatistic, roundedStatistic } from '../to-records.ts';
import type { ArraySamples, Heads } from './array-samples.ts';
import { directionalFigures } from './directional-figures.ts';
import { type Measured, spreadingByArray, spreadingByVelocities } from './measure-spreading.ts';
import { resample } from './resample.ts';

/** So many of the nearest sensors give the directional spectrum, and so many the lags at its peak. */
export const NEIGHBOURS = 7;
const LAG_NEIGHBOURS = 4;
/** In ms. An alert's arrivals come from this much of the past, and are worked out anew this often. */
const ARRIVAL_PAST = { span: 600_000, step: 60_000 };
/** A crest keeps its shape for about this many seconds of travel, and no arrival is given beyond. */
const LONGEST_TRAVEL = 120;
/** In ms: how far a neighbour's readings may lag, as when it uploads each hour, and still find this sensor's. */
const LONGEST_LAG = 3_600_000;
const WAVE_KINDS = new Set(['waveHeight', 'crest', 'level', 'freak', 'solitary']);

const NOTES = {
  lagsMisled: 'the lags at the peak fit no single wave, as where it is reflected, so the celerity is unknown',
  unresolved: 'these sensors cannot tell the direction',
};

export interface ViewOptions {
  readonly sensor: string;
  readonly site: Site;
  /** The others of its array, the nearest first. */
  readonly members: readonly Member[];
  /** In metres, if it is one of a line. */
  readonly lineDistance?: number;
}

/** Adds what the neighbours and the velocities show to one sensor's sea states and alerts. */
export class ArrayView {
  private recent: { end: number; way: WaveDirection | undefined } | undefined;
  private readonly sensor: string;
  private readonly site: Site;
  private readonly members: readonly Member[];

  constructor(
    private readonly options: ViewOptions,
    private readonly samples: ArraySamples,
  ) {
    ({ sensor: this.sensor, site: this.site, members: this.members } = options);
  }

  readonly complete = (result: Result): Result => {
    if (result.type === 'sea-state') return this.withDirections(result);
    if (this.members.length === 0 || result.type !== 'alert' || !WAVE_KINDS.has(result.kind)) return result;
    // Arrivals are measured up to the crest, and an expected one is yet to come.
    return result.state === 'cleared' || result.state === 'expected' ? result : this.withArrivals(result);
  };

  /** Says that the records of the samples up to a time have been completed. */
  advanceTo(time: number): void {
    if (time === -Infinity) return;
    const reach = Math.max(this.site.seaStateSpan * MS_PER_SECOND, ARRIVAL_PAST.span) + LONGEST_LAG;
    this.samples.forgetBefore(this.sensor, time - reach, this.members);
  }

  private withDirections(state: SeaStateRecord): SeaStateRecord {
    const { sensor, members, samples } = this;
    const { lineDistance } = this.options;
    const { start, time, tp, depth } = state;
    const placed = lineDistance === undefined ? state : { ...state, lineDistance: roundedStatistic(lineDistance) };
    if (tp === null || depth === null) return placed;

    const site = withCurrentAt(siteHistory(this.site)(start), (start + time) / 2);
    const occasion = { sensor, start, time, depth, site };
    const way = this.directionOver(start, time, tp);
    const array =
      way && findingsOf(way, spreadingByArray(occasion, members.slice(0, NEIGHBOURS), way.wavelength, samples));
    // An array resolves more than velocities do, so they serve where it gives nothing.
    const velocities = array?.spreadings.length ? undefined : spreadingByVelocities(occasion, samples);

    const withLags = { ...placed, ...array?.figures };
    const spreadings = (velocities ?? array)?.spreadings ?? [];
    const whole = { ...withLags, ...directionalFigures(withLags, spreadings, site.shoreNormal) };
    const isUnresolved = array?.isClockWrong === false && whole.direction === null;
    const notes = [...(array?.notes ?? []), velocities?.note, isUnresolved && NOTES.unresolved].filter(Boolean);
    return notes.length > 0 ? { ...whole, arrayNote: notes.join('; ') } : whole;
  }

  private withArrivals(alert: AlertRecord): AlertRecord {
    const end = ARRIVAL_PAST.step * Math.floor(alert.peakTime / ARRIVAL_PAST.step);
    if (this.recent?.end !== end) this.recent = { end, way: this.directionOver(end - ARRIVAL_PAST.span, end) };
    const { way } = this.recent;
    const arrivals = this.members.flatMap(({ sensor, east, north }) => {
      const lag = way && !way.isClockWrong && travelTime(way, sensor, east, north, this.members);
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
    const grid = { start: first, step: interval, count: Math.round((own.time[last] - first) / interval) };
    const headsOf = (heads: Heads): Float64Array => resample(heads, heads.head, grid);
    const depth = mean(own.head) + siteHistory(this.site)(first).sensorHeight;
    const series = { values: own.head, interval: interval / MS_PER_SECOND };
    const peakPeriod = knownPeak ?? 1 / peakFrequency(surfaceDensity([series], depth, this.site.gravity));
    if (!(peakPeriod > 2 * series.interval && Number.isFinite(peakPeriod))) return undefined;

    const neighbours = this.members.slice(0, LAG_NEIGHBOURS).map((member) => ({
      ...member,
      heads: headsOf(this.samples.between(member.sensor, start, end)),
    }));
    const sea = { heads: headsOf(own), interval: series.interval, peakPeriod, depth };
    return waveDirection(sea, neighbours, withCurrentAt(this.site, (start + end) / 2));
  }
}

interface Findings extends Pick<Measured, 'spreadings'> {
  readonly figures: Partial<SeaStateRecord>;
  readonly notes: readonly (string | undefined)[];
  readonly isClockWrong: boolean;
}

/** Reflected or crossing waves can make the lags at the peak look wrong, so the whole spectrum has the last word on the clocks. */
function findingsOf(way: WaveDirection, { spreadings, note, clocks }: Measured): Findings {
  const isClockWrong = clocks ? clocks === 'disagree' : way.isClockWrong;
  const areLagsMisled = way.isClockWrong && !isClockWrong;
  return {
    isClockWrong,
    spreadings: isClockWrong ? [] : spreadings,
    figures: lagFigures(way, isClockWrong || areLagsMisled),
    notes: [...(areLagsMisled ? [NOTES.lagsMisled] : way.notes), note],
  };
}

/** Where the lags are in doubt, nothing that rests on one is given. */
function lagFigures(way: WaveDirection, isInDoubt: boolean): Partial<SeaStateRecord> {
  const ifTimed = (value: number): number | null => (isInDoubt ? null : knownStatistic(value));
  return {
    direction: ifTimed(way.direction),
    spread: ifTimed(way.spread),
    measuredCelerity: ifTimed(way.measuredCelerity),
    modelCelerity: knownStatistic(way.modelCelerity),
    neighbours: way.baselines.map(({ sensor, distance, lag, coherence }) => ({
      sensor,
      distance: roundedStatistic(distance),
      celerity: ifTimed(distance / lag),
      coherence: knownStatistic(coherence),
    })),
  };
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
