import { mapColumns, type Readings } from '../../model/readings.ts';
import { clockOffsetAt } from '../../model/site.ts';
import { LONGEST_CARRY } from '../../pipeline/blocks.ts';
import { FORECASTER_MEMORY } from '../../pipeline/forecast/forecaster.ts';
import { historySpan, waveMemory } from '../../pipeline/recover-records.ts';
import { type SensorOptions, seaMemory } from '../../pipeline/sensor-pipeline.ts';
import type { Journal, JournalEntry } from '../../store/journal.ts';
import type { SensorState } from '../../store/progress.ts';
import type { Sites } from '../site-registry.ts';
import { AuxiliarySeries } from './auxiliary-series.ts';

/** About this many samples take some tens of milliseconds, after which another sensor gets its turn. */
export const SAMPLES_PER_TURN = 256;
/** An array's sensors take turns in smaller pieces, so that none gets a window ahead of its neighbours. */
const SAMPLES_PER_ARRAY_PIECE = 32;
/** Nor may a sensor get more than a second or two ahead of the source of its forecast. */
const SAMPLES_PER_FORECAST_PIECE = 4;
export const ENTRIES_PER_PAGE = 64;
/** In ms. An older early alert has been confirmed or retracted, even in deep water, where the surface is slowest. */
const UNSETTLED_ALERTS = 900_000;

/** Cuts a long message, so that no turn is long. */
export function inPieces(readings: Readings, { members, forecastFrom }: SensorOptions): Readings[] {
  const usual = members.length > 0 ? SAMPLES_PER_ARRAY_PIECE : SAMPLES_PER_TURN;
  const size = forecastFrom ? SAMPLES_PER_FORECAST_PIECE : usual;
  return Array.from({ length: Math.ceil(readings.time.length / size) }, (_, i) =>
    mapColumns(readings, (column) => column.subarray(i * size, (i + 1) * size)),
  );
}

/** A part of one entry. */
export interface Piece {
  readonly readings: Readings;
  readonly entry: JournalEntry;
  /** Whether it is only read again, to rebuild the windows. */
  readonly isHistory: boolean;
  readonly isLast: boolean;
}

/** One sensor's entries for one run of its pipeline: first the history that the windows need, and then what is new. */
export class JournalFeed {
  /** What the run begins with. Its site follows the barometer and the current meter in the journal. */
  readonly options: SensorOptions;
  /** The true time at which the history ends. */
  readonly newest: number;
  private readonly auxiliary: AuxiliarySeries;
  /** The last entry that has been fetched. */
  private fetched: number;
  private pieces: Piece[] = [];
  private entries: JournalEntry[] = [];
  /** Whether those are all that the journal had, and nothing has been heard of since. That spares asking again. */
  private hasAll = false;

  /** `stored` says how far the results are stored. `history` is how far back it begins, in ms, and 0 leaves the past out. */
  constructor(
    private readonly journal: Journal,
    sites: Sites,
    private readonly stored: SensorState,
    history: number,
  ) {
    const { sensor, seq, flushed } = stored;
    const options = sites.optionsOf(sensor);
    const { site } = options;
    const next = journal.after(sensor, seq, 1).at(0)?.time[0];
    const newest = journal.newestTime(sensor, seq) ?? next ?? 0;
    const since = newest - history;
    const first = history > 0 ? journal.firstSince(sensor, since)?.seq : undefined;
    this.fetched = Math.min(seq, (first ?? Infinity) - 1);

    // After a flush and a long gap, as between bursts, the old waves have no bearing on the new.
    const isParted = flushed && next !== undefined && next - newest > seaMemory(site);
    this.newest = newest + clockOffsetAt(site, newest);
    const past = {
      wavesFrom: this.newest + (isParted ? LONGEST_CARRY / 2 : -waveMemory(site)),
      // A flood's alert may have been raised by a wave of any age.
      earlyWavesFrom: options.rules.some(({ kind }) => kind === 'level') ? undefined : this.newest - UNSETTLED_ALERTS,
      forecastsFrom: this.newest - FORECASTER_MEMORY,
    };
    this.auxiliary = new AuxiliarySeries(journal, sites, sensor, since);
    this.options = { ...options, site: this.auxiliary.site, ...(seq > 0 && past) };
  }

  /** Tells it that the journal may have more. */
  wake(): void {
    this.hasAll = false;
  }

  /** The next piece, which stays the next until it is taken. Undefined once it has caught up. */
  peek(): Piece | undefined {
    const entry = this.pieces.length === 0 ? this.nextEntry() : undefined;
    if (entry) {
      const isHistory = entry.seq <= this.stored.seq;
      this.auxiliary.catchUpTo(entry.seq);
      const parts = inPieces(isHistory ? this.withFollowing(entry) : entry, this.options);
      this.pieces = parts.map((readings, i) => ({ readings, entry, isHistory, isLast: i === parts.length - 1 }));
    }
    return this.pieces.at(0);
  }

  take(): void {
    this.pieces.shift();
  }

  /** Drops the barometer's and the current meter's values that no reading from this time on can need. */
  forgetBefore(time: number): void {
    this.auxiliary.forgetBefore(time - historySpan(this.options.site));
  }

  /** The operators cost more for each batch than for each sample. So the history's short entries are joined, where that changes nothing. */
  private withFollowing(first: JournalEntry): Readings {
    const before = Math.min(this.stored.seq + 1, this.auxiliary.nextSeq);
    const joined = [first];
    for (let samples = first.time.length; samples < SAMPLES_PER_TURN; ) {
      const next = this.entries.at(joined.length - 1);
      if (!next || next.seq >= before || !isAlike(first, next)) break;
      joined.push(next);
      samples += next.time.length;
    }
    this.entries.splice(0, joined.length - 1);
    return joined.length > 1 ? concatenated(joined) : first;
  }

  private nextEntry(): JournalEntry | undefined {
    if (this.entries.length === 0 && !this.hasAll) {
      this.entries = this.journal.after(this.stored.sensor, this.fetched, ENTRIES_PER_PAGE);
      this.hasAll = this.entries.length < ENTRIES_PER_PAGE;
      this.fetched = this.entries.at(-1)?.seq ?? this.fetched;
    }
    return this.entries.shift();
  }
}

function isAlike(first: JournalEntry, second: JournalEntry): boolean {
  return (
    first.unit === second.unit &&
    first.reference === second.reference &&
    first.stampedOnArrival === second.stampedOnArrival &&
    first.clockShift === second.clockShift &&
    !first.velocityEast === !second.velocityEast &&
    !first.velocityNorth === !second.velocityNorth
  );
}

function concatenated(entries: readonly JournalEntry[]): Readings {
  const length = entries.reduce((count, { time }) => count + time.length, 0);
  const columnOf = (name: 'time' | 'pressure' | 'velocityEast' | 'velocityNorth'): Float64Array => {
    const column = new Float64Array(length);
    let at = 0;
    for (const entry of entries) {
      column.set(entry[name] ?? [], at);
      at += entry.time.length;
    }
    return column;
  };
  const [first] = entries;
  return {
    ...first,
    time: columnOf('time'),
    pressure: columnOf('pressure'),
    velocityEast: first.velocityEast && columnOf('velocityEast'),
    velocityNorth: first.velocityNorth && columnOf('velocityNorth'),
  };
}
