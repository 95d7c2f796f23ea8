import type { Checked } from '../../pipeline/quality/sample.ts';
import { type RecoveryOptions, recoverRecords } from '../../pipeline/recover-records.ts';
import type { Result } from '../../records/results.ts';
import { Pump } from '../pump.ts';

/** The records that some samples complete. */
export interface Promised {
  isReady(): boolean;
  records(): Promise<Result[]>;
}

/** Runs `recoverRecords` on a record, here or in other threads. */
export interface Recovery {
  /** How many rows it can have in hand before their records must be taken. */
  readonly rowsAhead: number;
  /** Takes at least one sample. `row` is how far into the record they come. */
  recover(samples: readonly Checked[], row: number): Promised;
  end(): Promised;
  close(): Promise<void>;
}

export function ready(records: Result[]): Promised {
  return { isReady: () => true, records: () => Promise.resolve(records) };
}

export function localRecovery(options: RecoveryOptions): Recovery {
  const pump = new Pump(recoverRecords(options));
  return {
    rowsAhead: 0,
    recover: (samples) => ready(pump.push(samples)),
    end: () => ready(pump.end()),
    close: () => Promise.resolve(),
  };
}
