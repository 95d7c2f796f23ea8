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
import type { Member } from '../model/position.ts';
import type { Notify } from '../model/quality.ts';
import type { Readings } from '../model/readings.ts';
import type { Result } from '../model/results.ts';
import type { Rule } from '../model/rule.ts';
import { isMuted, type Site } from '../model/site.ts';
import { Confirmation, Doubts } from './alerts/confirmation.ts';
import { type EarlyWave, earlyWaves } from './alerts/early-detector.ts';
import { LastingAlerts } from './alerts/lasting-alerts.ts';
import { longWaveAlerts } from './alerts/long-wave-alerts.ts';
import { isWaveRule } from './alerts/wave-rules.ts';
import { ArraySamples } from './array/array-samples.ts';
import { ArrayView } from './array/array-view.ts';
import { type CheckedBatch, checkBatches } from './quality/check-quality.ts';
import type { Checked, Sample } from './quality/sample.ts';
import { status } from './quality/status.ts';
import { type RecoveryOptions, recoverRecords } from './recover-records.ts';
import { perInput, type Stage, staged } from './stage.ts';
import { statusRecord } from './to-records.ts';

export interface SensorOptions extends RecoveryOptions {
  readonly site: Site;
  /** Those that apply to this sensor. */
  readonly rules: readonly Rule[];
  /** The others of its array, the nearest first. */
  readonly members: readonly Member[];
}

/** What lies around one run of a sensor's pipeline. A sensor that stands alone needs none of it. */
export interface Surroundings {
  /** Told of each reading that is filled in, flagged or set aside, and of all that have been checked. */
  readonly notify?: Notify;
  readonly onChecked?: (samples: readonly Sample[]) => void;
  /** Shared by the sensors of an array. Recorded ones are kept in step. Live ones do not wait for each other. */
  readonly array?: ArraySamples;
  readonly inStep?: boolean;
  /** `perInput(recoverRecords(...))`, done on other threads. */
  readonly recover?: OperatorFunction<readonly Checked[], readonly Result[]>;
  /** From earlier runs: what leaves out the records that they gave, and the alerts that they left open. */
  readonly unpublished?: (records: readonly Result[]) => readonly Result[];
  readonly lasting?: LastingAlerts;
}

/** It runs on the readings' own time, and gives its last records when they end. */
export function sensorPipeline(
  options: SensorOptions,
  surroundings: Surroundings = {},
): OperatorFunction<Readings, Result> {
  const { sensor, site, members } = options;
  const { notify, onChecked, inStep, recover = perInput(recoverRecords(options)) } = surroundings;

  return (readings) =>
    defer(() => {
      const { array = new ArraySamples() } = surroundings;
      const doubts = new Doubts();
      if (members.length > 0) array.open(sensor);
      const shareSamples = ({ samples }: CheckedBatch): void => {
        onChecked?.(samples);
        doubts.add(samples);
        array.add(sensor, samples);
      };
      const awaitArray = (batch: Batch): Observable<Batch> =>
        array.whenChecked(members, batch.until).pipe(map(() => batch));

      return readings.pipe(
        checkBatches(site, notify),
        tap({ next: shareSamples, complete: () => array.end(sensor) }),
        connect(watchAndRecover(options, recover)),
        inStep ? concatMap(awaitArray) : identity,
        staged(() => new Completion(options, { ...surroundings, array }, doubts)),
        mergeAll(),
      );
    });
}

/** What one batch of readings has given. */
interface Batch {
  /** The time of its last sample. */
  readonly until: number;
  readonly early: readonly EarlyWave[];
  readonly records: readonly Result[];
}

/** What needs no surface is found straight from the samples, beside the surface's recovery. */
function watchAndRecover(
  { sensor, rules, wavesFrom = -Infinity }: SensorOptions,
  recover: NonNullable<Surroundings['recover']>,
): OperatorFunction<CheckedBatch, Batch> {
  const longWaveRules = rules.filter(({ kind }) => kind === 'longWave');
  return (checked) => {
    const samples = checked.pipe(map((batch) => batch.samples));
    const promptSamples = checked.pipe(map((batch) => batch.promptSamples));
    return zip(
      samples.pipe(perInput(map((some) => some.at(-1)?.time))),
      promptSamples.pipe(perInput(earlyWaves(rules.filter(isWaveRule), wavesFrom))),
      samples.pipe(perInput(longWaveAlerts(sensor, longWaveRules))),
      samples.pipe(perInput(status())),
      samples.pipe(recover),
    ).pipe(
      map(([[until = -Infinity], early, longWaves, statuses, recovered]) => ({
        until,
        early,
        records: [...longWaves, ...statuses.map((change) => statusRecord(sensor, change)), ...recovered],
      })),
    );
  };
}

/** Raises and settles the alerts, and adds what the array shows. */
class Completion implements Stage<Batch, readonly Result[]> {
  private readonly confirmation: Confirmation;
  private readonly view: ArrayView;
  private readonly lasting: LastingAlerts;

  constructor(
    private readonly options: SensorOptions,
    private readonly surroundings: Surroundings & { readonly array: ArraySamples },
    doubts: Doubts,
  ) {
    const { sensor, site, rules, members } = options;
    this.confirmation = new Confirmation(sensor, site, rules.filter(isWaveRule), doubts);
    this.view = new ArrayView(sensor, site, members, surroundings.array);
    this.lasting = surroundings.lasting ?? new LastingAlerts(() => options);
  }

  *push({ until, early, records }: Batch): Iterable<readonly Result[]> {
    const { confirmation } = this;
    const raised = early.flatMap((wave) => confirmation.raise(wave));
    yield this.complete([...raised, ...records.flatMap((record) => [...confirmation.follow(record), record])]);
    this.view.advanceTo(until);
  }

  *flush(): Iterable<readonly Result[]> {
    yield this.complete(this.confirmation.flush());
  }

  private complete(results: readonly Result[]): Result[] {
    const { unpublished = identity } = this.surroundings;
    const unmuted = results.filter((result) => result.type !== 'alert' || !isMuted(this.options.site, result.peakTime));
    const fresh = unpublished(unmuted).map(this.view.complete);
    return [...fresh, ...this.lasting.follow(fresh)];
  }
}
