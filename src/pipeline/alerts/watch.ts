import { ignoreElements, type OperatorFunction } from 'rxjs';
import type { Result } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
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

/** All that is found straight from the checked samples, without waiting for the surface. */
export function watch(
  { sensor, rules, wavesFrom = -Infinity }: Watched,
  floods: readonly Flood[],
): OperatorFunction<readonly Sample[], EarlyWave | Result> {
  if (rules.length === 0) return ignoreElements();
  const longWaveRules = rules.filter(({ kind }) => kind === 'longWave');
  const waveRules = rules.filter((rule) => isWaveRule(rule) || rule.kind === 'level');

  return staged(() => {
    const found: (EarlyWave | Result)[] = [];
    const give = (one: EarlyWave | Result | undefined): void => void (one && found.push(one));
    const detector = waveRules.length > 0 ? new EarlyDetector(waveRules, wavesFrom) : undefined;
    const longWaves = longWaveRules.length > 0 ? new LongWaveWatch(sensor, longWaveRules, give) : undefined;
    const arming = new Arming(sensor, rules, give);

    const take = (sample: Sample): void => {
      const wave = detector?.take(sample);
      give(wave);
      for (const flood of floods) give(flood.watch(sample, wave));
      longWaves?.take(sample);
      // Waves that are only skipped now were watched in their time.
      const isSkipped = sample.time < wavesFrom;
      arming.take(sample, {
        waves: isSkipped || !!detector?.isReady,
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
