// The one way from a sensor's readings to its records. The service, `process` and the library only feed it.
import {
  concatMap,
  connect,
  defer,
  identity,
  map,
  mergeAll,
  type Observable,
  type OperatorFunction,
  tap,
  zip,
} from 'rxjs';
import { type Notify, QUALITY } from '../model/quality.ts';
import type { Readings } from '../model/readings.ts';
import { type Result, resultTime } from '../model/results.ts';
import type { Rule } from '../model/rule.ts';
import type { Site } from '../model/site.ts';
import { conditionsIn } from './alerts/conditions.ts';
import { Confirmation } from './alerts/confirmation.ts';
import { Flood } from './alerts/floods.ts';
import { OpenAlerts } from './alerts/open-alerts.ts';
import { FREAK_SPAN } from './alerts/recent-sea.ts';
import { type Found, type WatchContext, watch } from './alerts/watch.ts';
import { isWaveRule } from './alerts/wave-rules.ts';
import { ArraySamples } from './array/array-samples.ts';
import { ArrayView, NEIGHBOURS, type ViewOptions } from './array/array-view.ts';
import { MS_PER_SECOND } from './blocks.ts';
import type { ForecastOptions } from './forecast/forecaster.ts';
import { stopsFrom } from './forecast/way.ts';
import { type CheckedBatch, checkBatches } from './quality/check-quality.ts';
import { Doubts } from './quality/doubts.ts';
import type { Checked, Sample } from './quality/sample.ts';
import { status } from './quality/status.ts';
import { type RecoveryOptions, recoverRecords } from './recover-records.ts';
import { perInput, type Stage, staged } from './stage.ts';
import { statusRecord } from './to-records.ts';

export interface SensorOptions extends RecoveryOptions, ViewOptions, ForecastOptions {
  /** Those that apply to this sensor. */
  readonly rules: readonly Rule[];
  /** Whether another of its array is forecast from it. */
  readonly isForecastSource?: boolean;
}

/** What lies around one run of a sensor's pipeline. A sensor that stands alone needs none of it. */
export interface Surroundings {
  /** Told of each reading that is filled in, flagged or set aside, and of all that have been checked. */
  readonly notify?: Notify;
  readonly onChecked?: (samples: readonly Sample[]) => void;
  /** Shared by the sensors of an array. Recorded ones are kept in step. Live ones do not wait for each other. */
  readonly array?: ArraySamples;
  readonly inStep?: boolean;
  /** Whether the readings of a time get a preview, if the site allows them. Without it none do. */
  readonly wantsPreview?: (time: number) => boolean;
  /** Whether the readings keep coming too late for a warning. */
  readonly isAlwaysLate?: () => boolean;
  /** `perInput(recoverRecords(...))`, done on other threads. */
  readonly recover?: OperatorFunction<readonly Checked[], readonly Result[]>;
  /** From earlier runs: what leaves out the records that they gave, and the alerts that they left open. */
  readonly unpublished?: (records: readonly Result[]) => readonly Result[];
  readonly openAlerts?: OpenAlerts;
}

/** In ms: after a gap this long, the waves before it have no bearing on any record. */
export function seaMemory({ seaStateSpan }: Site): number {
  return Math.max(seaStateSpan * MS_PER_SECOND, FREAK_SPAN.usual);
}

/** The other sensors whose readings its records use. */
export function sensorsUsedBy({ members, forecastFrom }: SensorOptions): string[] {
  const used = [...members.slice(0, NEIGHBOURS), ...stopsFrom(forecastFrom, members)];
  return [...new Set(used.map(({ sensor }) => sensor))];
}

/** It runs on the readings' own time, and gives its last records when they end. */
export function sensorPipeline(
  options: SensorOptions,
  surroundings: Surroundings = {},
): OperatorFunction<Readings, Result> {
  const { sensor, site, rules, members } = options;
  const { notify, onChecked, inStep, isAlwaysLate, recover = perInput(recoverRecords(options)) } = surroundings;
  const wantsPreview = site.preview ? surroundings.wantsPreview : undefined;

  return (readings) =>
    defer(() => {
      const { array = new ArraySamples() } = surroundings;
      const doubts = new Doubts();
      const floods = rules.filter(({ kind }) => kind === 'level').map((rule) => new Flood(sensor, site, rule, doubts));
      array.open(sensor, site, members.length > 0);
      const shareSamples = ({ samples, promptSamples }: CheckedBatch): void => {
        onChecked?.(samples);
        doubts.add(samples);
        if (options.isForecastSource) array.addPrompt(sensor, promptSamples);
        array.add(sensor, samples);
      };
      const awaitArray = (batch: CheckedBatch): Observable<CheckedBatch> => {
        const until = Math.max(...[batch.samples, batch.promptSamples].map((some) => some.at(-1)?.time ?? -Infinity));
        return array.whenChecked(members, until).pipe(map(() => batch));
      };

      return readings.pipe(
        checkBatches(site, notify),
        tap({ next: shareSamples, complete: () => array.end(sensor) }),
        inStep ? concatMap(awaitArray) : identity,
        connect(watchAndRecover(options, { floods, array, wantsPreview, isAlwaysLate }, recover)),
        staged(() => new Completion(options, { ...surroundings, array }, doubts, floods)),
        mergeAll(),
      );
    });
}

/** What one batch of readings has given. */
interface Batch {
  /** The time of its last sample. */
  readonly until: number;
  readonly found: readonly Found[];
}

/** What needs no surface is found straight from the samples, beside the surface's recovery. */
function watchAndRecover(
  options: SensorOptions,
  context: WatchContext,
  recover: NonNullable<Surroundings['recover']>,
): OperatorFunction<CheckedBatch, Batch> {
  return (checked) => {
    const samples = checked.pipe(map((batch) => batch.samples));
    const promptSamples = checked.pipe(map((batch) => batch.promptSamples));
    return zip(
      samples.pipe(perInput(map((some) => some.at(-1)?.time))),
      promptSamples.pipe(perInput(watch(options, context))),
      samples.pipe(perInput(status())),
      samples.pipe(recover),
    ).pipe(
      map(([[until = -Infinity], watched, statuses, recovered]) => ({
        until,
        found: [...watched, ...statuses.map((change) => statusRecord(options.sensor, change)), ...recovered],
      })),
    );
  };
}

/** Raises and settles the alerts, and adds what the array shows. */
class Completion implements Stage<Batch, readonly Result[]> {
  private readonly confirmation: Confirmation;
  private readonly view: ArrayView;
  private readonly openAlerts: OpenAlerts;

  constructor(
    private readonly options: SensorOptions,
    private readonly surroundings: Surroundings & { readonly array: ArraySamples },
    private readonly doubts: Doubts,
    floods: readonly Flood[],
  ) {
    const { sensor, site, rules } = options;
    this.confirmation = new Confirmation(sensor, site, rules.filter(isWaveRule), doubts, floods);
    this.view = new ArrayView(options, surroundings.array);
    this.openAlerts = surroundings.openAlerts ?? new OpenAlerts(() => options);
  }

  *push({ until, found }: Batch): Iterable<readonly Result[]> {
    const { confirmation } = this;
    const results: Result[] = [];
    for (const one of found) {
      if (one.type === 'early' || one.type === 'expected') results.push(...confirmation.raise(one));
      else results.push(...confirmation.follow(one), this.withLevelQuality(one));
    }
    yield this.complete(results);
    this.view.advanceTo(until);
  }

  *flush(): Iterable<readonly Result[]> {
    yield this.complete(this.confirmation.flush());
  }

  private complete(results: readonly Result[]): Result[] {
    const { rules, site } = this.options;
    const { unpublished = identity } = this.surroundings;
    const admitted: Result[] = [];
    for (const result of unpublished(results)) {
      if (result.type === 'alert') admitted.push(...this.openAlerts.admit(result));
      else admitted.push(result);
      for (const alert of conditionsIn(result, rules, site)) admitted.push(...this.openAlerts.admit(alert));
    }
    return admitted.map(this.view.complete);
  }

  private withLevelQuality(record: Result): Result {
    if (record.type !== 'surface' && record.type !== 'sea-state') return record;
    const from = record.type === 'surface' ? record.time[0] : record.start;
    const levelQuality = this.doubts.levelQuality(from, resultTime(record));
    return levelQuality === QUALITY.good ? record : { ...record, levelQuality };
  }
}
