// A message of a few readings costs ten times its worth as a row of its own. Once processed, such rows are packed in blocks.
import { isCurrentMeter } from '../model/readings.ts';
import type { JournalEntry } from './journal.ts';
import type { Store } from './store.ts';

/** A block is full at either. It is unpacked whole, for each sensor at once after a restart. */
const FULL = { entries: 256, readings: 4096 };
/** In ms. A slow sensor's block is packed when its first entry is this old, full or not. */
const LONGEST_WAIT = 600_000;
/** In ms. It holds up acknowledgements meanwhile. */
const TIME_PER_COMMIT = 20;
/** The last entry that has been packed, or passed over. */
const CURSOR = 'compaction';

/** Packs the oldest entries, for a moment. Returns whether there may be more to do. */
export function compactJournal(store: Store, barometers: readonly string[], now: number): boolean {
  const { journal, progress } = store;
  let block = nextBlock(store, barometers, now);
  if (!block) return false;

  const deadline = performance.now() + TIME_PER_COMMIT;
  store.transaction(() => {
    for (; block; block = performance.now() < deadline ? nextBlock(store, barometers, now) : undefined) {
      if (block.entries.length > 0) journal.packTogether(block.entries);
      progress.moveCursor(CURSOR, block.first);
    }
  });
  return performance.now() >= deadline;
}

/** The one that begins with the oldest entry, if it is due. It is empty where that entry must keep its row. */
function nextBlock(
  { journal, progress }: Store,
  barometers: readonly string[],
  now: number,
): { readonly first: number; readonly entries: readonly JournalEntry[] } | undefined {
  const oldest = journal.firstUnpacked(progress.cursor(CURSOR));
  if (!oldest) return undefined;
  const { sensor, seq: first, received, kafkaOffset } = oldest;
  const processed = barometers.includes(sensor) || isCurrentMeter(sensor) ? Infinity : progress.sensor(sensor).seq;
  const backlog = new Set(progress.backlog(sensor).map(({ seq }) => seq));

  const entries: JournalEntry[] = [];
  let readings = 0;
  for (const entry of journal.after(sensor, first - 1, FULL.entries)) {
    if (entry.seq > processed) break;
    // Copies of what Kafka holds are deleted by themselves, so they share no block with the rest.
    if (backlog.has(entry.seq) || (entry.kafkaOffset === null) !== (kafkaOffset === null)) return { first, entries };
    entries.push(entry);
    readings += entry.time.length;
    if (entries.length === FULL.entries || readings >= FULL.readings) return { first, entries };
  }
  return entries.length > 0 && now - received >= LONGEST_WAIT ? { first, entries } : undefined;
}
