import { type AlertRecord, type AlertState, alertIdOf, alertRecord } from '../../model/alert.ts';
import { QUALITY, showsCrests } from '../../model/quality.ts';
import { roundTime } from '../../model/readings.ts';
import type { Result, SegmentRecord, SurfaceRecord, WaveRecord } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import type { Site } from '../../model/site.ts';
import { isNearBreaking } from '../../solver/statistics/breaking.ts';
import { timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Sample } from '../quality/sample.ts';
import { roundedLength } from '../to-records.ts';
import type { EarlyWave } from './early-detector.ts';
import { RecentSea } from './recent-sea.ts';
import { measure, meets, type WaveFacts } from './wave-rules.ts';

/** An early alert that no wave has answered when the surface is this far on, in ms, is retracted. */
const LONGEST_WAIT = 120_000;
/** In √(d/g): a flagged sample spoils a crest from this far before it, which takes in its trough, to this far after. */
const DOUBT_REACH = { before: 20, after: 6 };
/** Doubts are remembered for this long behind the surface, in ms. */
const DOUBT_MEMORY = 600_000;

/** Where the readings were flagged, or a stretch ended. It learns of them before the records of their time come. */
export class Doubts {
  private spans: { from: number; to: number }[] = [];
  private checkedUntil = -Infinity;

  add(samples: readonly Sample[]): void {
    for (const { time, condition, opens } of samples) {
      const before = this.checkedUntil;
      this.checkedUntil = time;
      if (showsCrests(condition) && !opens) continue;
      const last = this.spans.at(-1);
      if (last?.to === before) last.to = time;
      else this.spans.push({ from: opens && before > -Infinity ? before : time, to: time });
    }
  }

  /** Whether any lies between two times. So does the end of the readings. */
  touches(start: number, end: number): boolean {
    return this.checkedUntil < end || this.spans.some(({ from, to }) => from <= end && to >= start);
  }

  forgetBefore(time: number): void {
    this.spans = this.spans.filter(({ to }) => to > time);
  }
}

/** A wave as the final surface has it. */
interface Final extends WaveFacts, Pick<WaveRecord, 'time' | 'peakTime' | 'start' | 'end' | 'quality' | 'breaking'> {
  /** A segment has its own, as it may come before any surface. */
  readonly depth?: number;
}

/** Raises early alerts, and confirms or retracts each when the surface is final. A wave that had none is confirmed too. */
export class Confirmation {
  private pending: AlertRecord[] = [];
  private readonly sea = new RecentSea();
  private surfaceUntil = -Infinity;
  private depth = 0;

  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly rules: readonly Rule[],
    private readonly doubts: Doubts,
  ) {}

  raise(wave: EarlyWave): AlertRecord[] {
    const raised = wave.rules.map((rule) =>
      this.alertOf(rule, 'early', { ...wave, quality: QUALITY.good }, wave.seenUntil),
    );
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
    return this.retractUnanswered(Infinity);
  }

  private followSurface(surface: SurfaceRecord): AlertRecord[] {
    const { time, depth } = surface;
    const [from, to] = [time[0], time[time.length - 1]];
    this.sea.add(surface);
    this.doubts.forgetBefore(from - DOUBT_MEMORY);
    this.depth = depth[0] ?? this.depth;
    this.surfaceUntil = to;
    return this.retractUnanswered(from - LONGEST_WAIT);
  }

  private judgeWave(wave: WaveRecord): AlertRecord[] {
    const final = { ...wave, crestLevel: wave.crestLevel ?? Number.NaN, significantHeight: this.sea.significantHeight };
    return this.rules
      .filter(({ kind }) => kind !== 'solitary')
      .flatMap((rule) => this.settle(rule, final, this.surfaceUntil));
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
    const isOwn = (early: AlertRecord): boolean =>
      early.rule === rule.name && early.time >= wave.start && early.time < wave.end;
    const own = this.pending.filter(isOwn).sort((a, b) => Math.abs(a.time - wave.time) - Math.abs(b.time - wave.time));
    if (own.length > 0) this.pending = this.pending.filter((early) => !isOwn(early));

    const stands = meets(rule, wave) && !this.isFlagged(wave);
    const answer = (early: AlertRecord | undefined, state: AlertState): AlertRecord =>
      this.alertOf(rule, state, wave, Math.max(seenUntil, early?.seenUntil ?? seenUntil), early);
    const retracted = own.slice(stands ? 1 : 0).map((early) => answer(early, 'retracted'));
    return stands ? [answer(own.at(0), 'confirmed'), ...retracted] : retracted;
  }

  private isFlagged({ time, depth = this.depth }: Final): boolean {
    const unit = timeScale(depth, this.site.gravity) * MS_PER_SECOND;
    return this.doubts.touches(time - DOUBT_REACH.before * unit, time + DOUBT_REACH.after * unit);
  }

  private retractUnanswered(before: number): AlertRecord[] {
    const unanswered = this.pending.filter(({ time }) => time < before);
    if (unanswered.length > 0) this.pending = this.pending.filter(({ time }) => time >= before);
    return unanswered.map(({ type, id, ...early }) =>
      alertRecord({
        ...early,
        state: 'retracted',
        value: null,
        seenUntil: Math.max(early.seenUntil, this.surfaceUntil),
      }),
    );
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
