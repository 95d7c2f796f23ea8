// What the API answers. These types, with their comments, are published in config/schema/openapi.json.
import type { AlertRecord } from './alert.ts';
import type { RuleArming } from './arming.ts';
import type { ForecastRecord, SeaStateFigures, SegmentFigures, SegmentRecord, StatusRecord } from './results.ts';
import type { Transect } from './transect.ts';

/** The service as a whole. */
export interface SiteSummary {
  /** Whether the readings are the demo's. */
  readonly simulated: boolean;
  /** By the server's clock. */
  readonly time: number;
  /** What `/ready` finds at fault, by the name of the part. */
  readonly problems: Readonly<Record<string, string>>;
  /** Where sensors publish, or null if this process takes its readings from Kafka. */
  readonly mqtt: { readonly url: string; readonly embedded: boolean; readonly topics: readonly string[] } | null;
}

export interface ShownRule extends RuleArming {
  /** In metres, or in seconds for `silent`. Null for `faulty`. */
  readonly threshold: number | null;
}

/** Whether a sensor can be relied on. */
export interface SensorCondition {
  readonly sensor: string;
  readonly silent: boolean;
  readonly status: StatusRecord | null;
  readonly rules: readonly ShownRule[];
  /** About when its next sea state will come. Null if none is on its way, as when it is silent or gives no waves. */
  readonly nextSeaState: number | null;
}

/** A sensor at a glance. */
export interface SensorSummary extends SensorCondition {
  /** The time of its newest surface sample. */
  readonly newest: number | null;
  /** The time of its newest preview sample. */
  readonly newestPreview: number | null;
  /** Its latest, if it is forecast. */
  readonly forecast: Pick<ForecastRecord, 'source' | 'seenUntil' | 'skill'> | null;
  /** In metres from the first sensor that has a position. */
  readonly place: { readonly east: number; readonly north: number } | null;
  readonly segment: SegmentFigures | null;
  readonly seaState: SeaStateFigures | null;
  /** At its newest surface sample. */
  readonly water: LevelPoint | null;
}

export type HeightsPoint = Pick<SeaStateFigures, 'time' | 'hm0' | 'hmax' | 'tp'>;

/** The water at one time, in metres. */
export interface LevelPoint {
  readonly time: number;
  /** The mean depth. */
  readonly depth: number | null;
  /** The mean level on the sensor's datum, if it has one. */
  readonly level: number | null;
  /** The highest surface since the point before: on the datum if there is one, and otherwise over the bed. */
  readonly highest: number | null;
}

export interface NamedTransect extends Transect {
  readonly array: string;
}

export interface Acknowledgement {
  readonly time: number;
  /** The name that was given, if any. Nothing checks it. */
  readonly by: string | null;
}

/** An alert in its last state. */
export interface ShownAlert extends AlertRecord {
  readonly summary: string;
  /** Whether it is of a condition that still lasts. */
  readonly open: boolean;
  readonly acknowledged: Acknowledgement | null;
}

/** Each alert's first acknowledgement, by its `alertId`. */
export type Acknowledged = Readonly<Record<string, Acknowledgement>>;

/** Messages that could not be read: how many there have ever been, and the newest first. */
export interface RejectedMessages {
  readonly count: number;
  readonly latest: readonly {
    readonly received: number;
    readonly topic: string;
    readonly reason: string;
    /** Its start, as text. */
    readonly payload: string;
  }[];
}

/** Records that a sink refused: how many there have ever been, and the newest first. */
export interface RefusedRecords {
  readonly count: number;
  readonly latest: readonly {
    readonly received: number;
    readonly sink: string;
    readonly reason: string;
    /** The record, as JSON. */
    readonly body: string;
  }[];
}

/** A segment's steady wave, with the water's velocity over the ground at points within it. */
export interface Flow {
  readonly segment: SegmentRecord;
  readonly velocities: readonly Readonly<Record<'x' | 'y' | 'u' | 'v', number>>[];
}

export interface ApiError {
  readonly error: string;
}
