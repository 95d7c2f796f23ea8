import { mean, median, standardDeviation, taperedMean } from '../../solver/numerics/arrays.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Check, Pass } from './check.ts';
import { isSlow, isUsable, type Sample } from './sample.ts';

/** Levels are compared over spells of this many ms, which hold a few waves. */
const SPELL = 30_000;
/** In metres: what long waves may add to the waves' own spread between two spells. Heavy swell adds up to 0.25. */
const LEVEL_TOLERANCE = 0.4;
/** In metres a second: the fastest tide, for spells that lie far apart. */
const FASTEST_TIDE = 0.001;
/** A sensor is still being fixed for this long after it last moved, in ms. */
const FIXING_TIME = 180_000;
/** In metres: no sea changes the head by this much in a spell, so it is a move at any time. */
const SURELY_A_MOVE = 15;

/** In metres a second. A tsunami of 3 m and ten minutes falls at 0.03, and a diver rises at about 0.15. */
const FASTEST_DRAWDOWN = 0.05;
/** In ms: half of a long tsunami's period. After a longer time in the air the sensor may have been moved. */
const LONGEST_DRAWDOWN = 1_800_000;

interface Level {
  readonly time: number;
  /** A group of steep waves can shift the median, and a solitary wave the mean. A move shifts both. */
  readonly median: number;
  readonly mean: number;
  /** Unknown in the air. */
  readonly spread?: number;
}

/**
 * Sets aside the way down. It watches only where a record begins and where the sensor enters the water, since a
 * tsunami would look the same later, unless the move is beyond any sea. A diver may pause on the way, so after a move
 * the samples are held for `settleTime`.
 */
export class Descent implements Check {
  private watchUntil: number | undefined;
  private restsFrom = -Infinity;
  private dryFrom: number | undefined;
  /** Whether the water left the sensor, and not the sensor the water. */
  private hasDrained = false;
  private level: Level | undefined;
  /** A recent sample, and one about a spell before it. */
  private anchor: Sample | undefined;
  private earlier: Sample | undefined;
  private held: Sample[] = [];
  private spell: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    if (sample.condition === 'out-of-water') {
      this.takeDry(sample);
      return;
    }
    this.dryFrom = undefined;
    this.watchUntil ??= sample.time + 2 * SPELL;
    if (this.spell.length > 0 && sample.time >= this.spell[0].time + SPELL) this.closeSpell();

    if (isUsable(sample) && !isSlow(sample)) this.lookForPlunge(sample);
    const isWatched = sample.time < this.watchUntil || this.spell.length > 0;
    if (isWatched && !isSlow(sample) && sample.site.settleTime > 0) {
      this.spell.push(sample);
    } else {
      this.flush();
      this.pass(sample);
    }
  }

  flush(): void {
    if (this.spell.length > 0) this.closeSpell();
    this.release();
  }

  private takeDry(sample: Sample): void {
    const { time, head, site } = sample;
    if (this.dryFrom === undefined) this.hasDrained = !this.isOnTrial(sample) && this.fellSlowlyTo(sample);
    // It has come up again before it settled.
    if (this.isOnTrial(sample)) markMoving([...this.held, ...this.spell]);
    this.flush();
    this.pass(sample);
    this.dryFrom ??= time;
    // A trough, a glitch or a tsunami's drawdown is no visit to the deck.
    const longest = this.hasDrained ? LONGEST_DRAWDOWN : SPELL;
    if (time - this.dryFrom < longest && this.watchUntil !== undefined) return;
    this.level = { time, median: head, mean: head };
    this.watchUntil = time + site.settleTime * MS_PER_SECOND;
  }

  private lookForPlunge(sample: Sample): void {
    const { anchor = sample } = this;
    const apart = sample.time - anchor.time;
    if (apart > 0 && apart < SPELL) return;
    if (apart < 2 * SPELL && Math.abs(sample.head - anchor.head) > SURELY_A_MOVE) this.noteMove(sample);
    this.earlier = anchor;
    this.anchor = sample;
  }

  private fellSlowlyTo({ time, head }: Sample): boolean {
    const { earlier } = this;
    if (!earlier || time - earlier.time > 3 * SPELL) return false;
    return earlier.head - head < (FASTEST_DRAWDOWN * (time - earlier.time)) / MS_PER_SECOND;
  }

  private noteMove({ time, site }: Sample): void {
    this.restsFrom = Math.max(this.restsFrom, time + FIXING_TIME);
    this.watchUntil = this.restsFrom + site.settleTime * MS_PER_SECOND;
  }

  private closeSpell(): void {
    const { spell } = this;
    const [{ time }] = spell;
    const heads = Float64Array.from(spell.filter(isUsable), ({ head }) => head);
    // A few last samples have the level of one crest or trough.
    const isWhole = heads.length * spell[0].interval > SPELL / 2;
    const level = isWhole
      ? { time, median: median(heads), mean: taperedMean(heads), spread: standardDeviation(heads) }
      : undefined;

    if (level && this.level && hasMoved(this.level, level)) this.noteMove(spell[0]);
    this.held = this.held.concat(spell);
    if (time < this.restsFrom) {
      markMoving(this.held);
      this.release();
    } else if (!this.isOnTrial(spell[0])) {
      // Each spell waits for the next, in which a move that began in it would show.
      this.release(spell.length);
    }
    this.level = level ?? this.level;
    this.spell = [];
  }

  private isOnTrial({ time, site }: Sample): boolean {
    return time < this.restsFrom + site.settleTime * MS_PER_SECOND;
  }

  private release(keep = 0): void {
    if (this.held.length === keep) return;
    for (const sample of this.held.splice(0, this.held.length - keep)) this.pass(sample);
  }
}

function markMoving(samples: readonly Sample[]): void {
  for (const sample of samples.filter(isUsable)) sample.condition = 'moving';
}

function hasMoved(from: Level, to: Level): boolean {
  const tide = (FASTEST_TIDE * (to.time - from.time)) / MS_PER_SECOND;
  const shift = Math.min(Math.abs(to.median - from.median), Math.abs(to.mean - from.mean));
  const spread = mean([from, to].flatMap(({ spread }) => spread ?? []));
  return shift > LEVEL_TOLERANCE + spread + tide;
}
