import { LONGEST_CARRY } from '../../pipeline/detrend/level-memory.ts';
import { historySpan, waveMemory } from '../../pipeline/recover-records.ts';
import { sensorPipeline } from '../../pipeline/sensor-pipeline.ts';
import type { Notify } from '../../records/conditions.ts';
import type { Readings } from '../../records/readings.ts';
import type { Result } from '../../records/results.ts';
import { type Site, siteHistory } from '../../records/site.ts';
import type { JournalEntry } from '../../store/journal.ts';
import type { LateEntry } from '../../store/progress.ts';
import { Pump } from '../pump.ts';
import { Companions } from './companions.ts';
import type { Context } from './context.ts';

/** About this many samples take some tens of milliseconds, after which another sensor gets its turn. */
export const SAMPLES_PER_TURN = 256;
const ENTRIES_PER_PAGE = 64;

/** Cuts a long message, so that no turn is long. */
export function* inPieces(readings: Readings): Iterable<Readings> {
  for (let from = 0; from < readings.time.length; from += SAMPLES_PER_TURN) {
    const [time, pressure] = [readings.time, readings.pressure].map((column) =>
      column.subarray(from, from + SAMPLES_PER_TURN),
    );
    yield { ...readings, time, pressure };
  }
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

/** What came of a part of one entry. */
export interface Taken {
  readonly entry: JournalEntry;
  readonly samples: number;
  readonly results: readonly Result[];
  /** Whether it was only read again, to rebuild the windows. */
  readonly isHistory: boolean;
  /** Whether that was its last part. */
  readonly isWhole: boolean;
}

/** One sensor's live pipeline, from a start or a silence to the next. */
export class SensorRun {
  /** The entry that it is taking, or has last taken. */
  private seq: number;
  private entries: JournalEntry[] = [];
  /** Whether those are all that the journal had, and nothing has been heard of since. That spares asking again. */
  private hasAll = false;
  private pieces: Readings[] = [];
  private readonly pump: Pump<Readings, Result>;
  private readonly companions: Companions;
  /** The time of each entry's last reading that came too late for this run. */
  private readonly late = new Map<number, number>();

  constructor(
    private readonly context: Context,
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
    const notify: Notify = (notice, time, seq) => {
      if (this.isRebuilding) return;
      if (notice === 'late' && seq !== undefined) this.late.set(seq, Math.max(time, this.late.get(seq) ?? time));
      context.notify(notice);
    };
    this.companions = new Companions(store.journal, site, siteOf, since);
    const options = { sensor, site: this.companions.site, method: 'auto' as const, rules: context.rules() };
    this.pump = new Pump(sensorPipeline(handover.seq > 0 ? { ...options, wavesFrom } : options, { notify }));
  }

  /** The entry in hand, or the last one. */
  get position(): number {
    return this.seq;
  }

  private get isRebuilding(): boolean {
    return this.seq <= this.handover.seq;
  }

  /** Tells it that the journal may have more. */
  wake(): void {
    this.hasAll = false;
  }

  /** Takes the next part of the journal. Undefined once it has caught up. */
  next(): Taken | undefined {
    const entry = this.entries.at(0) ?? this.fetch();
    if (!entry) return undefined;
    if (this.pieces.length === 0) {
      this.seq = entry.seq;
      this.pieces = [...inPieces(entry)];
      this.companions.catchUpTo(entry.seq);
    }

    const [piece] = this.pieces.splice(0, 1);
    const results = this.pump.push(piece);
    if (results.length > 0) this.companions.forgetBefore(piece.time[0] - historySpan(this.companions.site));
    const isWhole = this.pieces.length === 0;
    if (isWhole) this.entries.shift();
    return {
      entry,
      samples: piece.time.length,
      results,
      isHistory: this.isRebuilding,
      isWhole,
    };
  }

  private fetch(): JournalEntry | undefined {
    const { store, sensor } = this.context;
    this.entries = this.hasAll ? [] : store.journal.after(sensor, this.seq, ENTRIES_PER_PAGE);
    this.hasAll = this.entries.length > 0 && this.entries.length < ENTRIES_PER_PAGE;
    return this.entries.at(0);
  }

  /** What has proved late since it was last asked. The checks may hold a reading until later entries have come. */
  takeLate(): LateEntry[] {
    const late = [...this.late].map(([seq, until]) => ({ seq, until }));
    this.late.clear();
    return late;
  }

  /** Turns the last samples into results. */
  flush(): Result[] {
    return this.pump.end();
  }
}
