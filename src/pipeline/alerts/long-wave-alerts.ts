import { ignoreElements, type OperatorFunction } from 'rxjs';
import { type AlertRecord, alertIdOf, alertRecord } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { TideForecast } from '../long-waves/tide-forecast.ts';
import { isSlow, isUsable, type Sample } from '../quality/sample.ts';
import { type Stage, staged } from '../stage.ts';
import { roundedLength } from '../to-records.ts';

/** In ms. A mean over this time loses the sea and swell, and keeps a wave of five minutes. */
const BIN_WIDTH = 60_000;
/** A bin with fewer than this share of its samples has the level of a crest or a trough. */
const LEAST_FILL = 0.5;
/** A crest has passed when the water is back to this share of it, or has stood for this many ms. */
const PASSED = { share: 0.8, time: 1_800_000 };

/** The water's height above the tide. */
interface Departure {
  readonly time: number;
  readonly seenUntil: number;
  readonly height: number;
}

/** Alerts on a wave of minutes that departs from the tide, upward or downward: early as it rises, confirmed at its crest. */
export function longWaveAlerts(
  sensor: string,
  rules: readonly Rule[],
): OperatorFunction<readonly Sample[], AlertRecord> {
  if (rules.length === 0) return ignoreElements();
  return staged(() => new LongWaveWatch(rules.map((rule) => new Excursion(sensor, rule))));
}

class LongWaveWatch implements Stage<readonly Sample[], AlertRecord> {
  private readonly tide = new TideForecast();
  private readonly bin: Sample[] = [];
  private lastTime = Infinity;

  constructor(private readonly excursions: readonly Excursion[]) {}

  *push(samples: readonly Sample[]): Iterable<AlertRecord> {
    for (const sample of samples) {
      const isNext =
        this.bin.length > 0 && Math.floor(sample.time / BIN_WIDTH) > Math.floor(this.bin[0].time / BIN_WIDTH);
      if (isNext || sample.opens === 'afresh') yield* this.closeBin();
      if (sample.opens === 'afresh' || sample.condition === 'out-of-water') this.tide.forget();
      if (isUsable(sample) && sample.condition !== 'spike' && sample.limit !== 'too-short') this.bin.push(sample);
      // No other would share its bin, and each minute counts.
      if (sample.time - this.lastTime >= BIN_WIDTH && isSlow(sample)) yield* this.closeBin();
      this.lastTime = sample.time;
    }
  }

  *flush(): Iterable<AlertRecord> {
    yield* this.closeBin();
  }

  private *closeBin(): Iterable<AlertRecord> {
    const samples = this.bin.splice(0);
    if (samples.length === 0 || (!isSlow(samples[0]) && samples.length * samples[0].interval < LEAST_FILL * BIN_WIDTH))
      return;
    const { time } = samples[samples.length >> 1];
    const head = samples.reduce((sum, sample) => sum + sample.head, 0) / samples.length;
    const departure = {
      time,
      seenUntil: samples[samples.length - 1].seenUntil,
      height: head - this.tide.follow(time, head),
    };
    for (const excursion of this.excursions) yield* excursion.follow(departure);
  }
}

/** One rule's view of the water beyond its threshold. One reading alone may be a glitch, so it takes two in a row. */
class Excursion {
  private first: Departure | undefined;
  private crest: Departure | undefined;
  private state: 'unsaid' | 'early' | 'confirmed' = 'unsaid';

  constructor(
    private readonly sensor: string,
    private readonly rule: Rule,
  ) {}

  *follow(now: Departure): Iterable<AlertRecord> {
    const { first } = this;
    const reach = first ? now.height * Math.sign(first.height) : Math.abs(now.height);
    const isBeyond = reach >= this.rule.threshold;
    if (first && this.crest) {
      if (reach > Math.abs(this.crest.height)) this.crest = now;
      if (this.state === 'unsaid' && isBeyond) yield this.say('early', first, this.crest, now);
      const hasPassed =
        !isBeyond || reach < PASSED.share * Math.abs(this.crest.height) || now.time - first.time >= PASSED.time;
      if (this.state === 'early' && hasPassed) yield this.say('confirmed', first, this.crest, now);
      // It ends only on the way back, so that water that hovers at the threshold is one wave.
      if (this.state === 'confirmed' ? reach >= this.rule.threshold / 2 : isBeyond) return;
    }
    this.first = Math.abs(now.height) >= this.rule.threshold ? now : undefined;
    this.crest = this.first;
    this.state = 'unsaid';
  }

  private say(state: 'early' | 'confirmed', first: Departure, crest: Departure, now: Departure): AlertRecord {
    const { sensor, rule } = this;
    this.state = state;
    return alertRecord({
      sensor,
      alertId: alertIdOf(sensor, rule.name, first.time),
      rule: rule.name,
      kind: rule.kind,
      state,
      time: crest.time,
      peakTime: first.time,
      seenUntil: now.seenUntil,
      value: roundedLength(crest.height),
      threshold: rule.threshold,
      quality: QUALITY.good,
    });
  }
}
