import { ignoreElements, type OperatorFunction } from 'rxjs';
import type { Result } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import { EarlyEstimate } from '../preview/early-estimate.ts';
import { Previews } from '../preview/previews.ts';
import type { Sample } from '../quality/sample.ts';
import { staged } from '../stage.ts';
import { Arming } from './arming.ts';
import { EarlyDetector, type EarlyWave } from './early-detector.ts';
import type { Flood } from './floods.ts';
import { LongWaveWatch } from './long-wave-alerts.ts';
import { isWaveRule } from './wave-rules.ts';

interface Watched {
  readonly sensor: string;
  readonly rules: readonly Rule[];
  readonly wavesFrom?: number;
}

export interface WatchContext {
  readonly floods: readonly Flood[];
  /** Whether the readings of a time get a preview. Without it none do. */
  readonly wantsPreview?: (time: number) => boolean;
}

/** All that is found straight from the checked samples, without waiting for the final surface. */
export function watch(
  { sensor, rules, wavesFrom = -Infinity }: Watched,
  { floods, wantsPreview }: WatchContext,
): OperatorFunction<readonly Sample[], EarlyWave | Result> {
  if (rules.length === 0 && !wantsPreview) return ignoreElements();
  const longWaveRules = rules.filter(({ kind }) => kind === 'longWave');
  const waveRules = rules.filter((rule) => isWaveRule(rule) || rule.kind === 'level');

  return staged(() => {
    const found: (EarlyWave | Result)[] = [];
    const give = (one: EarlyWave | Result | undefined): void => void (one && found.push(one));
    const estimate = new EarlyEstimate(waveRules.length > 0 || wantsPreview ? wavesFrom : Infinity);
    const previews = new Previews(sensor, estimate);
    const detector = waveRules.length > 0 ? new EarlyDetector(waveRules, estimate) : undefined;
    const longWaves = longWaveRules.length > 0 ? new LongWaveWatch(sensor, longWaveRules, give) : undefined;
    const arming = rules.length > 0 ? new Arming(sensor, rules, give) : undefined;

    const take = (sample: Sample): void => {
      const waves = detector?.beforeTaking(sample) ?? [];
      estimate.take(sample);
      if (detector) waves.push(...detector.afterTaking(sample));
      found.push(...waves);
      if (estimate.isRenewed && wantsPreview?.(sample.time)) give(previews.next());
      for (const flood of floods) give(flood.watch(sample, waves));
      longWaves?.take(sample);
      // Waves that are only skipped now were watched in their time.
      const isSkipped = sample.time < wavesFrom;
      arming?.take(sample, {
        waves: isSkipped || estimate.isReady,
        freaks: isSkipped || !!detector?.knowsTheSea,
        longWave: longWaves?.unarmedReason,
      });
    };
    return {
      push: (samples) => {
        for (const sample of samples) take(sample);
        return found.splice(0);
      },
    };
  });
}
