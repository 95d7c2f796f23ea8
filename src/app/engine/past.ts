// Work on a sensor's past, beside its live run. Each gives its results a slice at a time, so that others get their turn.
import { MAX_BRIDGE } from '../../pipeline/quality/bridge.ts';
import { historySpan } from '../../pipeline/recover-records.ts';
import { sensorPipeline } from '../../pipeline/sensor-pipeline.ts';
import { type Readings, timeSpanOf } from '../../records/readings.ts';
import { REVISED_TYPES, type Result, resultId, resultWithin } from '../../records/results.ts';
import type { JournalEntry } from '../../store/journal.ts';
import type { LateEntry, Revision } from '../../store/progress.ts';
import { Pump } from '../pump.ts';
import { Companions } from './companions.ts';
import type { Context } from './context.ts';
import { clockOffsetAt, inPieces } from './sensor-run.ts';

const PAGE_SIZE = 64;
/** Entries are read in small pages where only the nearest few are wanted. */
const NEARBY = 8;
/** A result needs readings up to this long after it, in ms. */
const LOOK_AHEAD = 600_000;
/** In ms: the step of the clock. */
const INSTANT = 0.001;

export type Job = Iterator<Result[]>;

function* resultsOf(
  { store, sensor, siteOf, rules }: Context,
  since: number,
  feed: Iterable<Readings>,
): Iterable<Result[]> {
  const companions = new Companions(store.journal, siteOf(sensor), siteOf, since);
  companions.catchUpTo(Infinity);
  const pump = new Pump(
    sensorPipeline({ sensor, site: companions.site, method: 'auto', rules: rules() }, { notify: () => undefined }),
  );
  for (const readings of feed) {
    // Even an entry that gives nothing ends a slice.
    yield [];
    for (const piece of inPieces(readings)) yield pump.push(piece);
  }
  yield pump.end();
}

/** Processes the readings that came too late for the live run, in order of time, as stretches of their own. */
export function* backlogJob(context: Context, late: readonly LateEntry[]): Job {
  const sorted = late.toSorted((a, b) => a.until - b.until);
  const seqs = new Set(late.map(({ seq }) => seq));
  function* feed(): Iterable<Readings> {
    for (const { seq, until } of sorted) {
      const entry = context.store.journal.entry(seq);
      if (entry) yield unseenPart(context, entry, until, seqs);
    }
  }
  for (const results of resultsOf(context, sorted[0].until, feed())) {
    yield results
      .filter(({ type }) => type !== 'status')
      .map((result) => (result.type === 'alert' ? { ...result, late: true } : result));
  }
}

/** Less the readings that the live run took, that repeat earlier ones, or whose gap it bridged. */
function unseenPart(
  { store, sensor, siteOf }: Context,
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
  const lastLate = until - clockOffsetAt(siteOf(sensor), last) + INSTANT;
  const isNew = (_: number, i: number): boolean => !wasBridged && entry.time[i] <= lastLate && !seen.has(entry.time[i]);
  return { ...entry, time: entry.time.filter(isNew), pressure: entry.pressure.filter(isNew) };
}

/** Withdraws a span's records and gives them anew. The live run has all that follows `publishedUntil`. */
export function* revisionJob(context: Context, revision: Revision, publishedUntil: number): Job {
  const { store, sensor, siteOf } = context;
  const site = siteOf(sensor);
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
    for (const entry of store.journal.from(sensor, since, PAGE_SIZE)) {
      yield entry;
      if (entry.lastTime + clockOffsetAt(site, entry.lastTime) > end + LOOK_AHEAD) return;
    }
  }
  for (const results of resultsOf({ ...context, rules: () => [] }, since, feed())) {
    yield results
      .filter(({ type }) => REVISED_TYPES.includes(type))
      .flatMap((result) => resultWithin(result, start - INSTANT, end) ?? [])
      .map((result) => ({ ...result, revised: time }));
  }
}
