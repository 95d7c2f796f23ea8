import { type AlertRecord, asStateOf, conditionAlert, type Finding } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import { roundTime } from '../../model/readings.ts';
import type { SurfaceRecord, WaveRecord } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import { onDatum, type Site } from '../../model/site.ts';
import { timeScale } from '../../solver/water.ts';
import { LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import type { Doubts } from '../quality/doubts.ts';
import { isSound, type Sample } from '../quality/sample.ts';
import { roundedLength } from '../to-records.ts';
import type { EarlyWave } from './early-detector.ts';
import { type ExpectedWave, NOT_READ, TIMING_ERROR } from './expected-waves.ts';

/** In ms: the water has fallen when it has been seen under the threshold for this long, which is a group of waves or two. */
const FALLEN_FOR = 120_000;
/** In ms: an early alert comes within this of the water that it is of. */
const EARLY_DELAY = 3000;

/** From an early alert until the readings show that the water has fallen. */
interface Episode {
  readonly early: AlertRecord;
  end: number;
  isAnswered: boolean;
}

/**
 * One `level` rule. The readings raise it early, the final surface confirms it, and it is one alert until the water
 * falls. The readings run ahead of the surface by any amount, so the two meet only through the episodes' times.
 */
export class Flood {
  private episodes: Episode[] = [];
  private readonly readings = { until: Number.NaN, underFor: 0 };
  /** A warning that the readings have yet to bear out, and the time of the last crest that it stands for. */
  private expected: { readonly alert: AlertRecord; until: number; isUnread: boolean } | undefined;
  private lastOver = -Infinity;
  /** The first alert of the flood that the final surface is in. */
  private current: AlertRecord | undefined;

  constructor(
    private readonly sensor: string,
    private readonly site: Site,
    private readonly rule: Rule,
    private readonly doubts: Doubts,
  ) {}

  /** Takes a wave to come. The crests of one flood have one warning. */
  expect({ rules, time, peakTime, crestLevel, seenUntil, quality, outlook }: ExpectedWave): AlertRecord | undefined {
    if (!rules.includes(this.rule) || this.episodes.at(-1)?.end === Infinity) return undefined;
    if (this.expected) {
      this.expected.until = Math.max(this.expected.until, time);
      return undefined;
    }
    const finding = { time: roundTime(time), peakTime, value: crestLevel, seenUntil, quality };
    const alert = this.alertOf({ state: 'expected', ...finding });
    this.expected = { alert, until: time, isUnread: false };
    return { ...alert, ...outlook };
  }

  /** Takes a checked reading, with the waves that have just been estimated. The head alone never overstates a crest. */
  watch(sample: Sample, waves: readonly EarlyWave[]): AlertRecord | undefined {
    if (!isSound(sample)) return undefined;
    const { time, head, site, seenUntil, condition, remark } = sample;
    const { readings } = this;
    const episode = this.episodes.at(-1);
    const isOn = episode?.end === Infinity;
    // A gap says nothing of the water.
    readings.underFor += Math.min(time - readings.until, FALLEN_FOR / 2) || 0;
    if (this.expected && time - readings.until > EARLY_DELAY) this.expected.isUnread = true;
    readings.until = time;

    const level = onDatum(head + site.sensorHeight, site);
    const isOver = level >= this.rule.threshold;
    const wave = waves.find(({ rules }) => rules.includes(this.rule));
    if (!isOver && !wave) {
      if (isOn && readings.underFor >= FALLEN_FOR) episode.end = time;
      const hasPassed = time > (this.expected?.until ?? Infinity) + TIMING_ERROR + EARLY_DELAY;
      return hasPassed ? this.retractExpected(seenUntil, this.expected?.isUnread) : undefined;
    }
    readings.underFor = 0;
    if (isOn) return undefined;

    const quality = condition === 'ok' && remark !== 'old-barometer' ? QUALITY.good : QUALITY.suspect;
    const found =
      wave && !isOver ? { time: wave.time, peakTime: wave.peakTime, value: wave.crestLevel } : { time, value: level };
    const named = this.expected && { peakTime: this.expected.alert.peakTime };
    const early = this.alertOf({ state: 'early', ...found, ...named, seenUntil, quality });
    this.expected = undefined;
    this.episodes.push({ early, end: Infinity, isAnswered: false });
    return early;
  }

  /** A wave's crest may lie between two samples that are both under the threshold. */
  followWave({ crestLevel, time, peakTime, quality }: WaveRecord, depth: number, seenUntil: number): AlertRecord[] {
    if (crestLevel === null || crestLevel < this.rule.threshold || this.isRoughAt(time, depth)) return [];
    return this.confirm({ time, peakTime, value: crestLevel, quality, seenUntil });
  }

  followSurface({ time, level = [], eta, depth, quality }: SurfaceRecord): AlertRecord[] {
    const seenUntil = time[time.length - 1];
    let highest = { time: seenUntil, value: -Infinity, quality: 0 };
    for (const [i, mean] of level.entries()) {
      const value = mean === null ? -Infinity : mean + (eta[i] ?? 0);
      if (value <= highest.value || (quality[i] !== QUALITY.good && this.isRoughAt(time[i], depth[i] ?? 0))) continue;
      // A level that has no η beside it, as on a slow gauge, is none the worse for that.
      highest = { time: time[i], value, quality: quality[i] === QUALITY.notEvaluated ? QUALITY.good : quality[i] };
    }
    const ended = this.endEpisodes(time[0]);
    if (highest.value >= this.rule.threshold) return [...ended, ...this.confirm({ ...highest, seenUntil })];

    const hasFallen = highest.value > -Infinity && time[0] - this.lastOver >= LONGEST_CARRY && !this.episodeAt(time[0]);
    if (!hasFallen) return ended;
    this.current = undefined;
    return [...ended, this.alertOf({ state: 'cleared', ...highest, seenUntil })];
  }

  /** Retracts what the surface has not borne out by the end of the readings. */
  flush(): AlertRecord[] {
    for (const episode of this.episodes) episode.end = Math.min(episode.end, this.readings.until);
    const unread = this.retractExpected(this.readings.until, true);
    return [...this.endEpisodes(Infinity), ...(unread ? [unread] : [])];
  }

  private retractExpected(seenUntil: number, isUnread = false): AlertRecord | undefined {
    const alert = this.expected?.alert;
    this.expected = undefined;
    const why = isUnread ? NOT_READ : { detail: 'the water stayed under the level' };
    return alert && asStateOf(alert, { ...alert, state: 'retracted', value: null, seenUntil, ...why });
  }

  private confirm(
    finding: Required<Pick<Finding, 'time' | 'value' | 'quality' | 'seenUntil'>> & Partial<Finding>,
  ): AlertRecord[] {
    const { time } = finding;
    this.lastOver = Math.max(this.lastOver, time);
    const quality = Math.max(finding.quality, this.doubts.levelQuality(time, time));
    const alert = this.alertOf({ ...finding, state: 'confirmed', quality });
    const episode = this.episodeAt(time);
    if (!episode || episode.isAnswered) {
      this.current ??= alert;
      return [{ ...asStateOf(this.current, alert), peakTime: this.current.peakTime }];
    }

    // A second early alert has gone out, and must be answered under its own id.
    const before = this.current ? [this.alertOf({ ...finding, state: 'cleared' })] : [];
    episode.isAnswered = true;
    this.current = episode.early;
    return [...before, { ...asStateOf(episode.early, alert), peakTime: episode.early.peakTime }];
  }

  private episodeAt(time: number): Episode | undefined {
    return this.episodes.find(({ early, end }) => early.time <= time + EARLY_DELAY && time < end);
  }

  private endEpisodes(time: number): AlertRecord[] {
    const ended = this.episodes.filter(({ end }) => end <= time);
    if (ended.length > 0) this.episodes = this.episodes.slice(ended.length);
    return ended
      .filter(({ isAnswered }) => !isAnswered)
      .map(({ early, end }) => asStateOf(early, { ...early, state: 'retracted', value: null, seenUntil: end }));
  }

  private isRoughAt(time: number, depth: number): boolean {
    return this.doubts.isRoughAt(time, timeScale(depth, this.site.gravity) * MS_PER_SECOND);
  }

  private alertOf(finding: Finding & { value: number | null }): AlertRecord {
    const value = finding.value === null ? null : roundedLength(finding.value);
    return conditionAlert(this.sensor, this.rule, { ...finding, value, threshold: this.rule.threshold });
  }
}
