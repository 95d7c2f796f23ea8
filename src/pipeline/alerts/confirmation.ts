import { type AlertRecord, type AlertState, alertIdOf, alertRecord } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import { roundTime } from '../../model/readings.ts';
import type { Result, SegmentRecord, SurfaceRecord, WaveRecord } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import type { Site } from '../../model/site.ts';
import { isNearBreaking } from '../../solver/statistics/breaking.ts';
import { timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Doubts } from '../quality/doubts.ts';
import { roundedLength } from '../to-records.ts';
import type { EarlyWave } from './early-detector.ts';
import { type ExpectedWave, NOT_READ, TIMING_ERROR } from './expected-waves.ts';
import type { Flood } from './floods.ts';
import { RecentSea } from './recent-sea.ts';
import { isWaveRule, measure, meets, type WaveFacts, withoutTrough } from './wave-rules.ts';

/** An early alert that no wave has answered when the surface is this far on, in ms, is settled without one. */
const LONGEST_WAIT = 120_000;
/** In ms. A longer wave is several that ride on a flood or a drawdown, and it answers only for its own crest. */
const LONGEST_SWELL = 60_000;
const SAME_CREST = 3000;
/** Doubts are remembered for this long behind the surface, in ms. */
const DOUBT_MEMORY = 600_000;

/** A wave as the final surface has it. */
interface Final extends WaveFacts, Pick<WaveRecord, 'time' | 'peakTime' | 'start' | 'end' | 'quality' | 'breaking'> {
  /** A segment has its own, as it may come before any surface. */
  readonly depth?: number;
}

/** Raises expected and early alerts, and confirms or retracts each when the surface is final. A wave that had none is confirmed too. */
export class Confirmation {
  private pending: AlertRecord[] = [];
  /** Only a freak needs it. */
  private readonly sea: RecentSea | undefined;
  private surfaceUntil = -Infinity;
  private depth = 0;

  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly rules: readonly Rule[],
    private readonly doubts: Doubts,
    private readonly floods: readonly Flood[],
  ) {
    if (rules.some(({ kind }) => kind === 'freak')) this.sea = new RecentSea();
  }

  raise(wave: EarlyWave | ExpectedWave): AlertRecord[] {
    const raised = wave.rules.filter(isWaveRule).map((rule) => {
      if (wave.type === 'expected') return { ...this.alertOf(rule, 'expected', wave, wave.seenUntil), ...wave.outlook };
      return this.alertOf(rule, 'early', wave, wave.seenUntil, this.takeExpected(rule, wave.time));
    });
    this.pending.push(...raised);
    return raised;
  }

  /** The alerts that a record settles. */
  follow(record: Result): AlertRecord[] {
    if (record.type === 'surface') return this.followSurface(record);
    if (record.type === 'wave') return this.judgeWave(record);
    return record.type === 'segment' && record.kind === 'solitary' ? this.judgeSolitary(record) : [];
  }

  flush(): AlertRecord[] {
    return [...this.settleUnanswered(Infinity), ...this.floods.flatMap((flood) => flood.flush())];
  }

  /** The warning of a crest that has now come. Its early alert takes its id, and its place among those that wait. */
  private takeExpected(rule: Rule, time: number): AlertRecord | undefined {
    const expected = this.pending.find(
      (alert) => alert.state === 'expected' && alert.rule === rule.name && Math.abs(alert.time - time) <= TIMING_ERROR,
    );
    if (expected) this.pending = this.pending.filter((alert) => alert !== expected);
    return expected;
  }

  private followSurface(surface: SurfaceRecord): AlertRecord[] {
    const { time, eta, depth } = surface;
    const from = time[0];
    this.sea?.addSurface(time, eta);
    const settled = this.settleUnanswered(from - LONGEST_WAIT);
    this.doubts.forgetBefore(from - DOUBT_MEMORY);
    this.depth = depth[0] ?? this.depth;
    this.surfaceUntil = time[time.length - 1];
    return [...settled, ...this.floods.flatMap((flood) => flood.followSurface(surface))];
  }

  private judgeWave(wave: WaveRecord): AlertRecord[] {
    const { sea, rules, floods, depth, surfaceUntil } = this;
    if (rules.length + floods.length === 0) return [];
    const significantHeight = sea?.significantHeight ?? Number.NaN;
    const { time, peakTime, start, end, height, crest, quality, breaking } = wave;
    const crestLevel = wave.crestLevel ?? Number.NaN;
    const final = { time, peakTime, start, end, height, crest, quality, breaking, crestLevel, significantHeight };
    // A sea that is building only raises the threshold, so most waves need no look at it.
    const isOfNote = this.pending.length > 0 || rules.some((rule) => meets(rule, final));
    const settled = isOfNote ? this.settleAll(final) : [];
    return settled.concat(floods.flatMap((flood) => flood.followWave(wave, depth, surfaceUntil)));
  }

  private settleAll(wave: Final): AlertRecord[] {
    const significantHeight = Math.max(wave.significantHeight, this.sea?.builtUpTo(wave.time) ?? 0);
    return this.rules
      .filter(({ kind }) => kind !== 'solitary')
      .flatMap((rule) => this.settle(rule, { ...wave, significantHeight }, this.surfaceUntil));
  }

  private judgeSolitary({ start, end, peakTime, crestTime, crest, depth, quality }: SegmentRecord): AlertRecord[] {
    const size = crest ?? Number.NaN;
    const facts = { height: size, crest: size, crestLevel: Number.NaN, significantHeight: Number.NaN };
    const breaking = isNearBreaking(size, Infinity, depth, this.site);
    const final = { ...facts, start, end, peakTime, time: crestTime ?? peakTime, quality, breaking, depth };
    return this.rules.filter(({ kind }) => kind === 'solitary').flatMap((rule) => this.settle(rule, final, end));
  }

  /** Of several early alerts in one wave, the nearest to its crest stands. */
  private settle(rule: Rule, wave: Final, seenUntil: number): AlertRecord[] {
    const reach = wave.end - wave.start > LONGEST_SWELL ? SAME_CREST : Infinity;
    const isOwn = ({ rule: name, time }: AlertRecord): boolean =>
      name === rule.name && time >= wave.start && time < wave.end && Math.abs(time - wave.time) < reach;
    const own = this.pending.filter(isOwn).sort((a, b) => Math.abs(a.time - wave.time) - Math.abs(b.time - wave.time));
    if (own.length > 0) this.pending = this.pending.filter((early) => !isOwn(early));

    const stands = meets(rule, wave) && this.isReadWell(rule, wave);
    const answer = (early: AlertRecord | undefined, state: AlertState): AlertRecord =>
      this.alertOf(rule, state, wave, Math.max(seenUntil, early?.seenUntil ?? seenUntil), early);
    const retracted = own.slice(stands ? 1 : 0).map((early) => answer(early, 'retracted'));
    return stands ? [answer(own.at(0), 'confirmed'), ...retracted] : retracted;
  }

  private unitAt(depth = this.depth): number {
    return timeScale(depth, this.site.gravity) * MS_PER_SECOND;
  }

  private isReadWell(rule: Rule, wave: Final): boolean {
    const { doubts } = this;
    const unit = this.unitAt(wave.depth);
    return (
      doubts.isCrestRead(wave.time, unit) &&
      (!doubts.isTroughRough(wave.time, unit) || meets(rule, withoutTrough(wave)))
    );
  }

  /** The final surface has no wave where a gap has cut it, or where it stays on one side of the mean. There the early estimate stands, as suspect. */
  private settleUnanswered(before: number): AlertRecord[] {
    const unanswered = this.pending.filter(({ time }) => time < before);
    if (unanswered.length > 0) this.pending = this.pending.filter(({ time }) => time >= before);
    const { doubts } = this;
    const unit = this.unitAt();
    return unanswered.map(({ type, id, secondsToGo, source, skill, ...early }) => {
      const { time, value, threshold, kind } = early;
      const seenUntil = Math.max(early.seenUntil, this.surfaceUntil);
      if (early.state === 'expected') {
        const why = doubts.isCrestRead(time, unit) ? {} : NOT_READ;
        return alertRecord({ ...early, state: 'retracted', value: null, seenUntil, ...why });
      }
      if (kind === 'solitary' || doubts.isRoughAt(time, unit))
        return alertRecord({ ...early, state: 'retracted', value: null, seenUntil });
      const state = (value ?? -Infinity) >= (threshold ?? Infinity) ? 'confirmed' : 'retracted';
      return alertRecord({ ...early, state, quality: QUALITY.suspect, seenUntil });
    });
  }

  private alertOf(
    rule: Rule,
    state: AlertState,
    wave: Omit<Final, 'start' | 'end'>,
    seenUntil: number,
    early?: AlertRecord,
  ): AlertRecord {
    const { sensor } = this;
    const { value, threshold } = measure(rule, wave);
    const peakTime = early?.peakTime ?? wave.peakTime;
    const known = (length: number): number | null => (Number.isFinite(length) ? roundedLength(length) : null);
    return alertRecord({
      sensor,
      alertId: alertIdOf(sensor, rule.name, peakTime),
      rule: rule.name,
      kind: rule.kind,
      state,
      time: roundTime(wave.time),
      peakTime,
      seenUntil,
      value: known(value),
      threshold: known(threshold),
      quality: wave.quality,
      ...(wave.breaking !== undefined && { breaking: wave.breaking }),
    });
  }
}
