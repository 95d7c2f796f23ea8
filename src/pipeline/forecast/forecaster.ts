import type { UnarmedReason } from '../../model/arming.ts';
import type { Member } from '../../model/position.ts';
import { type ForecastRecord, resultId } from '../../model/results.ts';
import { PREDICTED, sourceSurface } from '../../solver/forecast/source-surface.ts';
import { fourierOf, multiply } from '../../solver/numerics/fourier.ts';
import type { ArraySamples } from '../array/array-samples.ts';
import { resample } from '../array/resample.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { EarlyEstimate } from '../preview/early-estimate.ts';
import type { Sample } from '../quality/sample.ts';
import { roundedLength, roundedStatistic } from '../to-records.ts';
import { COMPARED, type Score, Verification } from './verification.ts';
import { FORECAST_STEP, stopsFrom, type Way, wayAt } from './way.ts';

/** In ms. A forecast is made at each multiple of this. */
const EVERY = 2000;
/** Under this skill no alert is raised from a forecast. */
export const LEAST_SKILL = 0.7;
/** In ms: the source's past that is used, the least of it that will do, and the part whose gaps make a forecast suspect. */
const SOURCE_PAST = { span: 256_000, least: 64_000, recent: 32_000 };
/** In ms: the depths are renewed this often, from readings so old that a sensor's being late does not change them. */
const DEPTHS = { every: 60_000, age: 20_000 };
/** In ms. A forecast ends this long before the travel time, where it would lean on prediction, but has the least lead. */
const LEAD = { margin: 1000, least: 4000 };
/** In ms: a source is down when its readings are this far behind the target's. It is not waited for beyond the second. */
const SOURCE_LAG = { down: 10_000, longest: 60_000 };
/** In ms: a forecast keeps this much from before its time, for the trough of a crest that is about to come. */
const KEPT_PAST = 20_000;
/** In ms: how far back forecasts bear on a record. The skill is of forecasts that were corrected by earlier ones. */
export const FORECASTER_MEMORY = 2 * COMPARED.span + 300_000;

export interface ForecastOptions {
  readonly sensor: string;
  readonly members: readonly Member[];
  /** The sensor up-wave from which this one is forecast. */
  readonly forecastFrom?: string;
  /** None is made before this time. That spares the work where the past is only read again. */
  readonly forecastsFrom?: number;
}

export interface Forecast {
  readonly record: ForecastRecord;
  /** From `start`, which is before the record's first time, at steps of `FORECAST_STEP`. */
  readonly eta: Float64Array;
  readonly start: number;
  readonly score: Score | undefined;
  /** Whether some of the source's latest readings were missing. */
  readonly isPatched: boolean;
}

/**
 * Forecasts a sensor's surface from that of a sensor up-wave. The target's samples drive it, but each forecast depends
 * only on the readings up to its own time, so it is the same whichever sensor's messages come first.
 */
export class Forecaster {
  private readonly verification: Verification;
  private readonly stops: ReturnType<typeof stopsFrom>;
  private way: { time: number; value: Way | undefined } | undefined;
  /** The time of the next forecast, of the last for which the source had a reading, and of the last that was made. */
  private next: number;
  private heard = -Infinity;
  private made = -Infinity;

  constructor(
    private readonly options: ForecastOptions & { readonly forecastFrom: string },
    estimate: EarlyEstimate,
    private readonly samples: ArraySamples,
  ) {
    const { sensor, members, forecastFrom, forecastsFrom = -Infinity } = options;
    const source = members.find((member) => member.sensor === forecastFrom);
    const distance = source ? Math.hypot(source.east, source.north) : 0;
    this.stops = [...stopsFrom(forecastFrom, members), { sensor, distance }];
    this.verification = new Verification(estimate);
    this.next = multipleFrom(forecastsFrom, EVERY);
  }

  /** Takes one of the target's samples, and gives the forecasts that the source's readings now allow. */
  take(now: Sample): Forecast[] {
    const { samples, options } = this;
    this.verification.follow(now);
    this.next = Math.max(this.next, multipleFrom(now.time - SOURCE_LAG.longest, EVERY));
    const forecasts: Forecast[] = [];
    for (; this.next <= Math.min(now.time, samples.promptUntil(options.forecastFrom)); this.next += EVERY) {
      const forecast = this.forecastAt(this.next, now);
      if (forecast) forecasts.push(forecast);
    }
    return forecasts;
  }

  /** Why no alert can be raised from it at one of the target's times, if so. */
  unarmedReason(time: number): UnarmedReason | undefined {
    if (time - this.heard > SOURCE_LAG.down) return 'no-source';
    const score = time - this.made > SOURCE_LAG.down ? undefined : this.verification.scoreAt(this.made);
    if (!score) return 'learning-forecast';
    return score.skill < LEAST_SKILL ? 'low-skill' : undefined;
  }

  private forecastAt(time: number, now: Sample): Forecast | undefined {
    const way = this.wayAt(time, now);
    const source = this.sourceUpTo(time, Math.max(SOURCE_PAST.span, (way?.march.size ?? 0) * FORECAST_STEP));
    if (source) this.heard = time;
    if (!source || !way || source.known < SOURCE_PAST.least) return undefined;
    const { seenUntil, heads } = source;
    const { size } = way.march;
    this.made = time;

    const spectrum = sourceSurface(heads, FORECAST_STEP / MS_PER_SECOND, way.gains);
    way.march.carry(spectrum);
    const marched = fourierOf(size).toSeries(spectrum);
    const score = this.verification.scoreAt(time);
    if (score) multiply(spectrum, score.correction.factorsFor(size));
    const corrected = fourierOf(size).toSeries(spectrum);

    // The window wraps around, so what lies beyond its end is found at its start.
    const present = size - 1 - (PREDICTED * MS_PER_SECOND) / FORECAST_STEP;
    const indexOf = (at: number): number => (present + (at - time) / FORECAST_STEP) % size;
    const lead = Math.max(LEAD.least, way.travelTime - LEAD.margin);
    const end = multipleFrom(Math.min(seenUntil, time + EVERY) + lead, FORECAST_STEP);
    const start = time - KEPT_PAST;
    const times = Array.from({ length: (end - start) / FORECAST_STEP + 1 }, (_, i) => start + i * FORECAST_STEP);
    for (const at of times.filter((one) => one > end - 2 * EVERY)) {
      this.verification.expect(at, marched[indexOf(at)], corrected[indexOf(at)]);
    }

    const ahead = times.filter((at) => at >= seenUntil);
    if (ahead.length === 0) return undefined;
    const { sensor, forecastFrom } = this.options;
    const record: ForecastRecord = {
      type: 'forecast',
      id: resultId(sensor, 'forecast', time),
      sensor,
      source: forecastFrom,
      seenUntil,
      skill: roundedStatistic(score?.skill ?? 0),
      time: ahead,
      eta: ahead.map((at) => roundedLength(corrected[indexOf(at)])),
    };
    const isPatched = heads.subarray(-SOURCE_PAST.recent / FORECAST_STEP).some(Number.isNaN);
    return { record, eta: Float64Array.from(times, (at) => corrected[indexOf(at)]), start, score, isPatched };
  }

  private wayAt(time: number, { site }: Sample): Way | undefined {
    const sounded = DEPTHS.every * Math.floor(time / DEPTHS.every) - DEPTHS.age;
    if (this.way?.time !== sounded) this.way = { time: sounded, value: wayAt(sounded, this.stops, this.samples, site) };
    return this.way.value;
  }

  /** The source's heads over a span, with NaN where it has none, and how many ms it has. Undefined if it has none at the end. */
  private sourceUpTo(
    time: number,
    span: number,
  ): { heads: Float64Array; known: number; seenUntil: number } | undefined {
    const samples = this.samples.promptBetween(this.options.forecastFrom, time - span, time);
    const count = span / FORECAST_STEP;
    const heads = resample(samples, samples.head, { start: time - span + FORECAST_STEP, step: FORECAST_STEP, count });
    if (Number.isNaN(heads[count - 1])) return undefined;
    const known = heads.reduce((total, head) => total + (Number.isNaN(head) ? 0 : FORECAST_STEP), 0);
    return { heads, known, seenUntil: samples.seenUntil[samples.seenUntil.length - 1] };
  }
}

/** The first multiple of a step that is not before a time. */
function multipleFrom(time: number, step: number): number {
  return step * Math.ceil(time / step);
}
