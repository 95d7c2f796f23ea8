import type { SegmentRecord, StatusRecord } from './results.ts';

/** A sensor at a glance, as the API gives it to the page. */
export interface SensorSummary {
  readonly sensor: string;
  readonly silent: boolean;
  readonly status: StatusRecord | null;
  /** The latest segment, less its profile. */
  readonly segment: Omit<SegmentRecord, 'profile'> | null;
}
