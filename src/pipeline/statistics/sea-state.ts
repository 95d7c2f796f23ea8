import { roundTime } from '../../model/readings.ts';
import type { SeaStateRecord } from '../../model/results.ts';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { sum } from '../../solver/numerics/arrays.ts';
import { timeScale } from '../../solver/water.ts';
import { endOfStep, LONGEST_CARRY, MS_PER_SECOND } from '../blocks.ts';
import { ROUGH_REACH } from '../quality/doubts.ts';
import { lasting, SHORTEST } from '../quality/limits.ts';
import { type Checked, isRough } from '../quality/sample.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { Spans } from '../spans.ts';
import { describeSea, type SeaDescription } from './describe-sea.ts';
import { SeaMemory } from './sea-memory.ts';
import type { BlockWithWaves } from './single-waves.ts';

const FEWEST_SAMPLES = 64;
/** In ms: the span of a sensor's first sea state. The surface is about a minute behind, so it comes within ten. */
export const FIRST_SPAN = 480_000;

export interface SeaState extends SeaDescription {
  readonly scope: SeaStateRecord['scope'];
  readonly start: number;
  readonly end: number;
}

/** Stretches with only short gaps between them. */
interface Spell {
  readonly site: Site;
  readonly begin: number;
  /** When it next gives a rolling sea state. */
  due: number;
}

/**
 * Describes the sea over the last `seaStateSpan`, at each multiple of `seaStateEvery`, from whatever that span has.
 * It also describes the end of each spell of readings. One that is no longer than the span is a burst.
 */
export class SeaStates {
  private readonly samples = new SeaMemory();
  /** By the time of their ends. */
  private readonly waves = new SampleBuffer(['start', 'crest', 'trough', 'breaking']);
  private readonly rough = new Spans();
  private site: Site | undefined;
  private spell: Spell | undefined;
  /** The first sample of a stretch whose surface has yet to come. */
  private opening: Checked | undefined;

  /** Call it before each stretch. */
  open(first: Checked): SeaState[] {
    const isMoved = first.site !== this.site;
    const ended = isMoved || first.startsBurst ? this.flush() : this.passTo(first.time);
    if (isMoved) this.forgetBefore(Infinity);
    this.site = first.site;
    this.opening = first;
    return ended;
  }

  /** Takes a stretch's samples, before the surface that they give. */
  note(samples: readonly Checked[]): void {
    for (const sample of samples) {
      if (!isRough(sample)) continue;
      const reach = lasting(ROUGH_REACH, sample);
      this.rough.add(sample.time - reach, sample.time + reach);
    }
  }

  add({ block, waves }: BlockWithWaves, site: Site): SeaState[] {
    this.spell ??= this.spellFrom(block.time[0], site);
    this.samples.add(block, this.opening !== undefined, this.rough);
    this.opening = undefined;
    for (const { start, end, crest, trough, breaking } of waves)
      this.waves.push({ time: end, start, crest: crest.eta, trough, breaking: Number(breaking) });

    const { spell } = this;
    const newest = this.samples.newest ?? spell.begin;
    const states: SeaState[] = [];
    for (; spell.due < newest; spell.due = nextMultiple(spell.due, site)) {
      states.push(...this.describe('rolling', spell.due - spanOf(site), spell.due, site));
    }
    this.forgetBefore(newest - spanOf(site));
    this.rough.forgetBefore(newest);
    return states;
  }

  /** Says that there is no surface up to a time. */
  passTo(time: number): SeaState[] {
    return time - (this.samples.newest ?? time) > LONGEST_CARRY ? this.flush() : [];
  }

  /** Ends the spell. */
  flush(): SeaState[] {
    const { spell, samples } = this;
    this.spell = undefined;
    if (!spell || samples.newest === undefined) return [];
    const { site, begin } = spell;
    const start = samples.newest - spanOf(site);
    return start > begin
      ? this.describe('rolling', start, samples.newest, site)
      : this.describe('burst', begin, samples.newest, site);
  }

  private spellFrom(begin: number, site: Site): Spell {
    const span = spanOf(site);
    // A logger's burst is described once, unless it outlasts the span.
    if (this.opening?.startsBurst) return { site, begin, due: whenFull(begin, site) };
    const hasPast = (this.samples.newest ?? -Infinity) > begin + FIRST_SPAN - span;
    if (hasPast) return { site, begin, due: nextMultiple(begin, site) };
    return { site, begin, due: firstSeaStateEnd(begin, site) };
  }

  private forgetBefore(time: number): void {
    this.samples.forgetBefore(time);
    this.waves.dropBefore(time);
  }

  private describe(scope: SeaState['scope'], from: number, end: number, site: Site): SeaState[] {
    const samples = this.samples.between(from, end);
    if (!samples) return [];
    const shortest = SHORTEST.burst * timeScale(samples.depth, site.gravity) * MS_PER_SECOND;
    const count = sum(samples.runs.map(({ values }) => values.length));
    if (count < FEWEST_SAMPLES || !(samples.duration >= shortest)) return [];

    const step = samples.runs[0].interval * MS_PER_SECOND;
    const start = samples.first - from > step ? roundTime(samples.first) : from;
    const goodShare = Math.min(1, samples.goodDuration / Math.max(end - start, samples.duration));
    const filled = scope === 'burst' ? 1 : (end - start) / (end - from);
    const waves = this.waves.view(this.waves.countBefore(start), this.waves.countBefore(end));
    const description = describeSea(samples, waves, withCurrentAt(site, (start + end) / 2), { goodShare, filled });
    return [{ scope, start, end, ...description }];
  }
}

/** Whether it is one of a sensor's first, whose readings do not yet reach back over the span. */
export function isFilling({ scope, start, time }: SeaStateRecord, site: Site): boolean {
  return scope === 'rolling' && time - start < spanOf(site) - LONGEST_CARRY;
}

/** When the first sea state of waves that begin at a time will end. */
export function firstSeaStateEnd(begin: number, site: Site): number {
  return spanOf(site) > FIRST_SPAN ? begin + FIRST_SPAN : whenFull(begin, site);
}

function whenFull(begin: number, site: Site): number {
  return everyOf(site) * Math.ceil((begin + spanOf(site)) / everyOf(site));
}

function spanOf({ seaStateSpan }: Site): number {
  return seaStateSpan * MS_PER_SECOND;
}

function everyOf({ seaStateEvery }: Site): number {
  return seaStateEvery * MS_PER_SECOND;
}

export function nextMultiple(time: number, site: Site): number {
  return endOfStep(time, everyOf(site));
}
