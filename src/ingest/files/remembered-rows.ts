import type { Layout, RowBatch } from './format.ts';

/**
 * A file is read once to survey it, and again to use it. This keeps the rows of its first whole reading, if they fit in
 * an allowance, from which they are then taken. A longer file is parsed each time, so that it takes no more memory.
 */
export function rememberingRows(read: Layout['read'], allowance: { rows: number }): Layout['read'] {
  let remembered: RowBatch[] | undefined;
  let isTooLong = false;

  return async function* () {
    if (remembered) return yield* remembered;
    const batches: RowBatch[] = [];
    let rows = 0;
    for await (const batch of read()) {
      rows += batch.time.length + batch.unreadable.length;
      isTooLong ||= rows > allowance.rows;
      if (isTooLong) batches.length = 0;
      else batches.push(batch);
      yield batch;
    }
    if (isTooLong) return;
    allowance.rows -= rows;
    remembered = batches;
  };
}
