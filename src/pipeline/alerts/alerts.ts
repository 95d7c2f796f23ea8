import { connect, EMPTY, filter, merge, type OperatorFunction, share } from 'rxjs';
import type { Readings } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import type { Rule } from '../../records/rule.ts';
import { isMuted, type Site } from '../../records/site.ts';
import { checkQuality } from '../quality/check-quality.ts';
import type { Sample } from '../quality/sample.ts';
import { earlyWaves } from './early-waves.ts';
import { longWaveAlerts } from './long-wave-alerts.ts';
import { waveAlerts } from './wave-alerts.ts';
import { isWaveRule } from './wave-rules.ts';

export interface AlertOptions {
  readonly sensor: string;
  readonly site: Site;
  readonly rules: readonly Rule[];
  readonly wavesFrom: number;
}

/** Adds the alerts on waves to the records that `check` and `recover` make of some readings. */
export function withAlerts(
  { sensor, site, rules, wavesFrom }: AlertOptions,
  check: OperatorFunction<Readings, readonly Sample[]>,
  recover: OperatorFunction<readonly Sample[], Result>,
): OperatorFunction<Readings, Result> {
  const [waveRules, longWaveRules] = [rules.filter(isWaveRule), rules.filter(({ kind }) => kind === 'longWave')];
  return connect((readings) => {
    // Early alerts do not wait for readings that are out of order, so they have checks of their own.
    const early = readings.pipe(
      checkQuality({ ...site, reorderWait: 0 }, () => undefined),
      earlyWaves(waveRules, wavesFrom),
    );
    const samples = readings.pipe(check, share());
    const records = samples.pipe(recover, share());
    const alerts = merge(
      waveRules.length > 0 ? merge(early, samples, records).pipe(waveAlerts(sensor, site, waveRules)) : EMPTY,
      longWaveRules.length > 0 ? samples.pipe(longWaveAlerts(sensor, longWaveRules)) : EMPTY,
    );
    return merge(alerts.pipe(filter(({ peakTime }) => !isMuted(site, peakTime))), records);
  });
}
