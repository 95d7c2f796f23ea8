import type { Notice } from '../../records/conditions.ts';
import type { Rule } from '../../records/rule.ts';
import type { Site } from '../../records/site.ts';
import type { Member } from '../../settings/arrays.ts';
import type { Store } from '../../store/store.ts';

/** What the work on one sensor needs. */
export interface Context {
  readonly store: Store;
  readonly sensor: string;
  /** Any sensor's, as the settings now stand. */
  readonly siteOf: (sensor: string) => Site;
  /** This sensor's. */
  readonly rules: () => readonly Rule[];
  readonly members: () => readonly Member[];
  readonly notify: (notice: Notice) => void;
}
