import { ignoreElements, type OperatorFunction } from 'rxjs';
import { showsCrests } from '../../model/quality.ts';
import type { Rule } from '../../model/rule.ts';
import { onDatum, withCurrentAt } from '../../model/site.ts';
import { earlyWave } from '../../solver/early-wave.ts';
import { timeScale, timeScaleUnder } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { isUsable, type Sample } from '../quality/sample.ts';
import { type Stage, staged } from '../stage.ts';
import { meets, type WaveFacts } from './wave-rules.ts';

/** In ms: the record that the forecast and the spectrum are fitted to, and the least of it that can show a freak. */
const HISTORY = { time: 512_000, forFreaks: 300_000, samples: 8192 };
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
/** A flagged sample spoils the waves within this many √(d/g) after it. */
const DOUBT_REACH = 12;
/** A wave is solitary if its trough is under this share of its crest, and its crest is this many significant heights. */
const SOLITARY = { trough: 0.15, crest: 1.5 };

export interface EarlyWave extends WaveFacts {
  readonly type: 'early';
  readonly time: number;
  /** Of the sample at the rough crest. */
  readonly peakTime: number;
  readonly seenUntil: number;
  /** Those that it seems to meet. */
  readonly rules: readonly Rule[];
}

/** Estimates each wave that may meet a rule, within seconds of its crest. */
export function earlyWaves(rules: readonly Rule[], wavesFrom: number): OperatorFunction<readonly Sample[], EarlyWave> {
  if (rules.length === 0) return ignoreElements();
  return staged(() => new EarlyDetector(rules, wavesFrom));
}

class EarlyDetector implements Stage<readonly Sample[], EarlyWave> {
  /** The stretch so far. Only numbers are kept, as a thousand sensors each have one. */
  private heads: number[] = [];
  /** Of the last few, as far back as a rough crest can lie. */
  private times: number[] = [];
  private rough = new RoughSurface();
  /** The rough crests that wait to be judged. */
  private candidates: number[] = [];
  private lastCrest = -Infinity;
  private lastDoubt = -Infinity;

  constructor(
    private readonly rules: readonly Rule[],
    private readonly wavesFrom: number,
  ) {}

  push(samples: readonly Sample[]): Iterable<EarlyWave> {
    const waves: EarlyWave[] = [];
    for (const sample of samples) {
      const givesWaves = isUsable(sample) && !sample.limit && sample.time >= this.wavesFrom;
      if (sample.opens || (!givesWaves && this.heads.length > 0)) this.startAfresh();
      if (!givesWaves) continue;

      this.remember(sample);
      const unit = timeScaleUnder(this.rough.level || sample.head, sample.site) * MS_PER_SECOND;
      const wait = Math.min(WAIT.time, WAIT.timeScales * unit);
      this.look(sample, Math.min(unit, wait) / 2);
      while (this.candidates.length > 0 && sample.time >= this.candidates[0] + wait) {
        const [peakTime] = this.candidates.splice(0, 1);
        if (peakTime - this.lastDoubt > DOUBT_REACH * unit) waves.push(...this.judge(peakTime, sample, wait));
      }
    }
    return waves;
  }

  private startAfresh(): void {
    this.times = [];
    this.heads = [];
    this.rough = new RoughSurface();
    this.candidates = [];
  }

  private remember(sample: Sample): void {
    if (!showsCrests(sample.condition)) this.lastDoubt = sample.time;
    this.times.push(sample.time);
    while (this.times[0] < sample.time - WAIT.time - 3 * sample.interval) this.times.shift();
    const kept = historyLength(sample);
    if (this.heads.push(sample.head) >= SPARE_HISTORY * kept) this.heads = this.heads.slice(-kept);
  }

  private look(sample: Sample, reach: number): void {
    const { heads } = this;
    const steps = Math.max(1, Math.round(reach / sample.interval));
    const centre = heads.length - 1 - steps;
    if (centre <= steps) return;
    const curvature =
      (heads[centre - steps] - 2 * heads[centre] + sample.head) / ((steps * sample.interval) / MS_PER_SECOND) ** 2;
    const wave = this.rough.add(heads[centre], curvature, sample);
    if (!wave) return;
    const mayMeet = (rule: Rule): boolean =>
      meets(rule, wave, rule.kind === 'freak' ? ROUGHNESS.relative : ROUGHNESS.absolute);
    if (this.rules.some(mayMeet)) this.candidates.push(this.times[this.times.length - steps - 2]);
  }

  private *judge(peakTime: number, now: Sample, wait: number): Iterable<EarlyWave> {
    const [age, search] = [now.time - peakTime, Math.max(SEARCH * wait, now.interval)].map(
      (time) => time / MS_PER_SECOND,
    );
    const heads = new Float64Array(this.heads.slice(-historyLength(now)));
    const ages = { least: Math.max(0, age - search), greatest: age + search };
    const found = earlyWave(heads, now.interval / MS_PER_SECOND, ages, withCurrentAt(now.site, now.time));
    if (!found) return;

    // Noise can give one crest several rough ones.
    const time = now.time - found.age * MS_PER_SECOND;
    if (time - this.lastCrest < wait) return;
    const { crest, trough, level, significantHeight } = found;
    const crestLevel = onDatum(level + now.site.sensorHeight + crest, now.site);
    const wave = { height: crest - trough, crest, crestLevel, significantHeight };
    const applies = {
      freak: heads.length >= Math.min(HISTORY.forFreaks / now.interval, HISTORY.samples),
      solitary: -trough < SOLITARY.trough * crest && crest > SOLITARY.crest * significantHeight,
    } as Partial<Record<Rule['kind'], boolean>>;
    const rules = this.rules.filter((rule) => (applies[rule.kind] ?? true) && meets(rule, wave, BENEFIT_OF_DOUBT));
    if (rules.length === 0) return;
    this.lastCrest = time;
    yield { type: 'early', ...wave, time, peakTime, seenUntil: now.seenUntil, rules };
  }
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
