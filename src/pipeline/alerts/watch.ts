import { ignoreElements, type OperatorFunction } from 'rxjs';
import type { Result } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import type { ArraySamples } from '../array/array-samples.ts';
import { Forecaster, type ForecastOptions } from '../forecast/forecaster.ts';
import { EarlyEstimate } from '../preview/early-estimate.ts';
import { Previews } from '../preview/previews.ts';
import type { Sample } from '../quality/sample.ts';
import { type Stage, staged } from '../stage.ts';
import { Arming, type Readiness } from './arming.ts';
import { EarlyDetector, type EarlyWave } from './early-detector.ts';
import { type ExpectedWave, ExpectedWaves } from './expected-waves.ts';
import type { Flood } from './floods.ts';
import { LongWaveWatch } from './long-wave-alerts.ts';
import { isWaveRule } from './wave-rules.ts';

interface Watched extends ForecastOptions {
  readonly rules: readonly Rule[];
  readonly wavesFrom?: number;
  readonly earlyWavesFrom?: number;
}

export interface WatchContext {
  readonly floods: readonly Flood[];
  readonly array: ArraySamples;
  /** Whether the readings of a time get a preview. Without it none do. */
  readonly wantsPreview?: (time: number) => boolean;
  /** Whether the readings keep coming too late for a warning. */
  readonly isAlwaysLate?: () => boolean;
}

/** A record, or a wave that an alert is yet to be made of. */
export type Found = EarlyWave | ExpectedWave | Result;

/** All that is found straight from the checked samples, without waiting for the final surface. */
export function watch(options: Watched, context: WatchContext): OperatorFunction<readonly Sample[], Found> {
  const hasWork = options.rules.length > 0 || context.wantsPreview || options.forecastFrom;
  return hasWork ? staged(() => new Watch(options, context)) : ignoreElements();
}

class Watch implements Stage<readonly Sample[], Found> {
  private readonly found: Found[] = [];
  private readonly estimate: EarlyEstimate;
  private readonly previews: Previews;
  private readonly expected: ExpectedWaves;
  private readonly forecaster: Forecaster | undefined;
  private readonly detector: EarlyDetector | undefined;
  private readonly longWaves: LongWaveWatch | undefined;
  private readonly arming: Arming | undefined;

  constructor(
    private readonly options: Watched,
    private readonly context: WatchContext,
  ) {
    const { sensor, rules, forecastFrom, wavesFrom = -Infinity } = options;
    const longWaveRules = rules.filter(({ kind }) => kind === 'longWave');
    const waveRules = rules.filter((rule) => isWaveRule(rule) || rule.kind === 'level');
    const estimate = new EarlyEstimate(wavesFrom);
    this.estimate = estimate;
    this.previews = new Previews(sensor, estimate);
    this.expected = new ExpectedWaves(rules.filter(({ ahead }) => ahead));
    if (forecastFrom) this.forecaster = new Forecaster({ ...options, forecastFrom }, estimate, context.array);
    if (waveRules.length > 0) this.detector = new EarlyDetector(waveRules, estimate, options.earlyWavesFrom);
    if (longWaveRules.length > 0) this.longWaves = new LongWaveWatch(sensor, longWaveRules, this.give);
    if (rules.length > 0) this.arming = new Arming(sensor, rules, this.give);
  }

  push(samples: readonly Sample[]): Iterable<Found> {
    for (const sample of samples) {
      this.watchWaves(sample);
      this.lookAhead(sample);
      this.longWaves?.take(sample);
      this.arming?.take(sample, this.readinessAt(sample.time));
    }
    return this.found.splice(0);
  }

  private readonly give = (one: Found | undefined): void => void (one && this.found.push(one));

  private watchWaves(sample: Sample): void {
    const { estimate, detector, context } = this;
    const waves: EarlyWave[] = [];
    detector?.beforeTaking(sample, waves);
    estimate.take(sample);
    detector?.afterTaking(sample, waves);
    if (waves.length > 0) this.found.push(...waves);
    for (const flood of context.floods) this.give(flood.watch(sample, waves));
    if (estimate.isRenewed && context.wantsPreview?.(sample.time)) this.give(this.previews.next());
  }

  private lookAhead(sample: Sample): void {
    if (!this.forecaster) return;
    for (const forecast of this.forecaster.take(sample)) {
      this.give(forecast.record);
      for (const wave of this.expected.in(forecast, sample)) {
        this.give(wave);
        for (const flood of this.context.floods) this.give(flood.expect(wave));
      }
    }
  }

  private readinessAt(time: number): Readiness {
    const { wavesFrom = -Infinity, forecastsFrom = -Infinity } = this.options;
    // Waves that are only skipped now were watched in their time.
    const isSkipped = time < wavesFrom;
    const forecaster = time < forecastsFrom ? undefined : this.forecaster;
    return {
      waves: isSkipped || this.estimate.isReady,
      freaks: isSkipped || !!this.detector?.knowsTheSea,
      longWave: this.longWaves?.unarmedReason,
      forecast: forecaster && this.context.isAlwaysLate?.() ? 'late-readings' : forecaster?.unarmedReason(time),
    };
  }
}
