import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import { type Checked, isUsable } from '../../pipeline/quality/sample.ts';
import { historySpan, waveMemory } from '../../pipeline/recover-records.ts';
import { timeScaleUnder } from '../../solver/water.ts';
import type { Job } from '../deployment.ts';
import type { PackedSamples } from './packed-samples.ts';

/** How long a record can trail the samples that complete it: in ms, or in deep water in √(d/g). */
const LONGEST_DELAY = { time: 600_000, timeScales: 600 };

/** All of the past that `recoverRecords` remembers. One that has run through it stands as if it had seen everything. */
export class LeadIn {
  batches: readonly PackedSamples[] = [];
  wavesFrom = -Infinity;
  private delay = LONGEST_DELAY.time;

  add(samples: readonly Checked[], packed: PackedSamples): void {
    const wet = samples.findLast((sample) => isUsable(sample) && !sample.limit);
    const unit = wet ? timeScaleUnder(wet.head, wet.site) * MS_PER_SECOND : 0;
    this.delay = Math.max(this.delay, LONGEST_DELAY.timeScales * unit);

    const { time, site } = samples[samples.length - 1];
    this.wavesFrom = time - this.delay - waveMemory(site);
    const since = time - this.delay - historySpan(site);
    this.batches = [...this.batches.filter((batch) => batch.time[batch.time.length - 1] >= since), packed];
  }
}

/** A share's length in lead-ins. A shorter one repeats too much work, and a longer one holds more in memory. */
const SHARE_IN_LEAD_INS = { least: 2, greatest: 10 };
/** A thread takes as long to start and to warm its compiler as to recover this many rows. */
const FEWEST_ROWS = 40_000;

export interface Sharing {
  readonly threads: number;
  /** In each share. */
  readonly rows: number;
}

export function isWorthThreads(jobs: readonly Job[]): boolean {
  return jobs.reduce((rows, { recording }) => rows + recording.rows, 0) >= 2 * FEWEST_ROWS;
}

/** Cuts a record into equal shares, as many for each thread. One thread means that it is too short to gain. */
export function planSharing({ recording, site }: Job, available: number): Sharing {
  const { rows, files } = recording;
  const duration = files.reduce((sum, { survey }) => sum + survey.last - survey.first, 0);
  const leadInRows = (rows * (waveMemory(site) + LONGEST_DELAY.time)) / duration;
  const fewest = Math.max(FEWEST_ROWS, SHARE_IN_LEAD_INS.least * leadInRows);
  const most = Math.max(FEWEST_ROWS, SHARE_IN_LEAD_INS.greatest * leadInRows);
  const threads = Math.max(1, Math.min(available, Math.floor(rows / fewest)));
  return { threads, rows: Math.ceil(rows / (threads * Math.ceil(rows / (threads * most)))) };
}
