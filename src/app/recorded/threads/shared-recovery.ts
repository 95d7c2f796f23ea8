import type { Checked } from '../../../pipeline/quality/sample.ts';
import type { Job } from '../job.ts';
import type { Promised, Recovery } from '../recovery.ts';
import { LeadIn } from './lead-in.ts';
import { Packer } from './packed-samples.ts';
import type { Sharing } from './sharing.ts';
import { Thread } from './thread.ts';

/** Deals a record's shares to threads in turn. After its lead-in, each batch gives just what one thread would. */
export class SharedRecovery implements Recovery {
  readonly rowsAhead: number;
  private readonly threads: readonly Thread[];
  private readonly packer = new Packer();
  private readonly leadIn = new LeadIn();
  private share = 0;

  constructor(
    { sensor, method, currents }: Job,
    private readonly sharing: Sharing,
  ) {
    this.rowsAhead = sharing.threads * sharing.rows;
    this.threads = Array.from({ length: sharing.threads }, () => new Thread({ sensor, method, currents }));
  }

  private get thread(): Thread {
    return this.threads[this.share % this.threads.length];
  }

  recover(samples: readonly Checked[], row: number): Promised {
    const { leadIn } = this;
    if (row >= (this.share + 1) * this.sharing.rows) {
      this.share++;
      this.thread.tell({ type: 'begin', leadIn: leadIn.batches, wavesFrom: leadIn.wavesFrom });
    }
    const packed = this.packer.pack(samples);
    leadIn.add(samples, packed);
    return this.thread.ask({ type: 'samples', samples: packed });
  }

  end(): Promised {
    return this.thread.ask({ type: 'end' });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
