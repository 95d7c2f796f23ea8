import { connect, map, merge, type OperatorFunction, pipe, tap } from 'rxjs';
import type { Notify } from '../records/conditions.ts';
import type { Readings } from '../records/readings.ts';
import type { Result } from '../records/results.ts';
import type { Rule } from '../records/rule.ts';
import type { Site } from '../records/site.ts';
import { withAlerts } from './alerts/alerts.ts';
import { checkQuality } from './quality/check-quality.ts';
import type { Sample } from './quality/sample.ts';
import { status } from './quality/status.ts';
import { type RecoveryOptions, recoverRecords } from './recover-records.ts';
import { statusRecord } from './to-records.ts';

export interface PipelineOptions extends RecoveryOptions {
  readonly site: Site;
  /** Those that apply to this sensor. */
  readonly rules?: readonly Rule[];
}

/** Told what the checks find. */
export interface Observer {
  readonly notify: Notify;
  readonly onChecked?: (samples: readonly Sample[]) => void;
}

/**
 * One sensor's readings in, its records out. It runs on the readings' own time, and flushes when they end.
 * Most of the work is in `recover`, which a caller may have done elsewhere.
 */
export function sensorPipeline(
  options: PipelineOptions,
  { notify, onChecked }: Observer,
  recover: OperatorFunction<readonly Sample[], Result> = recoverRecords(options),
): OperatorFunction<Readings, Result> {
  const statuses = pipe(
    status(),
    map((change) => statusRecord(options.sensor, change)),
  );
  return withAlerts(
    { rules: [], wavesFrom: -Infinity, ...options },
    pipe(checkQuality(options.site, notify), tap(onChecked)),
    connect((samples) => merge(samples.pipe(recover), samples.pipe(statuses))),
  );
}
