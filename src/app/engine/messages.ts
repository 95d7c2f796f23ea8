// What the main thread and its workers say to each other.
import type { Notice } from '../../records/conditions.ts';
import type { Settings } from '../../settings/schema.ts';
import type { LateEntry, Revision, SensorState } from '../../store/progress.ts';
import type { StoredResult } from '../../store/result-log.ts';

export type Instruction =
  /** These sensors have more in the journal. */
  | { readonly type: 'wake'; readonly sensors: readonly string[] }
  | { readonly type: 'revise'; readonly revision: Revision }
  | { readonly type: 'settings'; readonly settings: Settings }
  /** A sensor's silence counts only while its readings could reach the journal. */
  | { readonly type: 'listening'; readonly listening: boolean }
  /** Another process has these sensors now. */
  | { readonly type: 'forget'; readonly sensors: readonly string[] }
  /** The last report is in the store. */
  | { readonly type: 'stored' };

/** One sensor's work. It is stored in one piece, so that the results and the place in the journal always agree. */
export interface Step extends SensorState {
  readonly results: readonly StoredResult[];
  readonly late: readonly LateEntry[];
  /** The last entry of a backlog that is now done. */
  readonly backlogDone?: number;
  readonly revisionDone?: Revision;
  readonly failure?: string;
}

export interface Report {
  readonly steps: readonly Step[];
  readonly notices: readonly { readonly sensor: string; readonly notice: Notice; readonly count: number }[];
  readonly solver: SolverCounts;
}

export interface SolverCounts {
  solves: number;
  iterations: number;
  failures: number;
}
