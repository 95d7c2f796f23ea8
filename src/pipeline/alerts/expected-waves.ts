import type { AlertRecord } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { onDatum } from '../../model/site.ts';
import { crestsBetween } from '../../solver/crests.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { type Forecast, LEAST_SKILL } from '../forecast/forecaster.ts';
import { FORECAST_STEP } from '../forecast/way.ts';
import type { Sample } from '../quality/sample.ts';
import { roundedStatistic } from '../to-records.ts';
import type { EarlyWave } from './early-detector.ts';
import { meets } from './wave-rules.ts';

/** A good forecast errs by about this much on a high crest, and a miss is worse than a false warning. */
const BENEFIT_OF_DOUBT = 1.05;
/** In ms: a crest that comes within this of its forecast time is the one that was expected. */
export const TIMING_ERROR = 3000;
/** What a warning says when it is retracted for want of readings. */
export const NOT_READ = { detail: 'the sensor did not read it, so it may have come', quality: QUALITY.suspect };

export interface ExpectedWave extends Omit<EarlyWave, 'type'> {
  readonly type: 'expected';
  /** What its alert says of the forecast. */
  readonly outlook: Required<Pick<AlertRecord, 'secondsToGo' | 'source' | 'skill'>>;
}

/** Finds the waves to come that would meet a rule. Each forecast shows much the same ones, and each is given once. */
export class ExpectedWaves {
  private given: { readonly rule: Rule; readonly time: number }[] = [];

  constructor(private readonly rules: readonly Rule[]) {}

  /** `now` is the target's newest sample. A crest that it has passed is no longer to come. */
  in({ record, eta, start, score, isPatched }: Forecast, now: Sample): ExpectedWave[] {
    if (!score || score.skill < LEAST_SKILL) return [];
    const { seenUntil, source, skill } = record;
    const timeAt = (index: number): number => start + index * FORECAST_STEP;
    this.given = this.given.filter(({ time }) => time >= start);

    const first = (Math.max(seenUntil, now.time) - start) / FORECAST_STEP + 1;
    return crestsBetween(eta, first, Infinity).flatMap(({ at, rise, crest, trough }): ExpectedWave[] => {
      const time = timeAt(at);
      const crestLevel = onDatum(score.level + now.site.sensorHeight + crest, now.site);
      const wave = { height: crest - trough, crest, crestLevel, significantHeight: score.significantHeight };
      const from = Math.min(timeAt(rise), time - TIMING_ERROR);
      const isGiven = (rule: Rule): boolean =>
        this.given.some((other) => other.rule === rule && other.time > from && other.time < time + TIMING_ERROR);
      const rules = this.rules.filter((rule) => meets(rule, wave, BENEFIT_OF_DOUBT) && !isGiven(rule));
      if (rules.length === 0) return [];

      this.given.push(...rules.map((rule) => ({ rule, time })));
      const outlook = { secondsToGo: roundedStatistic((time - seenUntil) / MS_PER_SECOND), source, skill };
      const quality = isPatched ? QUALITY.suspect : QUALITY.good;
      return [
        { type: 'expected', ...wave, time, peakTime: timeAt(Math.round(at)), seenUntil, quality, rules, outlook },
      ];
    });
  }
}
