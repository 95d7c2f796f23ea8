import { LastingAlerts } from '../../pipeline/alerts/lasting-alerts.ts';
import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import type { Result } from '../../records/results.ts';
import type { Rule } from '../../records/rule.ts';
import { isMuted } from '../../records/site.ts';
import { ArrayView } from '../array/array-view.ts';
import { journalSamples } from '../array/journal-samples.ts';
import type { Context } from './context.ts';
import { clockOffsetAt } from './sensor-run.ts';

/** An alert is late if its readings are older than this, in ms. A long wave's takes a few minutes by itself. */
const LATE_AFTER = 600_000;
/** A sensor is not silent until it has missed this many messages, however seldom it sends them. */
const MISSED_MESSAGES = 3;

/** Adds to a live sensor's records what its own pipeline cannot know: the array, the clock, and alerts that last. */
export class Finisher {
  private readonly lasting: LastingAlerts;
  private rules: readonly Rule[] = [];
  private array!: ArrayView;
  /** Of its last reading, and between its last two messages, in ms. It is looked up once for each silence. */
  private last: { time: number; interval: number } | undefined;

  constructor(private readonly context: Context) {
    const { store, sensor, siteOf } = context;
    this.refresh();
    const muted = (time: number): boolean => isMuted(siteOf(sensor), time);
    this.lasting = new LastingAlerts(sensor, () => this.rules, muted, store.results.lastOfEachRule(sensor));
  }

  /** Takes up a change of the settings. */
  refresh(): void {
    const { store, sensor, siteOf, rules, members } = this.context;
    this.rules = rules();
    this.array = new ArrayView(sensor, siteOf(sensor), members(), journalSamples(store.journal, siteOf));
  }

  live(results: readonly Result[]): Result[] {
    if (results.length === 0) return [];
    const isLate = (result: Result): boolean => result.type === 'alert' && Date.now() - result.seenUntil > LATE_AFTER;
    return [...this.past(results), ...this.lasting.follow(results)].map((result) =>
      isLate(result) ? { ...result, late: true } : result,
    );
  }

  past(results: readonly Result[]): Result[] {
    return results.map(this.array.complete);
  }

  /** Clears the alerts on its silence. */
  heard(): Result[] {
    this.last = undefined;
    return this.lasting.isSilent ? this.lasting.hear(this.lastMessage().time) : [];
  }

  /** After so many ms. */
  isSilenceDue(quiet: number): boolean {
    return (
      this.lasting.isSilenceDue(quiet / MS_PER_SECOND, Date.now()) &&
      quiet >= MISSED_MESSAGES * this.lastMessage().interval
    );
  }

  silence(quiet: number): Result[] {
    return this.isSilenceDue(quiet) ? this.lasting.silence(quiet / MS_PER_SECOND, this.lastMessage().time) : [];
  }

  private lastMessage(): { time: number; interval: number } {
    const { store, sensor, siteOf } = this.context;
    if (this.last) return this.last;
    const [newest = 0, before = newest, earlier = before] = store.journal.latestTimes(sensor, MISSED_MESSAGES);
    // The shorter of two steps, as one may be an outage.
    this.last = {
      time: newest + clockOffsetAt(siteOf(sensor), newest),
      interval: Math.min(newest - before, before - earlier),
    };
    return this.last;
  }
}
