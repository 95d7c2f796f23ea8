import { type AlertRecord, alertIdOf, alertRecord } from '../../model/alert.ts';
import type { UnarmedReason } from '../../model/arming.ts';
import { QUALITY } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { median } from '../../solver/numerics/arrays.ts';
import { TideForecast } from '../long-waves/tide-forecast.ts';
import { isRough, isSlow, isUsable, type Sample } from '../quality/sample.ts';
import { roundedLength } from '../to-records.ts';

/** In ms. A Hann window this long loses the sea and swell, and keeps 85 % of a wave of two minutes. */
const WINDOW = 60_000;
/** In ms: how often its mean is taken. */
const EVERY = 15_000;
/** A window with less of its weight than this has the level of a crest or a trough. After a step it must be nearly whole. */
const LEAST_FILL = { usual: 0.5, afterStep: 0.95 };
/** In ms: after this long, a jump in the level cannot be told from the water's own change. */
const LONGEST_MOVE = 300_000;
/** A crest has passed when the water is back to this share of it, or has stood for this many ms. */
const PASSED = { share: 0.8, time: 1_800_000 };

/** The water's height above the tide. */
interface Departure {
  readonly time: number;
  readonly seenUntil: number;
  readonly height: number;
}

/** Alerts on a wave of minutes that departs from the tide, upward or downward: early as it rises, confirmed at its crest. */
export class LongWaveWatch {
  private knowsTheTide = false;
  private readonly tide = new TideForecast();
  private readonly excursions: readonly Excursion[];
  private window: { time: number; head: number }[] = [];
  private last: Sample | undefined;
  private lastMean = { time: -Infinity, head: Number.NaN };
  /** In metres: how far the sensor has moved in all, and what the checks made of the steps since the last mean. */
  private offset = 0;
  private stepSize: number | undefined;

  constructor(
    sensor: string,
    rules: readonly Rule[],
    private readonly give: (alert: AlertRecord) => void,
  ) {
    this.excursions = rules.map((rule) => new Excursion(sensor, rule));
  }

  /** Why it could not fire at present, if so. */
  get unarmedReason(): UnarmedReason | undefined {
    if (!this.knowsTheTide) return 'learning-tide';
    return (this.last?.time ?? 0) - this.lastMean.time > LONGEST_MOVE ? 'gap' : undefined;
  }

  take(sample: Sample): void {
    if (!isUsable(sample)) return;
    const { time, head, opens, remark } = sample;
    const { last } = this;
    this.last = sample;
    const hasNewAir = last?.remark === 'old-barometer' && remark !== 'old-barometer';
    if (last && (opens === 'afresh' || hasNewAir || sample.stepSize !== undefined)) {
      // Steps that never end must not put off the next mean for ever.
      if (this.stepSize === undefined || time - this.lastMean.time < 2 * WINDOW) this.window = [];
      this.stepSize = (this.stepSize ?? 0) + (sample.stepSize ?? Number.NaN);
    }
    if (!isRough(sample) && !(isSlow(sample) && sample.condition === 'spike')) this.window.push({ time, head });
    if (last && Math.floor(time / EVERY) === Math.floor(last.time / EVERY)) return;

    const mean = this.meanUntil(
      sample,
      Math.min(isSlow(sample) ? time - (last?.time ?? -Infinity) : sample.interval, WINDOW),
    );
    if (!mean) return;
    if (this.stepSize !== undefined) this.absorbStep(this.stepSize, mean);
    this.lastMean = mean;
    const level = mean.head - this.offset;
    const height = level - this.tide.follow(mean.time, level);
    this.knowsTheTide = !Number.isNaN(height);
    for (const excursion of this.excursions) {
      for (const alert of excursion.follow({ time: mean.time, seenUntil: sample.seenUntil, height })) this.give(alert);
    }
  }

  /** Its time is that of the sample with the most weight. */
  private meanUntil(now: Sample, step: number): { time: number; head: number } | undefined {
    const end = now.time + step / 2;
    this.window = this.window.filter(({ time }) => time > end - WINDOW);
    const total = { weight: 0, head: 0, greatest: 0, time: 0 };
    for (const { time, head } of this.window) {
      const weight = Math.sin((Math.PI * (end - time)) / WINDOW) ** 2;
      total.weight += weight;
      total.head += weight * head;
      if (weight > total.greatest) Object.assign(total, { greatest: weight, time });
    }
    const fill = (2 * total.weight * step) / WINDOW;
    const least = this.stepSize === undefined ? LEAST_FILL.usual : LEAST_FILL.afterStep;
    return fill >= least ? { time: total.time, head: total.head / total.weight } : undefined;
  }

  /** Shaking can pass for a step that leaves the level as it was, and a tsunami moves the level without one. A slide shows in both. */
  private absorbStep(size: number, mean: { time: number; head: number }): void {
    this.stepSize = undefined;
    const jump = mean.head - this.lastMean.head || 0;
    if (!Number.isNaN(size)) this.offset += median([0, size, jump]);
    else if (mean.time - this.lastMean.time <= LONGEST_MOVE) this.offset += jump;
    else this.tide.forget();
  }
}

/** One rule's view of the water beyond its threshold. One reading alone may be a glitch, so it takes two in a row. */
class Excursion {
  private first: Departure | undefined;
  private crest: Departure | undefined;
  /** How near to the tide the water has come since it was confirmed. */
  private lowest = Infinity;
  private state: 'unsaid' | 'early' | 'confirmed' = 'unsaid';

  constructor(
    private readonly sensor: string,
    private readonly rule: Rule,
  ) {}

  *follow(now: Departure): Iterable<AlertRecord> {
    const { first } = this;
    const reach = first ? now.height * Math.sign(first.height) : Math.abs(now.height);
    const isBeyond = reach >= this.rule.threshold;
    // Water that stands off the tide must not hide a new wave on top of it.
    const hasRisenAgain = this.state === 'confirmed' && reach - this.lowest >= this.rule.threshold;
    this.lowest = this.state === 'confirmed' ? Math.min(this.lowest, reach) : reach;
    if (first && this.crest && !hasRisenAgain) {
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
