import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../model/errors.ts';
import { resultFiles } from '../model/result-files.ts';
import { type Result, type ResultType, resultTime, resultWithin } from '../model/results.ts';
import type { Store } from '../store/store.ts';
import type { Reply } from './reply.ts';

/** In records. Ten of the surface are a few minutes of an ordinary sensor. */
const LIMIT = { usual: 10, greatest: 1000 };
const PAGE_SIZE = 50;
/** In ms: the step of the clock. */
const INSTANT = 0.001;

export interface Span {
  readonly sensor: string;
  readonly type: ResultType;
  /** For the newest records since one, and for the oldest from one. */
  readonly after: number | undefined;
  readonly from: number | undefined;
  readonly to: number | undefined;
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

export function history(store: Store, span: Span, limitText: string | null): Result[] {
  const limit = Number(limitText ?? LIMIT.usual);
  if (!(Number.isInteger(limit) && limit >= 1 && limit <= LIMIT.greatest)) {
    throw new InputError(`"limit" must be a whole number from 1 to ${LIMIT.greatest}.`);
  }
  const { sensor, type, after, from, to } = span;
  if (from === undefined) return store.results.latest(sensor, type, { after, until: to, limit });
  const found: Result[] = [];
  for (const record of recordsIn(store, span)) if (found.push(record) === limit) break;
  return found;
}

/** A whole span, as the file of that name which `process` writes. */
export function download(store: Store, span: Span, name: string): Reply | undefined {
  const file = resultFiles(true).find((candidate) => candidate.name === name);
  if (!file) return undefined;
  const { header, linesOf } = file;
  async function* lines(): AsyncIterable<string> {
    yield header;
    for (const record of recordsIn(store, span)) {
      yield linesOf(record);
      // Readings must not wait for a download.
      await nextTurn();
    }
  }
  return {
    status: 200,
    type: name.endsWith('.csv') ? 'text/csv' : 'application/jsonl',
    headers: { 'content-disposition': `attachment; filename="${span.sensor}-${name}"` },
    body: lines(),
  };
}
