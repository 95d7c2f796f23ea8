import { MS_PER_SECOND } from '../../../pipeline/blocks.ts';
import { type Checked, isUsable } from '../../../pipeline/quality/sample.ts';
import { historySpan, waveMemory } from '../../../pipeline/recover-records.ts';
import type { Site } from '../../../records/site.ts';
import { timeScaleUnder } from '../../../solver/water.ts';
import type { Job } from '../job.ts';
import type { Promised, Recovery } from '../recovery.ts';
import { type PackedSamples, Packer } from './packed-samples.ts';
import { Thread } from './thread.ts';

/** How long a record can trail the samples that complete it: in ms, or in deep water in √(d/g). */
const LONGEST_DELAY = { time: 600_000, timeScales: 600 };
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

/**
 * Deals a record's shares to threads in turn. A thread first runs through the lead-in: all of the past that the
 * operators remember. It then stands just as one thread would, and each batch gives the same records.
 */
export class SharedRecovery implements Recovery {
  readonly rowsAhead: number;
  private readonly threads: readonly Thread[];
  private readonly packer = new Packer();
  private readonly site: Site;
  private leadIn: PackedSamples[] = [];
  private wavesFrom = -Infinity;
  /** In ms. */
  private delay = LONGEST_DELAY.time;
  private share = 0;

  constructor(
    { sensor, method, currents, site }: Job,
    private readonly sharing: Sharing,
  ) {
    this.site = site;
    this.rowsAhead = sharing.threads * sharing.rows;
    this.threads = Array.from({ length: sharing.threads }, () => new Thread({ sensor, method, currents }));
  }

  private get thread(): Thread {
    return this.threads[this.share % this.threads.length];
  }

  recover(samples: readonly Checked[], row: number): Promised {
    if (row >= (this.share + 1) * this.sharing.rows) {
      this.share++;
      this.thread.tell({ type: 'begin', leadIn: this.leadIn, wavesFrom: this.wavesFrom });
    }
    const packed = this.packer.pack(samples);
    this.remember(packed, samples);
    return this.thread.ask({ type: 'samples', samples: packed });
  }

  end(): Promised {
    return this.thread.ask({ type: 'end' });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }

  private remember(packed: PackedSamples, samples: readonly Checked[]): void {
    const { site } = this;
    const wet = samples.findLast((sample) => isUsable(sample) && !sample.limit);
    const unit = wet ? timeScaleUnder(wet.head, site) * MS_PER_SECOND : 0;
    this.delay = Math.max(this.delay, LONGEST_DELAY.timeScales * unit);

    const earliestOwed = samples[samples.length - 1].time - this.delay;
    this.wavesFrom = earliestOwed - waveMemory(site);
    const isRemembered = ({ time }: PackedSamples): boolean =>
      time[time.length - 1] >= earliestOwed - historySpan(site);
    this.leadIn = [...this.leadIn.filter(isRemembered), packed];
  }
}
