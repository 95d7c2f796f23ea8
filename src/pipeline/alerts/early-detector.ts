import { QUALITY } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { onDatum } from '../../model/site.ts';
import { crestsBetween } from '../../solver/crests.ts';
import { timeScale, timeScaleUnder } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { type EarlyEstimate, settledUntil } from '../preview/early-estimate.ts';
import { BREAK_REACH, ROUGH_REACH, WAVE_REACH } from '../quality/doubts.ts';
import type { Sample } from '../quality/sample.ts';
import { RecentSea } from './recent-sea.ts';
import { meets, type WaveFacts, withoutTrough } from './wave-rules.ts';

/** In ms, or in √(d/g) where that is less: the true crest is looked for this far from the rough one. */
const SEARCH = { time: 750, timeScales: 1.25 };
/**
 * A wave is solved if its rough estimate, this many times as large, would meet a rule. Short waves in deep water need
 * the first. For a freak the significant height is as rough, so their errors mostly cancel.
 */
const ROUGHNESS = { absolute: 2.5, relative: 1.25 };
/** The estimate errs by a percent or two, and a miss is worse than a retraction. */
const BENEFIT_OF_DOUBT = 1.015;
/** In √(d/g): summits further apart than this are never one wave. */
const SAME_WAVE = 6;
/** A wave is solitary if its trough is under this share of its crest, and its crest is this many significant heights. */
const SOLITARY = { trough: 0.15, crest: 1.5 };

export interface EarlyWave extends WaveFacts {
  readonly type: 'early';
  readonly time: number;
  /** Of the sample at the rough crest. */
  readonly peakTime: number;
  readonly seenUntil: number;
  readonly quality: number;
  /** Those that it seems to meet. */
  readonly rules: readonly Rule[];
}

/** Reads the waves that meet a rule off the early estimate. A rough surface says when that is worth solving. */
export class EarlyDetector {
  /** As far back as the rough surface needs. */
  private recent: Sample[] = [];
  private rough = new RoughSurface();
  private readonly sea = new RecentSea();
  /** The rough crests that wait to be judged. */
  private readonly candidates: number[] = [];
  /** The time of the last crest that met each rule. */
  private readonly raised = new Map<Rule, number>();

  constructor(
    private readonly rules: readonly Rule[],
    private readonly estimate: EarlyEstimate,
    private readonly judgedFrom = -Infinity,
  ) {}

  /** Whether it has enough to tell a freak. */
  get knowsTheSea(): boolean {
    return this.sea.isKnown;
  }

  /** Call it before the estimate takes a sample. It adds to `found`. A crest that a gap follows is judged on what there is. */
  beforeTaking(sample: Sample, found: EarlyWave[]): void {
    const { estimate } = this;
    if (!sample.opens && estimate.uses(sample)) return;
    this.judgeUntil(Infinity, sample, found);
    if (!estimate.uses(sample)) return;
    if (estimate.startsAfreshAt(sample)) this.rough = new RoughSurface();
    else this.rough.shift(sample.stepSize ?? 0);
    this.recent = [];
  }

  afterTaking(sample: Sample, found: EarlyWave[]): void {
    if (this.estimate.last !== sample) return;
    this.look(sample);
    if (this.estimate.isRenewed) this.judgeUntil(settledUntil(sample), sample, found);
  }

  /** √(d/g), in ms. */
  private unitAt({ head, site }: Sample): number {
    return timeScaleUnder(this.rough.level || head, site) * MS_PER_SECOND;
  }

  private look(sample: Sample): void {
    const { recent } = this;
    const steps = Math.max(1, Math.round(Math.min(this.unitAt(sample) / 2, SEARCH.time) / sample.interval));
    recent.push(sample);
    while (recent.length > 2 * steps + 1) recent.shift();
    if (recent.length <= 2 * steps) return;

    const { head } = recent[steps];
    const curvature = (recent[0].head - 2 * head + sample.head) / ((steps * sample.interval) / MS_PER_SECOND) ** 2;
    const wave = this.rough.add(head, curvature, sample);
    this.sea.add(sample.time, this.rough.eta);
    if (!wave || sample.time < this.judgedFrom) return;
    if (this.mayMeetRule(wave)) this.candidates.push(recent[steps - 1].time);
  }

  private mayMeetRule(wave: WaveFacts): boolean {
    return this.rules.some((rule) =>
      meets(rule, wave, rule.kind === 'freak' ? ROUGHNESS.relative : ROUGHNESS.absolute),
    );
  }

  private judgeUntil(time: number, { seenUntil }: Sample, found: EarlyWave[]): void {
    while (this.candidates.length > 0 && this.candidates[0] <= time) {
      const [peakTime] = this.candidates.splice(0, 1);
      const wave = this.judge(peakTime, seenUntil);
      if (wave) found.push(wave);
    }
  }

  private judge(peakTime: number, seenUntil: number): EarlyWave | undefined {
    const { last: now, latest } = this.estimate;
    if (!now) return undefined;
    const unit = this.unitAt(now);
    const isAfter = (upset: number, reach: number): boolean => peakTime - upset <= reach * unit;
    if (isAfter(latest.rough, ROUGH_REACH) || isAfter(latest.break, BREAK_REACH)) return undefined;
    const { surface } = this.estimate;
    if (!surface) return undefined;

    const step = surface.step * MS_PER_SECOND;
    const start = now.time - (surface.eta.length - 1) * step;
    const search = Math.max(Math.min(SEARCH.time, SEARCH.timeScales * unit), now.interval);
    const near = crestsBetween(surface.eta, (peakTime - search - start) / step, (peakTime + search - start) / step);
    const found = near.sort((a, b) => a.crest - b.crest).at(-1);
    if (!found) return undefined;

    const { crest, trough } = found;
    const time = start + found.at * step;
    const significantHeight = Math.max(surface.significantHeight, this.sea.builtUpTo(time));
    const crestLevel = onDatum(surface.level + now.site.sensorHeight + crest, now.site);
    const whole = { height: crest - trough, crest, crestLevel, significantHeight };
    const wave = isAfter(latest.rough, WAVE_REACH) ? withoutTrough(whole) : whole;
    const applies = {
      freak: this.knowsTheSea,
      solitary: -trough < SOLITARY.trough * crest && crest > SOLITARY.crest * surface.significantHeight,
    } as Partial<Record<Rule['kind'], boolean>>;
    // A wave may have several summits, and raises one alert. Those that ride on a flood have no trough between them.
    const waveStart = Math.max(start + found.rise * step, time - SAME_WAVE * unit);
    const rules = this.rules.filter(
      (rule) =>
        (applies[rule.kind] ?? true) &&
        (this.raised.get(rule) ?? -Infinity) < waveStart &&
        meets(rule, wave, BENEFIT_OF_DOUBT),
    );
    if (rules.length === 0) return undefined;
    for (const rule of rules) this.raised.set(rule, time);
    const quality = isAfter(latest.doubt, WAVE_REACH / 2) ? QUALITY.suspect : QUALITY.good;
    return { type: 'early', ...wave, time, peakTime, seenUntil, quality, rules };
  }
}

/** The rough estimate's level and variance follow this much of the past, in ms. */
const ROUGH_MEMORY = 200_000;

/** A rough surface, from the head and its curvature, which costs next to nothing. It only picks the waves to solve. */
class RoughSurface {
  level = Number.NaN;
  private variance = 0;
  private count = 0;
  /** Its last value, and the one before. */
  eta = 0;
  private before = 0;
  private trough = 0;

  /** Follows a break in the readings, at which the head has stepped by so much. */
  shift(step: number): void {
    this.level += step;
    // What it last had would make a crest of the break itself.
    this.before = Infinity;
  }

  /** Takes a head and its second derivative. Gives the wave whose crest was the one before, if any. */
  add(head: number, curvature: number, { site, interval }: Sample): WaveFacts | undefined {
    const weight = Math.max(1 / ++this.count, interval / ROUGH_MEMORY);
    this.level = this.count === 1 ? head : this.level + weight * (head - this.level);
    const eta = head - this.level - (timeScale(Math.max(0, this.level), site.gravity) ** 2 * curvature) / 2;
    this.variance += weight * (eta ** 2 - this.variance);

    const { before, eta: crest } = this;
    this.before = crest;
    this.eta = eta;
    this.trough = crest > 0 && eta <= 0 ? eta : Math.min(this.trough, eta);
    if (!(crest > 0 && crest > before && crest >= eta)) return undefined;
    const crestLevel = onDatum(this.level + site.sensorHeight + crest, site);
    return { height: crest - this.trough, crest, crestLevel, significantHeight: 4 * Math.sqrt(this.variance) };
  }
}
