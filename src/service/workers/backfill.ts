// Work on a sensor's past, beside its live run: a backlog that came late, or a revision that a user asked for.
import { isLasting } from '../../model/alert.ts';
import { messageOf } from '../../model/errors.ts';
import { mapColumns, type Readings, timeSpanOf } from '../../model/readings.ts';
import { REVISED_TYPES, type Result, resultId, resultWithin } from '../../model/results.ts';
import { clockOffsetAt, trueTime } from '../../model/site.ts';
import { OpenAlerts } from '../../pipeline/alerts/open-alerts.ts';
import { ArraySamples } from '../../pipeline/array/array-samples.ts';
import { NEIGHBOURS } from '../../pipeline/array/array-view.ts';
import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import type { Clock } from '../../pipeline/presence.ts';
import { MAX_BRIDGE } from '../../pipeline/quality/bridge.ts';
import { historySpan } from '../../pipeline/recover-records.ts';
import { type SensorOptions, sensorPipeline } from '../../pipeline/sensor-pipeline.ts';
import { Pump } from '../../pipeline/stage.ts';
import type { JournalEntry } from '../../store/journal.ts';
import type { LateEntry, Revision } from '../../store/progress.ts';
import type { Store } from '../../store/store.ts';
import type { Sites } from '../site-registry.ts';
import { AuxiliarySeries } from './auxiliary-series.ts';
import { ENTRIES_PER_PAGE, inPieces } from './journal-feed.ts';

/** A backlog is taken up when no more of it has come for `silenceAfter`, or when it has this many entries. */
const LONGEST_BACKLOG = 100_000;
/** Entries are read in small pages where only the nearest few are wanted. */
const NEARBY = 8;
/** A result needs readings up to this long after it, in ms. */
const LOOK_AHEAD = 600_000;
/** In ms: the step of the clock. */
const INSTANT = 0.001;

/** A forecast is for the present only. */
const NO_FORECAST = { forecastFrom: undefined, isForecastSource: false };

export interface BackfillContext {
  readonly store: Store;
  readonly sensor: string;
  /** As the settings now stand. */
  readonly sites: () => Sites;
  readonly clock: Clock;
}

export interface BackfillOutcome {
  readonly results: readonly Result[];
  /** The last entry of a backlog that is now done. */
  readonly backlogDone?: number;
  readonly revisionDone?: Revision;
  readonly failure?: string;
}

/** Results a slice at a time, so that other sensors get their turns. */
type Slices = IterableIterator<Result[]>;

/** One sensor's backfills, which are done one at a time. */
export class Backfills {
  private readonly backlog = new Map<number, LateEntry>();
  /** The part of it that has yet to be stored, and when it last grew. */
  private readonly news = new Map<number, LateEntry>();
  private grewAt: number;
  private readonly revisions: Revision[] = [];
  private current: { readonly slices: Slices; readonly whenDone: Partial<BackfillOutcome> } | undefined;

  /** The live run has all that follows `publishedUntil`. */
  constructor(
    private readonly context: BackfillContext,
    private readonly publishedUntil: () => number,
  ) {
    for (const entry of context.store.progress.backlog(context.sensor)) this.backlog.set(entry.seq, entry);
    this.grewAt = context.clock.steady();
  }

  get isDue(): boolean {
    return this.current !== undefined || this.revisions.length > 0 || this.isBacklogDue;
  }

  addLate({ seq, until }: LateEntry): void {
    const entry = { seq, until: Math.max(until, this.backlog.get(seq)?.until ?? until) };
    for (const entries of [this.backlog, this.news]) entries.set(seq, entry);
    this.grewAt = this.context.clock.steady();
  }

  addRevision(revision: Revision): void {
    this.revisions.push(revision);
  }

  takeNews(): LateEntry[] {
    const news = [...this.news.values()];
    this.news.clear();
    return news;
  }

  takeTurn(): BackfillOutcome {
    this.current ??= this.next();
    const { slices, whenDone } = this.current ?? {};
    try {
      const slice = slices?.next();
      if (slice && !slice.done) return { results: slice.value };
      this.current = undefined;
      return { results: [], ...whenDone };
    } catch (error) {
      this.current = undefined;
      return { results: [], ...whenDone, failure: messageOf(error) };
    }
  }

  private get isBacklogDue(): boolean {
    const { sensor, sites, clock } = this.context;
    const { size } = this.backlog;
    const hasStopped = (): boolean =>
      clock.steady() >= this.grewAt + sites().optionsOf(sensor).site.silenceAfter * MS_PER_SECOND;
    return size >= LONGEST_BACKLOG || (size > 0 && hasStopped());
  }

  private next(): Backfills['current'] {
    if (this.isBacklogDue) {
      const late = [...this.backlog.values()];
      this.backlog.clear();
      const backlogDone = late.reduce((last, { seq }) => Math.max(last, seq), 0);
      return { slices: backlogSlices(this.context, late), whenDone: { backlogDone } };
    }
    const revision = this.revisions.shift();
    return (
      revision && {
        slices: revisionSlices(this.context, revision, this.publishedUntil()),
        whenDone: { revisionDone: revision },
      }
    );
  }
}

/** Runs a pipeline of its own on some past readings. The neighbours' readings of that time are checked beside them. */
function* resultsOf(
  context: BackfillContext,
  since: number,
  feed: Iterable<Readings>,
  overrides: Partial<SensorOptions>,
  openAlerts?: OpenAlerts,
): Slices {
  const { journal } = context.store;
  const [sites, array] = [context.sites(), new ArraySamples()];
  const pumpOf = (sensor: string, own: Partial<SensorOptions>, open?: OpenAlerts): Pump<Readings, Result> => {
    const auxiliary = new AuxiliarySeries(journal, sites, sensor, since);
    auxiliary.catchUpTo(Infinity);
    return new Pump(
      sensorPipeline(
        { ...sites.optionsOf(sensor), site: auxiliary.site, ...NO_FORECAST, ...own },
        { array, openAlerts: open },
      ),
    );
  };
  const options = sites.optionsOf(context.sensor);
  const pump = pumpOf(context.sensor, overrides, openAlerts);
  const neighbours = options.members.slice(0, NEIGHBOURS).map(({ sensor }) => {
    const lag = clockOffsetAt(options.site, since) - clockOffsetAt(sites.optionsOf(sensor).site, since);
    const entries = journal.from(sensor, since + lag, ENTRIES_PER_PAGE);
    return { pump: pumpOf(sensor, { rules: [], wavesFrom: Infinity }), entries, lag, until: -Infinity };
  });

  for (const readings of feed) {
    // Even an entry that gives nothing ends a slice.
    yield [];
    for (const piece of inPieces(readings, options)) {
      for (const neighbour of neighbours) {
        while (neighbour.until < piece.time[piece.time.length - 1]) {
          const { value: entry } = neighbour.entries.next();
          neighbour.until = entry ? entry.lastTime - neighbour.lag : Infinity;
          if (entry) neighbour.pump.push(entry);
          yield [];
        }
      }
      yield pump.push(piece);
    }
  }
  for (const neighbour of neighbours) neighbour.pump.end();
  yield pump.end();
}

/** Processes the readings that came too late for the live run, in order of time, as stretches of their own. */
function* backlogSlices(context: BackfillContext, late: readonly LateEntry[]): Slices {
  const sorted = late.toSorted((a, b) => a.until - b.until);
  const seqs = new Set(late.map(({ seq }) => seq));
  function* feed(): Iterable<Readings> {
    for (const { seq, until } of sorted) {
      const entry = context.store.journal.entry(seq);
      if (entry) yield unseenPart(context, entry, until, seqs);
    }
  }
  // The sensor's present condition is the live run's to raise and to clear. A flood that has passed is still news.
  const options = context.sites().optionsOf(context.sensor);
  const rules = options.rules.filter((rule) => rule.kind === 'level' || !isLasting(rule));
  const floods = new OpenAlerts(() => options);
  const since = context.store.journal.entry(sorted[0].seq)?.time[0] ?? sorted[0].until;
  const asLate = (results: readonly Result[]): Result[] =>
    results.flatMap((result): Result[] => {
      if (result.type === 'alert') return result.kind === 'unarmed' ? [] : [{ ...result, late: true }];
      return result.type === 'status' || result.type === 'arming' ? [] : [result];
    });
  for (const results of resultsOf(context, since, feed(), { rules }, floods)) yield asLate(results);
  yield asLate(
    floods.clear(floods.all, { time: sorted[sorted.length - 1].until, detail: 'the late readings end here' }),
  );
}

/** Less the readings that the live run took, that repeat earlier ones, or whose gap it bridged. */
function unseenPart(
  { store, sensor, sites }: BackfillContext,
  entry: JournalEntry,
  until: number,
  backlog: ReadonlySet<number>,
): Readings {
  const { first, last } = timeSpanOf(entry);
  const reach = 2 * MAX_BRIDGE;
  const seen = new Set<number>();
  const seenLive: number[] = [];
  for (const other of store.journal.from(sensor, first - reach, NEARBY)) {
    for (const time of other.time) {
      if (other.seq < entry.seq) seen.add(time);
      if (!backlog.has(other.seq)) seenLive.push(time);
    }
    if (other.lastTime > last + reach) break;
  }

  const before = seenLive.reduce((latest, time) => (time < first ? Math.max(latest, time) : latest), -Infinity);
  const wasBridged = seenLive.some((time) => time > last && time - before <= reach);
  const lastLate = until - (trueTime(last, entry, sites().optionsOf(sensor).site) - last) + INSTANT;
  const isNew = (_: number, i: number): boolean => !wasBridged && entry.time[i] <= lastLate && !seen.has(entry.time[i]);
  return mapColumns(entry, (column) => column.filter(isNew));
}

/** Withdraws a span's records and gives them anew. The live run has all that follows `publishedUntil`. */
function* revisionSlices(context: BackfillContext, revision: Revision, publishedUntil: number): Slices {
  const { store, sensor, sites } = context;
  const { site } = sites().optionsOf(sensor);
  const [oldest] = store.journal.from(sensor, -Infinity, 1);
  if (!oldest) return;

  // Only what the journal can give again is withdrawn, and a surface record goes whole.
  const journalStart = oldest.time[0] + Math.min(0, clockOffsetAt(site, oldest.time[0]));
  const recordAt = (time: number): readonly number[] =>
    store.results.earliest(sensor, 'surface', { after: time - INSTANT }).at(0)?.time ?? [];
  const start = Math.max(journalStart, Math.min(revision.start, recordAt(revision.start)[0] ?? Infinity));
  const end = Math.min(publishedUntil, recordAt(revision.end).at(-1) ?? revision.end);
  if (!(start <= end)) return;
  const time = revision.requested;
  yield [{ type: 'revision', id: resultId(sensor, 'revision', time), sensor, time, start, end }];

  const since = start - clockOffsetAt(site, start) - historySpan(site);
  function* feed(): Iterable<Readings> {
    for (const entry of store.journal.from(sensor, since, ENTRIES_PER_PAGE)) {
      yield entry;
      if (entry.lastTime + clockOffsetAt(site, entry.lastTime) > end + LOOK_AHEAD) return;
    }
  }
  for (const results of resultsOf(context, since, feed(), { rules: [] })) {
    yield results
      .filter(({ type }) => REVISED_TYPES.includes(type))
      .flatMap((result) => resultWithin(result, start - INSTANT, end) ?? [])
      .map((result) => ({ ...result, revised: time }));
  }
}
