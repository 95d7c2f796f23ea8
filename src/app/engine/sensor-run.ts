import { LONGEST_CARRY } from '../../pipeline/detrend/detrend.ts';
import { FORECAST_MEMORY } from '../../pipeline/long-waves/tide-forecast.ts';
import { sensorPipeline, waveMemory } from '../../pipeline/sensor-pipeline.ts';
import type { Notify } from '../../records/conditions.ts';
import type { Readings } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import { type Site, siteHistory } from '../../records/site.ts';
import type { JournalEntry } from '../../store/journal.ts';
import { Pump } from '../pump.ts';
import { Companions } from './companions.ts';
import type { Context } from './context.ts';

/** How far before a result, in ms, readings can still affect it. */
export function historySpan(site: Site): number {
  return Math.max(FORECAST_MEMORY, waveMemory(site));
}

export function clockOffsetAt(site: Site, stamp: number): number {
  return 1000 * siteHistory(site)(stamp).clockOffset;
}

/** Where a run takes over. */
export interface Handover {
  /** The last entry whose results are stored. The history up to it is read again, to rebuild the windows. */
  readonly seq: number;
  readonly flushed: boolean;
  /** Whether to do without that history, as when it has made the pipeline fail. */
  readonly afresh: boolean;
}

/** One sensor's live pipeline, from a start or a silence to the next. */
export class SensorRun {
  /** The last entry that it has taken. */
  seq: number;
  private readonly pump: Pump<Readings, Result>;
  private readonly companions: Companions;
  private lateUntil: number | undefined;

  constructor(
    context: Context,
    private readonly handover: Handover,
  ) {
    const { store, sensor, siteOf } = context;
    const site = siteOf(sensor);
    const next = store.journal.after(sensor, handover.seq, 1).at(0)?.time[0];
    const newest = store.journal.newestTime(sensor, handover.seq) ?? next ?? 0;
    const since = newest - historySpan(site);
    const first = handover.afresh ? undefined : store.journal.firstSince(sensor, since)?.seq;
    this.seq = Math.min(handover.seq, (first ?? Infinity) - 1);

    // After a flush and a long gap, as between bursts, the old waves have no bearing on the new.
    const isParted = handover.flushed && next !== undefined && next - newest > LONGEST_CARRY;
    const wavesFrom = (isParted ? newest + LONGEST_CARRY / 2 : newest - waveMemory(site)) + clockOffsetAt(site, newest);
    const notify: Notify = (notice, time) => {
      if (this.isRebuilding) return;
      if (notice === 'late') this.lateUntil = Math.max(time, this.lateUntil ?? time);
      context.notify(notice);
    };
    this.companions = new Companions(store.journal, site, siteOf, since);
    const options = { sensor, site: this.companions.site, method: 'auto' as const };
    this.pump = new Pump(sensorPipeline(handover.seq > 0 ? { ...options, wavesFrom } : options, notify));
  }

  get isRebuilding(): boolean {
    return this.seq <= this.handover.seq;
  }

  /** `lateUntil` is the time of the entry's last reading that came too late for this run. */
  take(entry: JournalEntry): { results: Result[]; lateUntil: number | undefined } {
    this.seq = entry.seq;
    this.lateUntil = undefined;
    this.companions.catchUpTo(entry.seq);
    const results = this.pump.push(entry);
    if (results.length > 0) this.companions.forgetBefore(entry.lastTime - historySpan(this.companions.site));
    return { results, lateUntil: this.lateUntil };
  }

  /** Turns the last samples into results. */
  flush(): Result[] {
    return this.pump.end();
  }
}
