import type { MakeRoom } from '../store/retention.ts';
import type { Store } from '../store/store.ts';
import type { CurrentSettings } from './current-settings.ts';
import type { Log } from './log.ts';
import type { Metrics } from './metrics.ts';

/** What every part of the service is given. */
export interface Common {
  readonly store: Store;
  readonly settings: CurrentSettings;
  readonly log: Log;
  readonly makeRoom: MakeRoom;
  readonly metrics: Metrics;
}

/** Something that `/ready` reports on. */
export interface Part {
  readonly problem: string | undefined;
}

/** What a command has found of one part. */
export interface Finding {
  readonly part: string;
  readonly problem: string | undefined;
  /** What else was learnt, such as the server's version. */
  readonly remarks?: readonly string[];
}

export type Role = 'all' | 'ingest' | 'solve';
