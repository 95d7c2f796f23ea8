import { waveMemory } from '../../../pipeline/recover-records.ts';
import type { Job } from '../job.ts';
import { LONGEST_DELAY } from './lead-in.ts';

/** A share's length in lead-ins. A shorter one repeats too much work, and a longer one holds more in memory. */
const SHARE_IN_LEAD_INS = { least: 2, greatest: 10 };
/** A thread takes as long to start and to warm its compiler as to recover this many rows. */
const FEWEST_ROWS = 40_000;

export interface Sharing {
  readonly threads: number;
  /** In each share. */
  readonly rows: number;
}

/** Cuts a record into equal shares, as many for each thread. One thread means that it is too short to gain. */
export function planSharing({ recording, site, threads: available }: Job): Sharing {
  const { rows, files } = recording;
  const duration = files.reduce((sum, { survey }) => sum + survey.last - survey.first, 0);
  const leadInRows = (rows * (waveMemory(site) + LONGEST_DELAY.time)) / duration;
  const fewest = Math.max(FEWEST_ROWS, SHARE_IN_LEAD_INS.least * leadInRows);
  const most = Math.max(FEWEST_ROWS, SHARE_IN_LEAD_INS.greatest * leadInRows);
  const threads = Math.max(1, Math.min(available, Math.floor(rows / fewest)));
  return { threads, rows: Math.ceil(rows / (threads * Math.ceil(rows / (threads * most)))) };
}
