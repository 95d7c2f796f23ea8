import type { OperatorFunction } from 'rxjs';
import { type AlertRecord, type AlertState, alertIdOf, alertRecord } from '../../records/alert.ts';
import { showsCrests } from '../../records/conditions.ts';
import { QUALITY } from '../../records/quality.ts';
import { roundTime } from '../../records/readings.ts';
import type { Result, SegmentRecord, SurfaceRecord, WaveRecord } from '../../records/results.ts';
import type { Rule } from '../../records/rule.ts';
import type { Site } from '../../records/site.ts';
import { isNearBreaking } from '../../solver/statistics/breaking.ts';
import { timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Sample } from '../quality/sample.ts';
import { type Stage, staged } from '../stage.ts';
import { roundedLength } from '../to-records.ts';
import type { EarlyWave } from './early-waves.ts';
import { RecentSea } from './recent-sea.ts';
import { measure, meets, type WaveFacts } from './wave-rules.ts';

/** An early alert that no wave has answered when the surface is this far on, in ms, is retracted. */
const LONGEST_WAIT = 120_000;
/** In √(d/g): a flagged sample spoils a crest from this far before it, which takes in its trough, to this far after. */
const DOUBT_REACH = { before: 20, after: 6 };
/** Doubts are remembered for this long behind the surface, in ms. */
const DOUBT_MEMORY = 600_000;

/** The samples tell which readings were flagged. They, and the early waves, come before the records of their time. */
export type Sighting = EarlyWave | Result | readonly Sample[];

/** Raises early alerts, and confirms or retracts each when the surface is final. A wave that had none is confirmed too. */
export function waveAlerts(
  sensor: string,
  site: Site,
  rules: readonly Rule[],
): OperatorFunction<Sighting, AlertRecord> {
  return staged(() => new Referee(sensor, site, rules));
}

/** A wave as the final surface has it. */
interface Final extends WaveFacts, Pick<WaveRecord, 'time' | 'peakTime' | 'start' | 'end' | 'quality'> {
  readonly breaking?: boolean;
}

class Referee implements Stage<Sighting, AlertRecord> {
  private pending: AlertRecord[] = [];
  /** Spans of flagged readings, and the ends of stretches. */
  private doubts: { from: number; to: number }[] = [];
  private lastSample: Sample | undefined;
  private readonly sea = new RecentSea();
  private surfaceUntil = -Infinity;
  private depth = 0;

  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly rules: readonly Rule[],
  ) {}

  push(sighting: Sighting): Iterable<AlertRecord> {
    if (!('type' in sighting)) return this.noteDoubts(sighting);
    if (sighting.type === 'early') return this.raise(sighting);
    if (sighting.type === 'surface') return this.follow(sighting);
    if (sighting.type === 'wave') return this.judgeWave(sighting);
    return sighting.type === 'segment' && sighting.kind === 'solitary' ? this.judgeSolitary(sighting) : [];
  }

  flush(): Iterable<AlertRecord> {
    return this.retractUnanswered(Infinity);
  }

  private noteDoubts(samples: readonly Sample[]): AlertRecord[] {
    for (const sample of samples) {
      const before = this.lastSample;
      this.lastSample = sample;
      if (showsCrests(sample.condition) && !sample.opens) continue;
      const from = sample.opens && before ? before.time : sample.time;
      const last = this.doubts.at(-1);
      if (last && last.to === before?.time) last.to = sample.time;
      else this.doubts.push({ from, to: sample.time });
    }
    return [];
  }

  private raise(wave: EarlyWave): AlertRecord[] {
    const raised = wave.rules.map((rule) =>
      this.alertOf(rule, 'early', { ...wave, quality: QUALITY.good }, wave.seenUntil),
    );
    this.pending.push(...raised);
    return raised;
  }

  private follow(surface: SurfaceRecord): AlertRecord[] {
    const { time, depth } = surface;
    const [from, to] = [time[0], time[time.length - 1]];
    this.sea.add(surface);
    this.doubts = this.doubts.filter((doubt) => doubt.to > from - DOUBT_MEMORY);
    this.depth = depth[0] ?? this.depth;
    this.surfaceUntil = to;
    return this.retractUnanswered(from - LONGEST_WAIT);
  }

  private judgeWave(wave: WaveRecord): AlertRecord[] {
    const { time, peakTime, start, end, quality, breaking, height, crest, crestLevel } = wave;
    const { significantHeight } = this.sea;
    const final = {
      time,
      peakTime,
      start,
      end,
      quality,
      breaking,
      height,
      crest,
      crestLevel: crestLevel ?? Number.NaN,
      significantHeight,
    };
    return this.rules
      .filter(({ kind }) => kind !== 'solitary')
      .flatMap((rule) => this.settle(rule, final, this.surfaceUntil));
  }

  private judgeSolitary({ start, end, peakTime, crestTime, crest, depth, quality }: SegmentRecord): AlertRecord[] {
    const size = crest ?? Number.NaN;
    const facts = { height: size, crest: size, crestLevel: Number.NaN, significantHeight: Number.NaN };
    const breaking = isNearBreaking(size, Infinity, depth, this.site);
    const final = { ...facts, start, end, peakTime, time: crestTime ?? peakTime, quality, breaking };
    return this.rules.filter(({ kind }) => kind === 'solitary').flatMap((rule) => this.settle(rule, final, end));
  }

  /** Of several early alerts in one wave, the nearest to its crest stands. */
  private settle(rule: Rule, wave: Final, seenUntil: number): AlertRecord[] {
    const isOwn = (early: AlertRecord): boolean =>
      early.rule === rule.name && early.time >= wave.start && early.time < wave.end;
    const own = this.pending.filter(isOwn).sort((a, b) => Math.abs(a.time - wave.time) - Math.abs(b.time - wave.time));
    if (own.length > 0) this.pending = this.pending.filter((early) => !isOwn(early));

    const stands = meets(rule, wave) && !this.isFlagged(wave.time);
    const answer = (early: AlertRecord | undefined, state: AlertState): AlertRecord =>
      this.alertOf(rule, state, wave, Math.max(seenUntil, early?.seenUntil ?? seenUntil), early);
    const retracted = own.slice(stands ? 1 : 0).map((early) => answer(early, 'retracted'));
    return stands ? [answer(own.at(0), 'confirmed'), ...retracted] : retracted;
  }

  private isFlagged(crestTime: number): boolean {
    const unit = timeScale(this.depth || (this.lastSample?.head ?? 0), this.site.gravity) * MS_PER_SECOND;
    const isAtEnd = (this.lastSample?.time ?? -Infinity) < crestTime + DOUBT_REACH.after * unit;
    return (
      isAtEnd ||
      this.doubts.some(
        ({ from, to }) => from <= crestTime + DOUBT_REACH.after * unit && to >= crestTime - DOUBT_REACH.before * unit,
      )
    );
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
