import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ResultFile } from '../model/result-files.ts';
import { type Result, type ResultType, resultTime, resultWithin } from '../model/results.ts';
import type { Store } from '../store/store.ts';
import { LIMIT } from './query.ts';

const PAGE_SIZE = 50;
/** In ms: the step of the clock. */
const INSTANT = 0.001;

interface Span {
  readonly sensor: string;
  readonly type: ResultType;
  /** For the newest records since one, and for the oldest from one. */
  readonly after?: number;
  readonly from?: number;
  readonly to?: number;
}

/** The records of a span, oldest first, cut to its ends. They are fetched as they are taken. */
function* recordsIn({ results }: Store, { sensor, type, from = -Infinity, to = Infinity }: Span): Iterable<Result> {
  for (let after = from - INSTANT; ; ) {
    const page = results.earliest(sensor, type, { after, limit: PAGE_SIZE });
    if (page.length === 0) return;
    // Several alerts can share the last time, and the page may have cut them short.
    const last = resultTime(page[page.length - 1]);
    const whole = results.earliest(sensor, type, { after: last - INSTANT, until: last, limit: LIMIT.greatest });
    for (const record of [...page.filter((one) => resultTime(one) <= last - INSTANT), ...whole]) {
      const part = resultWithin(record, from - INSTANT, to);
      if (part) yield part;
      if (resultTime(record) > to) return;
    }
    after = last;
  }
}

export function history(store: Store, span: Span & { readonly limit: number }): Result[] {
  const { sensor, type, after, from, to, limit } = span;
  if (from === undefined) return store.results.latest(sensor, type, { after, until: to, limit });
  const found: Result[] = [];
  for (const record of recordsIn(store, span)) if (found.push(record) === limit) break;
  return found;
}

/** A whole span, as the lines of one of the files that `process` writes. */
export async function* download(store: Store, span: Span, { header, linesOf }: ResultFile): AsyncIterable<string> {
  yield header;
  for (const record of recordsIn(store, span)) {
    yield linesOf(record);
    // Readings must not wait for a download.
    await nextTurn();
  }
}
