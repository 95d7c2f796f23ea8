import { QUALITY } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { onDatum, withCurrentAt } from '../../model/site.ts';
import { earlyWave, fewestForEarlyWave } from '../../solver/early-wave.ts';
import { interpolate } from '../../solver/numerics/arrays.ts';
import { timeScale, timeScaleUnder } from '../../solver/water.ts';
import { LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import { BREAK_REACH, ROUGH_REACH, WAVE_REACH } from '../quality/doubts.ts';
import { givesWaves, isRough, isSameRate, type Sample } from '../quality/sample.ts';
import { RecentSea } from './recent-sea.ts';
import { meets, type WaveFacts, withoutTrough } from './wave-rules.ts';

/** In ms: the record that the forecast and the spectrum are fitted to. */
const HISTORY = { time: 512_000, samples: 8192 };
/** It is cut back when it has grown by this factor. */
const SPARE_HISTORY = 1.25;
/** A crest is judged this long after it has passed. The checks add two samples, and the whole must stay within 3 s. */
const WAIT = { time: 1500, timeScales: 2.5 };
/** The true crest is looked for within this share of that wait from the rough one. */
const SEARCH = 0.5;
/**
 * A wave is solved if its rough estimate, this many times as large, would meet a rule. Short waves in deep water need
 * the first. For a freak the significant height is as rough, so their errors mostly cancel.
 */
const ROUGHNESS = { absolute: 2.5, relative: 1.25 };
/** The estimate errs by a few percent, and a miss is worse than a retraction. */
const BENEFIT_OF_DOUBT = 1.04;
/** In ms. A smooth curve fills a gap, up to the longest, and joins what a clock's step has cut, over the shortest. */
const SHORTEST_FILL = 2000;
export const LONGEST_FILL = 4000;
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

/** Estimates each wave that may meet a rule, within seconds of its crest. What it knows carries on over short gaps and steps. */
export class EarlyDetector {
  /** Whether it has enough of the past to estimate a wave. */
  isReady = false;
  /** Only numbers are kept, as a thousand sensors each have one. */
  private heads: number[] = [];
  /** Of the last few, as far back as a rough crest can lie. */
  private times: number[] = [];
  private rough = new RoughSurface();
  private readonly sea = new RecentSea();
  private last: Sample | undefined;
  /** The number of samples to put in before the last one. That waits for the next, which gives the slope. */
  private unfilled = 0;
  /** The rough crests that wait to be judged. */
  private candidates: number[] = [];
  /** When each last was. */
  private readonly latest = { crest: -Infinity, doubt: -Infinity, rough: -Infinity, break: -Infinity };

  constructor(
    private readonly rules: readonly Rule[],
    private readonly wavesFrom: number,
  ) {}

  /** Whether it has enough to tell a freak. */
  get knowsTheSea(): boolean {
    return this.sea.isKnown;
  }

  take(sample: Sample): EarlyWave | undefined {
    const isUsed = givesWaves(sample) && sample.time >= this.wavesFrom;
    // A crest that a gap follows is judged on what there is.
    const cutOff = this.last && (sample.opens || !isUsed) ? this.judgeUntil(Infinity, this.last, sample) : undefined;
    if (!isUsed) return cutOff;
    if (sample.opens || !this.last) this.resume(sample);

    this.remember(sample);
    const unit = this.unitAt(sample);
    this.isReady ||= this.heads.length >= fewestForEarlyWave(unit / sample.interval);
    this.look(sample, Math.min(unit, waitFor(unit)) / 2);
    return cutOff ?? this.judgeUntil(sample.time - waitFor(unit), sample, sample);
  }

  /** √(d/g), in ms. */
  private unitAt({ head, site }: Sample): number {
    return timeScaleUnder(this.rough.level || head, site) * MS_PER_SECOND;
  }

  private resume({ time, interval, site, opens, stepSize }: Sample): void {
    const { last } = this;
    this.times = [];
    this.latest.break = time;
    this.latest.doubt = time;
    const gap = last ? time - last.time : Infinity;
    const isMoved = last?.site !== site || (opens === 'afresh' && stepSize === undefined);
    if (!last || gap > LONGEST_CARRY || isMoved || !isSameRate(interval, last.interval)) {
      this.heads = [];
      this.rough = new RoughSurface();
      this.unfilled = 0;
      this.isReady = false;
    } else if (stepSize !== undefined) {
      this.heads = this.heads.map((head) => head + stepSize);
      this.rough.level += stepSize;
    } else {
      const filled = gap < 2 * interval ? SHORTEST_FILL : Math.min(gap, LONGEST_FILL);
      this.unfilled = this.heads.length < 2 ? 0 : Math.round(filled / interval) - 1;
    }
  }

  private remember(sample: Sample): void {
    const { latest } = this;
    if (sample.condition !== 'ok') latest.doubt = sample.time;
    if (isRough(sample)) latest.rough = sample.time;
    if (this.unfilled > 0 && !sample.opens) this.fillGap(sample.head);
    this.last = sample;
    this.times.push(sample.time);
    while (this.times[0] < sample.time - WAIT.time - 3 * sample.interval) this.times.shift();
    const kept = historyLength(sample);
    if (this.heads.push(sample.head) >= SPARE_HISTORY * kept) this.heads = this.heads.slice(-kept);
  }

  private fillGap(next: number): void {
    const { heads, unfilled } = this;
    const places = [-1, 0, unfilled + 1, unfilled + 2];
    const knots = [...heads.slice(-3), next];
    heads.splice(-1, 0, ...Array.from({ length: unfilled }, (_, i) => interpolate(places, knots, i + 1)));
    this.unfilled = 0;
  }

  private look(sample: Sample, reach: number): void {
    const { heads } = this;
    const steps = Math.max(1, Math.round(reach / sample.interval));
    const centre = heads.length - 1 - steps;
    if (centre <= steps || this.unfilled > 0) return;
    const curvature =
      (heads[centre - steps] - 2 * heads[centre] + sample.head) / ((steps * sample.interval) / MS_PER_SECOND) ** 2;
    const wave = this.rough.add(heads[centre], curvature, sample);
    this.sea.add(sample.time, this.rough.eta);
    const peakTime = this.times[this.times.length - steps - 2];
    if (!wave || peakTime === undefined) return;
    const mayMeet = (rule: Rule): boolean =>
      meets(rule, wave, rule.kind === 'freak' ? ROUGHNESS.relative : ROUGHNESS.absolute);
    if (this.rules.some(mayMeet)) this.candidates.push(peakTime);
  }

  /** Judges the candidates up to a time, on the readings up to `now`. Crests so close together are one wave. */
  private judgeUntil(time: number, now: Sample, { seenUntil }: Sample): EarlyWave | undefined {
    let found: EarlyWave | undefined;
    while (this.candidates[0] <= time) {
      const [peakTime] = this.candidates.splice(0, 1);
      found ??= this.judge(peakTime, now, seenUntil);
    }
    return found;
  }

  private judge(peakTime: number, now: Sample, seenUntil: number): EarlyWave | undefined {
    const { latest } = this;
    const unit = this.unitAt(now);
    const isAfter = (upset: number, reach: number): boolean => peakTime - upset <= reach * unit;
    if (isAfter(latest.rough, ROUGH_REACH) || isAfter(latest.break, BREAK_REACH)) return undefined;

    const wait = waitFor(unit);
    const [age, search] = [now.time - peakTime, Math.max(SEARCH * wait, now.interval)].map(
      (time) => time / MS_PER_SECOND,
    );
    const heads = new Float64Array(this.heads.slice(-historyLength(now)));
    const ages = { least: Math.max(0, age - search), greatest: age + search };
    const found = earlyWave(heads, now.interval / MS_PER_SECOND, ages, withCurrentAt(now.site, now.time));
    if (!found) return undefined;

    // Noise can give one crest several rough ones.
    const time = now.time - found.age * MS_PER_SECOND;
    if (time - latest.crest < wait) return undefined;
    const { crest, trough, level } = found;
    const significantHeight = Math.max(found.significantHeight, this.sea.builtUpTo(time));
    const crestLevel = onDatum(level + now.site.sensorHeight + crest, now.site);
    const whole = { height: crest - trough, crest, crestLevel, significantHeight };
    const wave = isAfter(latest.rough, WAVE_REACH) ? withoutTrough(whole) : whole;
    const applies = {
      freak: this.knowsTheSea,
      solitary: -trough < SOLITARY.trough * crest && crest > SOLITARY.crest * found.significantHeight,
    } as Partial<Record<Rule['kind'], boolean>>;
    const rules = this.rules.filter((rule) => (applies[rule.kind] ?? true) && meets(rule, wave, BENEFIT_OF_DOUBT));
    if (rules.length === 0) return undefined;
    latest.crest = time;
    const quality = isAfter(latest.doubt, WAVE_REACH / 2) ? QUALITY.suspect : QUALITY.good;
    return { type: 'early', ...wave, time, peakTime, seenUntil, quality, rules };
  }
}

function waitFor(unit: number): number {
  return Math.min(WAIT.time, WAIT.timeScales * unit);
}

function historyLength({ interval }: Sample): number {
  return Math.min(HISTORY.samples, Math.round(HISTORY.time / interval));
}

/** The rough estimate's level and variance follow this much of the past, in ms. */
const ROUGH_MEMORY = 200_000;

/** A rough surface, from the head and its curvature, which costs next to nothing. It only picks the waves to solve. */
class RoughSurface {
  level = Number.NaN;
  private variance = 0;
  private count = 0;
  private readonly last = [0, 0];
  private trough = 0;

  get eta(): number {
    return this.last[1];
  }

  /** Takes a head and its second derivative. Gives the wave whose crest was the one before, if any. */
  add(head: number, curvature: number, { site, interval }: Sample): WaveFacts | undefined {
    const weight = Math.max(1 / ++this.count, interval / ROUGH_MEMORY);
    this.level = this.count === 1 ? head : this.level + weight * (head - this.level);
    const eta = head - this.level - (timeScale(Math.max(0, this.level), site.gravity) ** 2 * curvature) / 2;
    this.variance += weight * (eta ** 2 - this.variance);

    const [before, crest] = this.last;
    this.last[0] = crest;
    this.last[1] = eta;
    this.trough = crest > 0 && eta <= 0 ? eta : Math.min(this.trough, eta);
    if (!(crest > 0 && crest > before && crest >= eta)) return undefined;
    const crestLevel = onDatum(this.level + site.sensorHeight + crest, site);
    return { height: crest - this.trough, crest, crestLevel, significantHeight: 4 * Math.sqrt(this.variance) };
  }
}
