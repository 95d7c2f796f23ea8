// What the API gives to the page.
import type { AlertRecord } from './alert.ts';
import type { RuleArming } from './arming.ts';
import type { ForecastRecord, SeaStateRecord, SegmentRecord, StatusRecord } from './results.ts';
import type { Transect } from './transect.ts';

/** Whether a sensor can be relied on. */
export interface SensorCondition {
  readonly sensor: string;
  readonly silent: boolean;
  readonly status: StatusRecord | null;
  readonly rules: readonly RuleArming[];
}

/** A sensor at a glance. */
export interface SensorSummary extends SensorCondition {
  /** The time of its newest surface sample, and of its preview's. */
  readonly newest: number | null;
  readonly newestPreview: number | null;
  /** Its latest, if it is forecast. */
  readonly forecast: Pick<ForecastRecord, 'source' | 'seenUntil' | 'skill'> | null;
  /** In metres from the first sensor that has a position. */
  readonly place: { readonly east: number; readonly north: number } | null;
  readonly segment: Omit<SegmentRecord, 'profile'> | null;
  readonly seaState: Omit<SeaStateRecord, 'spectrum' | 'directionalSpectrum'> | null;
}

export interface NamedTransect extends Transect {
  readonly array: string;
}

export interface ShownAlert extends AlertRecord {
  readonly summary: string;
}

/** A segment's steady wave, with the water's velocity over the ground at points within it. */
export interface Flow {
  readonly segment: SegmentRecord;
  readonly velocities: readonly Readonly<Record<'x' | 'y' | 'u' | 'v', number>>[];
}
