import type { AlertRecord } from '../../model/alert.ts';
import {
  type ArmingRecord,
  isOfForecast,
  type RuleArming,
  ruleArming,
  UNARMED_AHEAD_RULE,
  UNARMED_RULE,
  type UnarmedReason,
} from '../../model/arming.ts';
import { roundTime } from '../../model/readings.ts';
import { resultId } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import { isMuted } from '../../model/site.ts';
import { LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import { LONGEST_FILL } from '../preview/early-estimate.ts';
import { BREAK_REACH, ROUGH_REACH, WAVE_REACH } from '../quality/doubts.ts';
import { lasting, SHORTEST } from '../quality/limits.ts';
import { givesWaves, isRough, isSlow, isSound, isUsable, type Sample } from '../quality/sample.ts';
import { FIRST_SPAN } from '../statistics/sea-state.ts';
import { UnarmedAlert } from './unarmed-alert.ts';

/** In ms: a fault this long blinds the rules that follow slow changes too. */
const LONG_FAULT = 60_000;
/** A slow gauge has a gap when a step is this many times the one before. */
const SLOW_GAP_IN_STEPS = 3;
/** In ms: no two records have one time. */
const INSTANT = 1;

/** What the detectors say of themselves. */
export interface Readiness {
  readonly waves: boolean;
  readonly freaks: boolean;
  readonly longWave: UnarmedReason | undefined;
  /** Why a rule with `ahead` cannot warn. */
  readonly forecast: UnarmedReason | undefined;
}

/** Why each family of rules cannot fire. Those on a sensor's silence and faults need nothing. */
type Reasons = Record<
  'waves' | 'freak' | 'level' | 'longWave' | 'hm0' | 'forecast' | 'other',
  UnarmedReason | undefined
>;

function isSame(a: Reasons, b: Reasons): boolean {
  return (
    a.waves === b.waves &&
    a.freak === b.freak &&
    a.level === b.level &&
    a.longWave === b.longWave &&
    a.hm0 === b.hm0 &&
    a.forecast === b.forecast &&
    a.other === b.other
  );
}

const FAMILY: Record<Rule['kind'], keyof Reasons> = {
  waveHeight: 'waves',
  crest: 'waves',
  solitary: 'waves',
  freak: 'freak',
  level: 'level',
  longWave: 'longWave',
  hm0: 'hm0',
  silent: 'other',
  faulty: 'other',
};

/** Says when each rule is armed and when it is not. */
export class Arming {
  private readonly last = { time: Number.NaN, step: Infinity, sound: Number.NaN };
  /** What has lately hidden single waves, and for how long yet. */
  private readonly upset: { reason?: UnarmedReason; until: number } = { until: -Infinity };
  /** When the readings resumed and this stretch began, and from when to when stretches have been long enough for a surface. */
  private readonly surface = { spellFrom: 0, stretchFrom: 0, until: -Infinity, since: 0 };
  private said: { time: number; reasons: (UnarmedReason | undefined)[] } = { time: -Infinity, reasons: [] };
  /** The reasons that `said` was made from, unless an upset has been told since. Few samples change them. */
  private saidFor: Reasons | undefined;
  /** Each has the rules that it is of. */
  private readonly alerts: { readonly alert: UnarmedAlert; readonly isAhead: boolean; rules: readonly RuleArming[] }[];

  constructor(
    private readonly sensor: string,
    private readonly rules: readonly Rule[],
    private readonly give: (record: ArmingRecord | AlertRecord) => void,
  ) {
    const ahead = { alert: new UnarmedAlert(sensor, UNARMED_AHEAD_RULE), isAhead: true, rules: [] };
    const usual = { alert: new UnarmedAlert(sensor, UNARMED_RULE), isAhead: false, rules: [] };
    this.alerts = rules.some((rule) => rule.ahead) ? [usual, ahead] : [usual];
  }

  take(sample: Sample, readiness: Readiness): void {
    const { last } = this;
    const step = sample.time - last.time || 0;
    const isLongGap = step > Math.max(LONGEST_CARRY, isSlow(sample) ? SLOW_GAP_IN_STEPS * last.step : 0);
    this.lookForUpset(sample, step, isLongGap);
    if (!(sample.time - last.sound <= LONGEST_CARRY)) this.surface.spellFrom = sample.time;
    this.noteSurface(sample);
    const reasons = this.reasonsAt(sample, readiness);
    if (!this.saidFor || !isSame(this.saidFor, reasons)) this.sayReasons(sample.time, reasons);
    for (const { alert, rules } of this.alerts) {
      const state = alert.follow(sample, isLongGap ? 0 : step, rules);
      if (state) this.give(state);
    }

    last.time = sample.time;
    last.step = step || Infinity;
    if (Number.isNaN(last.sound) || isSound(sample)) last.sound = sample.time;
  }

  private lookForUpset(sample: Sample, step: number, isLongGap: boolean): void {
    const isBreak = !isUsable(sample) || (sample.opens !== undefined && step > 0 && (!isSlow(sample) || isLongGap));
    if (isBreak || isRough(sample)) this.noteUpset(sample, step, isLongGap);
  }

  /** An upset also hides the crests just before it, so its record is dated back. */
  private noteUpset(sample: Sample, step: number, isLongGap: boolean): void {
    const reason = !isSound(sample) || sample.condition === 'step' ? sample.condition : 'gap';
    const reach = (timeScales: number): number => lasting(timeScales, sample) || 0;
    const before = reach(isRough(sample) ? ROUGH_REACH : BREAK_REACH);
    // After a gap that cannot be filled, the first crest has lost its trough.
    const hasLostTrough = sample.time - this.last.sound > LONGEST_FILL && !isRough(sample);
    this.upset.reason = reason;
    this.upset.until = Math.max(this.upset.until, sample.time + (hasLostTrough ? reach(WAVE_REACH / 2) : before));

    const isHidden = (rule: Rule): boolean =>
      ['waves', 'freak'].includes(FAMILY[rule.kind]) || (isLongGap && FAMILY[rule.kind] !== 'other');
    const { reasons } = this.said;
    this.saidFor = undefined;
    if (step > 0) this.say(this.last.time - before, (rule, i) => reasons[i] ?? (isHidden(rule) ? reason : undefined));
  }

  private noteSurface(sample: Sample): void {
    const { surface } = this;
    const { time } = sample;
    if (sample.opens) surface.stretchFrom = time;
    // The depth is looked at only while it matters.
    const isLongEnough =
      surface.until >= surface.stretchFrom || time - surface.stretchFrom >= lasting(SHORTEST.stretch, sample);
    if (!givesWaves(sample) || !isLongEnough) return;
    if (time - surface.until > sample.site.seaStateSpan * MS_PER_SECOND) surface.since = surface.stretchFrom;
    surface.until = time;
  }

  private reasonsAt(sample: Sample, readiness: Readiness): Reasons {
    const { time, site, limit } = sample;
    const { upset, surface, last } = this;
    const other = isMuted(site, time) ? 'muted' : undefined;
    const slow = other ?? (!isSound(sample) && time - last.sound > LONG_FAULT ? sample.condition : undefined);
    const waves =
      other ?? limit ?? (time <= upset.until ? upset.reason : undefined) ?? (readiness.waves ? undefined : 'starting');

    const firstSpan = Math.min(FIRST_SPAN, site.seaStateSpan * MS_PER_SECOND);
    const hasSurface = time - surface.until <= FIRST_SPAN;
    const isFull = hasSurface && time - surface.since >= firstSpan;
    const awaited = !hasSurface && time - surface.spellFrom > FIRST_SPAN ? 'too-short' : 'starting';
    return {
      other,
      waves,
      freak: waves ?? (readiness.freaks ? undefined : 'starting'),
      level: slow ?? (site.elevation === undefined ? 'no-elevation' : undefined),
      longWave: slow ?? readiness.longWave,
      hm0: slow ?? limit ?? (isFull ? undefined : awaited),
      forecast: readiness.forecast,
    };
  }

  private sayReasons(time: number, reasons: Reasons): void {
    this.say(time, (rule) => reasons[FAMILY[rule.kind]] ?? (rule.ahead ? reasons.forecast : undefined));
    this.saidFor = reasons;
  }

  private say(at: number, reasonOf: (rule: Rule, index: number) => UnarmedReason | undefined): void {
    const { sensor, rules, said } = this;
    if (said.reasons.length > 0 && rules.every((rule, i) => reasonOf(rule, i) === said.reasons[i])) return;
    const time = roundTime(Math.max(at, said.time + INSTANT));
    const reasons = rules.map(reasonOf);
    const armings = rules.map((rule, i) => ruleArming(rule, reasons[i]));
    this.said = { time, reasons };
    for (const one of this.alerts) one.rules = armings.filter(({ reason }) => isOfForecast(reason) === one.isAhead);
    this.give({ type: 'arming', id: resultId(sensor, 'arming', time), sensor, time, rules: armings });
  }
}
